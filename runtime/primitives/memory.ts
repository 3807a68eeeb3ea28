/** Loads and stores of the running machine's memory. They are little-endian. */
import { running as sharedRunning } from "../state/context.js";
import { READ, WRITE } from "../state/memory.js";
import { views } from "../state/workspace.js";
import { readBytes, writeBytes } from "../values/bytes.js";

const running = sharedRunning;

/** Addresses and values pass through these, which costs less than arithmetic on a bigint. */
const ADDRESS = new BigUint64Array(1);
const ADDRESS_WORDS = new Int32Array(ADDRESS.buffer);
const VALUE = new BigUint64Array(1);
const VALUE_WORDS = new Int32Array(VALUE.buffer);
const VALUE_BYTES = new Uint8Array(VALUE.buffer);

function load(size: number, to: Uint8Array): void {
  const { memory, tracer } = running.context;
  tracer?.access?.(ADDRESS[0], size, false);
  memory.load(ADDRESS_WORDS[1], ADDRESS_WORDS[0], size, to);
}

function store(size: number, from: Uint8Array): void {
  const { memory, tracer } = running.context;
  tracer?.access?.(ADDRESS[0], size, true);
  memory.store(ADDRESS_WORDS[1], ADDRESS_WORDS[0], size, from);
  tracer?.stored?.(ADDRESS[0], size);
}

/** Up to four bytes. */
export function loadWord(address: bigint, size: number): number {
  ADDRESS[0] = address;
  VALUE_WORDS[0] = 0;
  load(size, VALUE_BYTES);
  return VALUE_WORDS[0];
}

export function storeWord(address: bigint, size: number, value: number): void {
  ADDRESS[0] = address;
  VALUE_WORDS[0] = value;
  store(size, VALUE_BYTES);
}

export function loadBytes(address: bigint, size: number): bigint {
  ADDRESS[0] = address;
  const bytes = size === 8 ? VALUE_BYTES : new Uint8Array(size);
  load(size, bytes);
  return size === 8 ? VALUE[0] : readBytes(bytes, 0, size);
}

export function storeBytes(address: bigint, size: number, value: bigint): void {
  ADDRESS[0] = address;
  const bytes = size === 8 ? VALUE_BYTES : new Uint8Array(size);
  if (size === 8) VALUE[0] = value;
  else writeBytes(bytes, 0, size, value);
  store(size, bytes);
}

/** `to` is an address in the workspace. */
export function loadVector(address: bigint, size: number, to: number): void {
  ADDRESS[0] = address;
  load(size, views.U8.subarray(to));
}

export function storeVector(address: bigint, size: number, from: number): void {
  ADDRESS[0] = address;
  store(size, views.U8.subarray(from));
}

/** Whether a load, or a store, of these bytes would succeed. */
export function isAccessible(address: bigint, size: number, isWrite: boolean): boolean {
  const { memory, tracer } = running.context;
  tracer?.probe?.(address, size, isWrite);
  return memory.allows(address, size, isWrite ? WRITE : READ);
}

/** Faults as a load, or a store, of these bytes would. */
export function requireAccess(address: bigint, size: number, isWrite: boolean): void {
  if (!isAccessible(address, size, isWrite)) running.context.memory.refuse(address, size, isWrite ? WRITE : READ);
}
