/** The differences that a user has accepted, as `--known` files list them. */

import { createReadStream, existsSync, readdirSync, statSync } from "node:fs";
import { quoted } from "../../common/text/errors.js";
import { nearest } from "../../common/text/nearest.js";
import { type Input, nameOf, readText } from "../../common/text/read.js";
import { registerNamed } from "../../runtime/state/layout.js";
import { type Case, validateCase } from "../cases/index.js";
import { KEYS } from "../cases/keys.js";
import { Splitter } from "../cases/split.js";
import { bad, isObject, readNumber, shown } from "../cases/values.js";
import type { Model } from "../model/index.js";
import { readLengths } from "../model/settings.js";
import { encodingName, questionOf } from "./naming.js";
import { CONTROLS, type Control, type Traits } from "./traits.js";

/** One line of a file, as plain JSON. A case must meet all that it gives. */
export interface KnownDifference {
  /** Lines with the same note are counted as one. */
  readonly note: string;
  /** `FILE:LINE` */
  readonly place: string;
  /** Those of its encodings that the model has. */
  readonly encodings?: readonly string[];
  readonly causes?: readonly string[];
  /** All that may differ: registers, banks such as `z`, `mem` and `outcome`. */
  readonly registers?: readonly string[];
  readonly svl?: readonly number[];
  readonly bits: readonly (readonly [control: Control, value: string, mask: string])[];
  /** A case that shows it. */
  readonly example?: Case;
}

export type Known = readonly KnownDifference[];

const OWN_KEYS = ["note", "encoding", "cause", "when", "registers"];
/** What `--out` writes besides a case. */
const IGNORED_KEYS = ["name", "detail", "choices", "unallocated", "role"];
const BANKS = ["x", "z", "p", "za", "mem", "outcome"];
const MAX_LINES = 100_000;

const SHIPPED = new URL("../../../data/known/", import.meta.url);

/** A name such as `qemu` that is no file stands for the lists of that name which ship with aslmodel. */
function filesOf(input: Input): Input[] {
  if (typeof input !== "string" || !/^[\w.-]+$/.test(input) || !existsSync(SHIPPED)) return [input];
  if (statSync(input, { throwIfNoEntry: false })?.isDirectory() === false) return [input];
  const names = readdirSync(SHIPPED).filter((name) => name.startsWith(input) && /^[.-]/.test(name.slice(input.length)));
  return names.length > 0 ? names.map((name) => ({ name, bytes: createReadStream(new URL(name, SHIPPED)) })) : [input];
}

export async function readKnown(inputs: readonly Input[], model: Model): Promise<Known> {
  const known: (KnownDifference | undefined)[] = [];
  for (const input of inputs.flatMap(filesOf)) {
    const splitter = new Splitter(nameOf(input), (value, line) => {
      if (known.length >= MAX_LINES) bad(`there are more known differences than the limit of ${MAX_LINES}`);
      return readDifference(value as Record<string, unknown>, `${nameOf(input)}:${line}`, model);
    });
    for await (const piece of readText(input)) splitter.push(piece, known);
    splitter.end();
  }
  return known.filter((difference) => difference !== undefined);
}

function readDifference(fields: Record<string, unknown>, place: string, model: Model): KnownDifference | undefined {
  // A key that went unread would widen what is accepted.
  const keys = [...OWN_KEYS, ...IGNORED_KEYS, ...KEYS];
  for (const key of Object.keys(fields).filter((given) => !keys.includes(given))) {
    const near = nearest(key, keys);
    bad(
      `unknown key ${quoted(key)}: ${near ? `did you mean "${near}"?` : `it takes ${OWN_KEYS.join(", ")} and a case`}`,
    );
  }
  if (fields.role !== undefined) return undefined;
  const [names, causes, registers] = ["encoding", "cause", "registers"].map((key) => readTexts(fields[key], key));
  const { svl, bits } = readConditions(fields.when);
  if (!causes && !registers) bad('a known difference needs its "cause", or the "registers" that may differ');
  for (const name of registers ?? []) {
    if (!BANKS.includes(name) && (!registerNamed(name) || name.includes("["))) {
      bad(`registers: ${quoted(name)} is no register, and none of ${BANKS.join(", ")}`);
    }
  }
  const example = readExample(fields, place, model);
  const given =
    names ?? (example && !bits.some(([name]) => name === "word") ? [encodingName(model, example)] : undefined);
  if (!given && !bits.some(([name]) => name === "word") && fields.word === undefined && fields.asm === undefined) {
    bad('a known difference needs its "encoding", or a "when" for the word');
  }
  const encodings = given && resolved(given, model);
  return {
    note:
      typeof fields.note === "string"
        ? fields.note
        : `${given?.join(", ") ?? place}: ${causes?.join(", ") ?? registers}`,
    place,
    // An example that this model can't assemble is of an encoding that it lacks.
    encodings: encodings ?? (bits.some(([name]) => name === "word") ? undefined : []),
    causes,
    registers,
    svl,
    bits,
    example,
  };
}

/** A name in brackets stands for words that no encoding holds. */
function resolved(names: readonly string[], model: Model): string[] {
  const wanted = new Set(names.map((name) => name.toLowerCase()));
  const held = model.info.encodings.filter(({ name, page }) =>
    [name, page].some((one) => wanted.has(one.toLowerCase())),
  );
  return [...held.map(({ name }) => name), ...names.filter((name) => name.startsWith("("))];
}

function readTexts(value: unknown, key: string): string[] | undefined {
  if (value === undefined || value === null) return undefined;
  const texts = [value].flat();
  if (texts.length > 0 && texts.every((text) => typeof text === "string")) return texts;
  return bad(`${key}: expected a string, or an array of them, found ${shown(value)}`);
}

function readConditions(when: unknown = {}): Pick<KnownDifference, "svl" | "bits"> {
  if (!isObject(when)) bad(`when: expected an object, such as {"fpcr":"0x2/0x2"}, found ${shown(when)}`);
  const { svl, ...rest } = when;
  const bits = Object.entries(rest).map(([name, text]): KnownDifference["bits"][number] => {
    const control =
      CONTROLS.find((one) => one === name) ?? bad(`when: ${quoted(name)} is none of svl, ${CONTROLS.join(", ")}`);
    const parts = typeof text === "string" ? text.split("/") : [];
    if (parts.length !== 1 && parts.length !== 2) bad(`when.${name}: expected "VALUE/MASK", found ${shown(text)}`);
    const [value, mask = `0x${"f".repeat(16)}`] = parts.map((part) => readNumber(part, `when.${name}`));
    if (BigInt(value) & ~BigInt(mask)) bad(`when.${name}: the value has a bit outside the mask, so it never holds`);
    return [control, value, mask];
  });
  return { svl: svl === undefined ? undefined : readLengths(svl, "when.svl"), bits };
}

function readExample(fields: Record<string, unknown>, place: string, model: Model): Case | undefined {
  if (fields.word === undefined && fields.asm === undefined) return undefined;
  const { note: _note, when: _when, registers: _registers, ...rest } = fields;
  try {
    return questionOf(validateCase(rest, model), place, model);
  } catch (error) {
    if ((error as Error).name === "AssemblyError" && !model.info.whole) return undefined;
    throw error;
  }
}

/** The first known difference that covers every case with these traits. */
export function knownAs(known: Known, encoding: string, cause: string, traits?: Traits): KnownDifference | undefined {
  return known.find(({ encodings, causes, registers, svl, bits }) => {
    if (encodings?.includes(encoding) === false || causes?.includes(cause) === false) return false;
    if (!traits) return !registers && !svl && bits.length === 0;
    const mayDiffer = (place: string): boolean =>
      registers?.some((name) => name === place || name === place.replace(/^([xzp])\d+$/, "$1")) ?? true;
    return (
      traits.places.every(mayDiffer) &&
      traits.svl.every((length) => svl?.includes(length) ?? true) &&
      bits.every(([name, value, mask]) =>
        traits.bits[name].every((set) => (BigInt(set) & BigInt(mask)) === BigInt(value)),
      )
    );
  });
}
