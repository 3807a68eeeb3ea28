import { UsageError } from "../../runtime/outcome.js";

/** Part `index` of `count`, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export const WHOLE_RUN: Shard = { index: 1, count: 1 };

export function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).map(Number);
  if (Number.isSafeInteger(count) && index >= 1 && index <= count) return { index, count };
  throw new UsageError(`--shard takes I/N, with I from 1 to N, such as 2/8; "${text}" is not that`);
}

/** The case numbers from `start` up to, but not including, `end`. The shards' ranges, in order, make up the run. */
export function shardRange(cases: number, { index, count }: Shard): { start: number; end: number } {
  const boundary = (part: number): number => Number((BigInt(cases) * BigInt(part)) / BigInt(count));
  return { start: boundary(index - 1), end: boundary(index) };
}
