/** WebAssembly code as a tree, whose locals, labels and links are numbered only when it is written out. */
import { type Definition, leb, TYPES } from "../../runtime/primitives/wasm.js";
import type { Range } from "../analyse/range.js";
import type { Primitive, Procedure, Sort } from "../mir/mir.js";

export interface Local {
  readonly kind: "local";
  readonly type: keyof typeof TYPES;
}

/** How a value is held: in one local, or in several of 64 bits. A string is held as its number. */
export interface Shape {
  readonly sort: Sort;
  readonly range: Range;
  readonly size: 32 | 64;
  readonly limbs: number;
}

/** A call from WebAssembly to a function's TypeScript. */
export interface CallOut {
  readonly kind: "call out";
  readonly callee: Procedure | Primitive;
  readonly args: readonly Shape[];
  readonly results: readonly Shape[];
  /** Whether it stands for a `query`. */
  readonly isQuery?: true;
}

/** What code needs from outside itself. Only a block's template names a procedure to be written into it. */
export type Link =
  | CallOut
  | { readonly kind: "failure"; readonly message: string }
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "inline"; readonly callee: Procedure };

export type Code =
  | number
  | readonly Code[]
  | Local
  | { readonly kind: "scope"; readonly label: object | undefined; readonly body: Code }
  | { readonly kind: "depth"; readonly label: object }
  | Link;

/** Some code cannot be compiled in the way that is being tried. This is thrown often, so it is not an Error. */
const REFUSAL = Symbol("refusal");

export function refuse(): never {
  throw REFUSAL;
}

export function attempt<T>(compile: () => T): T | undefined {
  try {
    return compile();
  } catch (thrown) {
    if (thrown !== REFUSAL) throw thrown;
    return undefined;
  }
}

const [UNREACHABLE, BLOCK, LOOP, IF, ELSE, END, BRANCH, BRANCH_IF, CALL] = [0, 2, 3, 4, 5, 0x0b, 0x0c, 0x0d, 0x10];
const [SELECT, GET, SET, TEE, GLOBAL, NO_RESULT, CONSTANT] = [0x1b, 0x20, 0x21, 0x22, 0x23, 0x40, 0x41];

export const local = (type: Local["type"]): Local => ({ kind: "local", type });
export const temporary = (size: 32 | 64): Local => local(size === 32 ? "i32" : "i64");
export const get = (from: Local): Code => [GET, from];
export const set = (to: Local, value: Code): Code => [value, SET, to];
export const tee = (to: Local, value: Code): Code => [value, TEE, to];

const scope = (label: object | undefined, body: Code): Code => ({ kind: "scope", label, body });

/** A jump to a block's label leaves it, and a jump to a loop's label repeats it. */
export const block = (label: object, ...body: Code[]): Code => scope(label, [BLOCK, NO_RESULT, body]);
export const loop = (label: object, ...body: Code[]): Code => scope(label, [LOOP, NO_RESULT, body]);
export const jump = (label: object): Code => [BRANCH, { kind: "depth", label }];
export const jumpIf = (label: object, condition: Code): Code => [condition, BRANCH_IF, { kind: "depth", label }];

export function when(condition: Code, body: Code, otherwise?: Code, result?: Local["type"]): Code {
  const arms = otherwise === undefined ? body : [body, ELSE, otherwise];
  return [condition, scope(undefined, [IF, result ? TYPES[result] : NO_RESULT, arms])];
}

/** Evaluates all three, the condition last. */
export const choose = (consequent: Code, otherwise: Code, condition: Code): Code => [
  consequent,
  otherwise,
  condition,
  SELECT,
];

export const failure = (message: string): Code => [CONSTANT, { kind: "failure", message }, CALL, 0, UNREACHABLE];

export const textNumber = (text: string): Code => [GLOBAL, { kind: "text", text }];

/** Calls a link, or the function of that number. */
export const call = (callee: Link | number, ...args: Code[]): Code => [args, CALL, callee];

const isList: (code: Code) => code is readonly Code[] = Array.isArray;

/** `unset` lists the locals that may be read before they are set, and so count on starting as zero. */
export function define(
  parameters: readonly Local[],
  body: Code,
  numberOf: (link: Link) => number,
): Definition & { readonly unset: readonly Local[] } {
  const [given, unset] = [new Set(parameters), new Set<Local>()];
  const setHere: Local[] = [];
  const indices = new Map(parameters.map((each, index) => [each, index]));
  const labels: (object | undefined)[] = [];
  const code: number[] = [];
  const write = (part: Code): void => {
    if (typeof part === "number") {
      code.push(part);
    } else if (isList(part)) {
      for (let at = 0; at < part.length; at++) write(part[at]);
    } else if (part.kind === "scope") {
      const before = setHere.length;
      labels.push(part.label);
      write(part.body);
      while (setHere.length > before) given.delete(setHere.pop() as Local);
      labels.pop();
      code.push(END);
    } else if (part.kind === "local") {
      if (!given.has(part) && code.at(-1) === GET) unset.add(part);
      if (!given.has(part) && code.at(-1) !== GET) {
        given.add(part);
        setHere.push(part);
      }
      if (!indices.has(part)) indices.set(part, indices.size);
      write(leb(indices.get(part) as number));
    } else {
      write(leb(part.kind === "depth" ? labels.length - 1 - labels.lastIndexOf(part.label) : numberOf(part)));
    }
  };
  write(body);
  const types = [...indices.keys()].map(({ type }) => TYPES[type]);
  return {
    parameters: types.slice(0, parameters.length),
    locals: types.slice(parameters.length),
    code,
    unset: [...unset],
  };
}

/** An item's place in a list, to which it is added if it is new. */
export function numberIn<T>(list: T[], item: T, isSame: (a: T, b: T) => boolean = Object.is): number {
  const found = list.findIndex((other) => isSame(item, other));
  return found < 0 ? list.push(item) - 1 : found;
}

const ZEROS: Readonly<Record<Local["type"], Code>> = {
  i32: [CONSTANT, 0],
  i64: [0x42, 0],
  f32: [0x43, Array(4).fill(0)],
  f64: [0x44, Array(8).fill(0)],
  v128: [0xfd, 0x0c, Array(16).fill(0)],
};

export const clear = (each: Local): Code => set(each, ZEROS[each.type]);
