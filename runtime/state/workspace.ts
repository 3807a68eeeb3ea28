/**
 * The one block of memory in which instructions run. A machine's state moves here when it steps and stays until
 * another machine steps. Because the block never changes, the engine compiles each access to a single load or store,
 * and WebAssembly kernels can share it.
 *
 * V8 treats only a module's own unexported constants as constant, so hot code copies what it uses out of `views`.
 */
import { WORKSPACE_SIZE } from "./layout.js";

/** The host commits only the pages that are used, but may refuse to promise many. Offsets must fit 31 bits. */
const SIZES = [2 ** 31 - 2 ** 16, 2 ** 28, WORKSPACE_SIZE];

function largestMemory(): WebAssembly.Memory | undefined {
  for (const size of typeof WebAssembly === "object" ? SIZES : []) {
    try {
      return new WebAssembly.Memory({ initial: size >> 16, maximum: size >> 16 });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  return undefined;
}

export const wasmMemory: WebAssembly.Memory | undefined = largestMemory();

const buffer = wasmMemory?.buffer ?? new ArrayBuffer(WORKSPACE_SIZE);

/** The workspace and what lies past it, which is for compiled blocks. */
export const whole: DataView<ArrayBuffer> = new DataView(buffer);

export const views = {
  U8: new Uint8Array(buffer, 0, WORKSPACE_SIZE),
  U16: new Uint16Array(buffer, 0, WORKSPACE_SIZE / 2),
  I32: new Int32Array(buffer, 0, WORKSPACE_SIZE / 4),
  U64: new BigUint64Array(buffer, 0, WORKSPACE_SIZE / 8),
  F32: new Float32Array(buffer, 0, WORKSPACE_SIZE / 4),
  F64: new Float64Array(buffer, 0, WORKSPACE_SIZE / 8),
} as const;
