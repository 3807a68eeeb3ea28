/**
 * The one block of memory in which instructions run. A machine's state moves here when it steps and stays until
 * another machine steps. Because the block never changes, the engine compiles each access to a single load or store,
 * and WebAssembly kernels can share it.
 *
 * V8 treats only a module's own unexported constants as constant, so hot code copies what it uses out of `views`.
 */
import { WORKSPACE_SIZE } from "./layout.js";

const PAGES = WORKSPACE_SIZE >> 16;

export const wasmMemory: WebAssembly.Memory | undefined =
  typeof WebAssembly === "object" ? new WebAssembly.Memory({ initial: PAGES, maximum: PAGES }) : undefined;

const buffer = wasmMemory?.buffer ?? new ArrayBuffer(WORKSPACE_SIZE);

export const views = {
  U8: new Uint8Array(buffer),
  U16: new Uint16Array(buffer),
  I32: new Int32Array(buffer),
  U64: new BigUint64Array(buffer),
  F32: new Float32Array(buffer),
  F64: new Float64Array(buffer),
} as const;
