/** The outline of a WebAssembly module that works on the workspace. Its imports and exports are named by number. */
import { wasmMemory } from "../state/workspace.js";

export type Bytes = readonly number[];

export type Kernel = (...args: (number | bigint | boolean)[]) => void;

export const TYPES = { i32: 0x7f, i64: 0x7e, v128: 0x7b } as const;

export interface Definition {
  /** The type of each parameter, and then of each other local. No function has a result. */
  readonly parameters: Bytes;
  readonly locals: Bytes;
  readonly code: Bytes;
}

const HEADER: Bytes = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const [SIGNATURES, IMPORTS, FUNCTIONS, EXPORTS, BODIES] = [1, 2, 3, 7, 10];
const [SIGNATURE, END, FUNCTION, MEMORY] = [0x60, 0x0b, 0, 2];

/** Signed LEB128. For a value that is not negative, it reads the same as unsigned. */
export function leb(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...leb(value >> 7)];
}

const sized = (bytes: Bytes): number[] => leb(bytes.length).concat(bytes);
const list = (items: readonly Bytes[]): number[] => leb(items.length).concat(...items);
const section = (id: number, items: readonly Bytes[]): Bytes => [id].concat(sized(list(items)));
const name = (index: number): Bytes => sized([...String(index)].map((digit) => digit.charCodeAt(0)));

/** Function 0 is imported: it takes the number of a failure, and throws. The definitions come after it. */
export function moduleOf(definitions: readonly Definition[]): Uint8Array<ArrayBuffer> {
  const signatures = [[TYPES.i32], ...definitions.map(({ parameters }) => parameters)];
  const body = ({ locals, code }: Definition): Bytes => sized(list(locals.map((type) => [1, type])).concat(code, END));
  return new Uint8Array(
    HEADER.concat(
      section(
        SIGNATURES,
        signatures.map((parameters) => [SIGNATURE, ...sized(parameters), 0]),
      ),
      section(IMPORTS, [
        [0, ...name(0), FUNCTION, 0],
        [0, ...name(1), MEMORY, 0, 0],
      ]),
      section(
        FUNCTIONS,
        definitions.map((_, index) => leb(index + 1)),
      ),
      section(
        EXPORTS,
        definitions.map((_, index) => [...name(index), FUNCTION, ...leb(index + 1)]),
      ),
      section(BODIES, definitions.map(body)),
    ),
  );
}

/** A module's functions. There are none where the host lacks WebAssembly or its SIMD, or a page's policy forbids them. */
export function instantiate(bytes: Uint8Array<ArrayBuffer>, fail: (failure: number) => void = () => {}): Kernel[] {
  if (!wasmMemory) return [];
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { "": { 0: fail, 1: wasmMemory } });
    return Object.values(exports) as Kernel[];
  } catch {
    return [];
  }
}
