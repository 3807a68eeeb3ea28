/** Loads and stores of the running machine's memory. They are little-endian. */
import { running as sharedRunning } from "../state/context.js";
import { readBytes, writeBytes } from "../values/bytes.js";

const running = sharedRunning;
const WORD = new Int32Array(1);
const WORD_BYTES = new Uint8Array(WORD.buffer);

function load(address: bigint, size: number, to: Uint8Array): void {
  const { memory, tracer } = running.context;
  tracer?.access?.(address, size, false);
  memory.load(address, size, to, 0);
}

function store(address: bigint, size: number, from: Uint8Array): void {
  const { memory, tracer } = running.context;
  tracer?.access?.(address, size, true);
  memory.store(address, size, from, 0);
  tracer?.stored?.(address, size);
}

/** Up to four bytes. */
export function loadWord(address: bigint, size: number): number {
  WORD[0] = 0;
  load(address, size, WORD_BYTES);
  return WORD[0];
}

export function storeWord(address: bigint, size: number, value: number): void {
  WORD[0] = value;
  store(address, size, WORD_BYTES);
}

export function loadBytes(address: bigint, size: number): bigint {
  const bytes = new Uint8Array(size);
  load(address, size, bytes);
  return readBytes(bytes, 0, size);
}

export function storeBytes(address: bigint, size: number, value: bigint): void {
  const bytes = new Uint8Array(size);
  writeBytes(bytes, 0, size, value);
  store(address, size, bytes);
}
