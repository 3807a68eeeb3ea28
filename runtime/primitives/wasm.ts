/** The outline of a WebAssembly module that works on the workspace. Its functions are named by number. */
import { wasmMemory } from "../state/workspace.js";

export type Bytes = readonly number[];

export type Kernel = (...args: (number | bigint | boolean)[]) => void;

export const TYPES = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, v128: 0x7b } as const;

export interface Signature {
  readonly parameters: Bytes;
  readonly results?: Bytes;
}

export interface Definition extends Signature {
  /** The type of each local that is not a parameter. */
  readonly locals: Bytes;
  readonly code: ArrayLike<number>;
}

/** What a module takes besides the workspace. Each global is a constant of 32 bits. */
export interface Needs {
  readonly functions?: readonly Signature[];
  readonly globals?: number;
  readonly hasTable?: boolean;
}

export interface Supplies {
  readonly functions?: readonly unknown[];
  readonly globals?: readonly number[];
  readonly table?: WebAssembly.Table;
}

const HEADER: Bytes = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const [SIGNATURES, IMPORTS, FUNCTIONS, EXPORTS, BODIES] = [1, 2, 3, 7, 10];
const [SIGNATURE, END, FUNCTION, TABLE, MEMORY, GLOBAL, REFERENCE] = [0x60, 0x0b, 0, 1, 2, 3, 0x70];

/** Signed LEB128. For a value that is not negative, it reads the same as unsigned. */
export function leb(value: number): number[] {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...leb(value >> 7)];
}

const sized = (bytes: Bytes): number[] => leb(bytes.length).concat(bytes);
const list = (items: readonly Bytes[]): number[] => leb(items.length).concat(...items);
const section = (id: number, items: readonly Bytes[]): Bytes => [id].concat(sized(list(items)));
const name = (text: string | number): Bytes => sized([...String(text)].map((letter) => letter.charCodeAt(0)));
const lengthOf = (parts: readonly ArrayLike<number>[]): number => parts.reduce((sum, part) => sum + part.length, 0);

export function joined(parts: readonly ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(lengthOf(parts));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

export function fromBase64(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** The imported functions are numbered first, and the definitions after them. Each has a signature of its own. */
export function moduleOf(
  definitions: readonly Definition[],
  { functions = [], globals = 0, hasTable = false }: Needs = {},
): Uint8Array<ArrayBuffer> {
  const bodies = definitions.flatMap(({ locals, code }) => {
    const parts = [list(locals.map((type) => [1, type])), code, [END]];
    return [leb(lengthOf(parts)), ...parts];
  });
  bodies.unshift(leb(definitions.length));
  return joined([
    HEADER,
    section(
      SIGNATURES,
      [...functions, ...definitions].map(({ parameters, results = [] }) => [
        SIGNATURE,
        ...sized(parameters),
        ...sized(results),
      ]),
    ),
    section(IMPORTS, [
      [0, ...name("m"), MEMORY, 0, 0],
      ...(hasTable ? [[0, ...name("t"), TABLE, REFERENCE, 0, 0]] : []),
      ...functions.map((_, index) => [...name("f"), ...name(index), FUNCTION, ...leb(index)]),
      ...Array.from({ length: globals }, (_, index) => [...name("g"), ...name(index), GLOBAL, TYPES.i32, 0]),
    ]),
    section(
      FUNCTIONS,
      definitions.map((_, index) => leb(functions.length + index)),
    ),
    section(
      EXPORTS,
      definitions.map((_, index) => [...name(index), FUNCTION, ...leb(functions.length + index)]),
    ),
    [BODIES, ...leb(lengthOf(bodies))],
    ...bodies,
  ]);
}

/** A module's functions. There are none where the host lacks WebAssembly or its SIMD, or a page's policy forbids them. */
export function instantiate<Exported = Kernel>(
  bytes: Uint8Array<ArrayBuffer>,
  { functions = [], globals = [], table }: Supplies = {},
): Exported[] {
  if (!wasmMemory) return [];
  const imports = { "": { m: wasmMemory, t: table }, f: functions, g: globals } as unknown as WebAssembly.Imports;
  try {
    return Object.values(new WebAssembly.Instance(new WebAssembly.Module(bytes), imports).exports) as Exported[];
  } catch {
    return [];
  }
}
