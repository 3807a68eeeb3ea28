/** Loads and stores of the running machine's memory. They are little-endian. */
import { running as sharedRunning } from "../state/context.js";
import { READ, WRITE } from "../state/memory.js";
import { whole } from "../state/workspace.js";
import { readBytes, writeBytes } from "../values/bytes.js";

const running = sharedRunning;
const workspace = whole;

/** Addresses and values pass through these, which costs less than arithmetic on a bigint. */
const ADDRESS = new BigUint64Array(1);
const ADDRESS_WORDS = new Int32Array(ADDRESS.buffer);
const VALUE = new BigUint64Array(1);
const VALUE_WORDS = new Int32Array(VALUE.buffer);
const VALUE_VIEW = new DataView(VALUE.buffer);

function load(size: number, to: DataView, start: number): void {
  const { memory, tracer } = running.context;
  tracer?.access?.(ADDRESS[0], size, false);
  if (size > 0) memory.load(ADDRESS_WORDS[1], ADDRESS_WORDS[0], size, to, start);
}

function store(size: number, from: DataView, start: number): void {
  const { memory, tracer } = running.context;
  tracer?.access?.(ADDRESS[0], size, true);
  if (size > 0) memory.store(ADDRESS_WORDS[1], ADDRESS_WORDS[0], size, from, start);
  tracer?.stored?.(ADDRESS[0], size);
}

/** Up to four bytes. */
export function loadWord(address: bigint, size: number): number {
  ADDRESS[0] = address;
  VALUE_WORDS[0] = 0;
  load(size, VALUE_VIEW, 0);
  return VALUE_WORDS[0];
}

export function storeWord(address: bigint, size: number, value: number): void {
  ADDRESS[0] = address;
  VALUE_WORDS[0] = value;
  store(size, VALUE_VIEW, 0);
}

export function loadBytes(address: bigint, size: number): bigint {
  ADDRESS[0] = address;
  const view = size === 8 ? VALUE_VIEW : new DataView(new ArrayBuffer(size));
  load(size, view, 0);
  return size === 8 ? VALUE[0] : readBytes(new Uint8Array(view.buffer), 0, size);
}

export function storeBytes(address: bigint, size: number, value: bigint): void {
  ADDRESS[0] = address;
  const view = size === 8 ? VALUE_VIEW : new DataView(new ArrayBuffer(size));
  if (size === 8) VALUE[0] = value;
  else writeBytes(new Uint8Array(view.buffer), 0, size, value);
  store(size, view, 0);
}

/** `to` is an address in the workspace. */
export function loadVector(address: bigint, bytes: number, to: number): void {
  ADDRESS[0] = address;
  load(bytes, workspace, to);
}

export function storeVector(address: bigint, bytes: number, from: number): void {
  ADDRESS[0] = address;
  store(bytes, workspace, from);
}

/** Loads a range if all of it may be read, and written too if `isWrite`. Says whether it did. */
export function loadIfAllowed(address: bigint, size: number, to: number, isWrite: boolean): boolean {
  const { memory } = running.context;
  const permissions = isWrite ? READ | WRITE : READ;
  ADDRESS[0] = address;
  const isAllowed =
    memory.isRecent(ADDRESS_WORDS[1], ADDRESS_WORDS[0], size, permissions) || memory.allows(address, size, permissions);
  if (isAllowed) load(size, workspace, to);
  return isAllowed;
}

/** Whether a load, or a store, of these bytes would succeed. */
export function isAccessible(address: bigint, size: number, isWrite: boolean): boolean {
  const { memory, tracer } = running.context;
  const permission = isWrite ? WRITE : READ;
  tracer?.probe?.(address, size, isWrite);
  ADDRESS[0] = address;
  return (
    memory.isRecent(ADDRESS_WORDS[1], ADDRESS_WORDS[0], size, permission) || memory.allows(address, size, permission)
  );
}

/** Faults as a load, or a store, of these bytes would. */
export function requireAccess(address: bigint, size: number, isWrite: boolean): void {
  if (!isAccessible(address, size, isWrite)) running.context.memory.refuse(address, size, isWrite ? WRITE : READ);
}
