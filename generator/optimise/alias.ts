/** A buffer that only holds a copy becomes a name for the original, where nothing changes that while it is read. */
import { BANKS, type BankName } from "../../runtime/state/layout.js";
import { addTo } from "../lists.js";
import { read } from "../mir/make.js";
import type { Region, Stmt, StmtOf, Variable } from "../mir/mir.js";
import type { Block } from "../mir/walk.js";
import * as walk from "../mir/walk.js";

const BANK_NAMES = Object.keys(BANKS) as BankName[];

/** The first index at which a test that only goes from false to true holds. */
function firstWhere<T>(items: readonly T[], test: (item: T) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Numbers the statements in the order of the text, and notes where each region is written and last read. */
class Timeline {
  readonly writes = new Map<Region, number[]>();
  readonly lastRead = new Map<Region, number>();
  /** The numbers of a statement itself and of the last one within it. */
  private readonly extents = new Map<Stmt, readonly [first: number, last: number]>();
  private count = 0;

  constructor(body: Block) {
    this.number(body);
  }

  extentOf(stmt: Stmt): readonly [first: number, last: number] {
    return this.extents.get(stmt) as [number, number];
  }

  isWritten(region: Region, after: number, until: number): boolean {
    const writes = this.writes.get(region) ?? [];
    return writes[firstWhere(writes, (at) => at > after)] <= until;
  }

  private number(block: Block): void {
    for (const stmt of block) {
      const at = this.count++;
      const banks = stmt.kind === "call" ? BANK_NAMES.filter((bank) => stmt.callee.effects.has(bank)) : [];
      for (const region of [walk.placeWritten(stmt)?.region ?? [], banks].flat()) addTo(this.writes, region, at);
      for (const region of walk.regionsRead(stmt)) this.lastRead.set(region, at);
      for (const inner of walk.blocksOf(stmt)) this.number(inner);
      this.extents.set(stmt, [at, this.count - 1]);
    }
  }
}

export function aliasCopies(body: Block): Block {
  const timeline = new Timeline(body);
  const aliases = new Map<Region, { readonly variable: Variable; readonly region: Region }>();
  const rewriter: walk.Rewriter = {
    expr(expr) {
      const alias = expr.kind === "buffer" && aliases.get(expr.buffer);
      return alias ? read(alias.variable) : expr;
    },
    place: (place) => ({ address: place.address, region: aliases.get(place.region)?.region ?? place.region }),
  };

  // The specialiser gives a buffer its first value where it is declared, so its only write comes before every read.
  const canAlias = ({ to, from }: StmtOf<"copy">, at: number, block: Block): boolean => {
    const lastRead = timeline.lastRead.get(to.region) ?? -1;
    if (timeline.writes.get(to.region)?.length !== 1 || lastRead <= at) return false;
    const reader: Stmt | undefined = block[firstWhere(block, (stmt) => timeline.extentOf(stmt)[1] >= lastRead)];
    if (!reader) return false;
    // One register can be copied onto another, or onto itself.
    const mayWrite = reader.kind === "copy" && typeof from.region === "string";
    return !timeline.isWritten(from.region, at, timeline.extentOf(reader)[1] - (mayWrite ? 1 : 0));
  };

  const visit = (block: Block): Block =>
    block.map((original) => {
      const stmt = walk.rewriteOwn(original, rewriter);
      if (stmt.kind !== "copy" || stmt.to.address.kind !== "buffer") return walk.withBlocks(stmt, visit);
      if (!canAlias(stmt, timeline.extentOf(original)[0], block)) return stmt;
      const { buffer } = stmt.to.address;
      const variable: Variable = {
        name: buffer.name,
        sort: "integer",
        mutable: false,
        temporary: buffer.name === "vector",
      };
      aliases.set(buffer, { variable, region: stmt.from.region });
      return { kind: "let", variable, value: stmt.from.address, span: stmt.span };
    });
  return visit(body);
}
