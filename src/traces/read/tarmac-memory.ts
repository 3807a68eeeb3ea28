/** Tarmac's two forms of memory line. */
import { InputError, quoted } from "../../../common/text/errors.js";
import type { Access } from "../step.js";
import { joinDigits, presentRuns, readAddress, readDigits } from "./digits.js";

const MAX_ACCESS = 1 << 11;
const DIAGRAM_DIGITS = 32;

/** `MR4`, `MW8X`, `R08`, `MNW4___D`, `MU4_ADD` */
export const CONTIGUOUS_TYPE: RegExp = /^(?:M[A-Z]?([RWU])(\d{1,4})(\w*)|([RW])(\d\d)(X?))$/;

function physicalAddress(text: string | undefined): bigint | undefined {
  return readAddress(text?.replace(/^[a-z]*s:|^r[lt]:|_[a-z]*[g-z][a-z]*$|,.*/gi, ""));
}

/** An address and the data as one number. Gives `aborted` for an access that did not happen. */
export function readContiguous(type: string, text: string, line: number): Access[] | "aborted" {
  const parts = CONTIGUOUS_TYPE.exec(type) as RegExpExecArray;
  const [direction, digitCount, flags] = parts[1] ? parts.slice(1, 4) : parts.slice(4);
  if (/\(\s*ABORTED/i.test(text)) return "aborted";
  // A type of eight letters ends in its bus: data, in memory order, or else instructions or peripherals.
  const bus = type.length === 8 && direction !== "U" ? type[7] : undefined;
  const words = text
    .replace(/\([^)]*\)/, " ")
    .trim()
    .split(/\s+/);
  const isMarked = /^x$/i.test(words[0]);
  const first = isMarked ? 1 : 0;
  if (bus === "I" || bus === "A" || words[first] === "TRANSFER") return [];
  const [virtual, physical] = (words[first] ?? "").split(":");
  const address = readAddress(virtual);
  if (address === undefined) throw new InputError(`the address of an access is not hex: ${quoted(virtual)}`);
  const size = Number(digitCount);
  if (size < 1 || size > MAX_ACCESS) throw new InputError(`an access has 1 to ${MAX_ACCESS} bytes, not ${size}`);
  const digits = joinDigits(words, first + 1, size * 2);
  if (digits === "") throw new InputError(`the data of an access is not hex: ${quoted(words[first + 1] ?? "")}`);
  if (/[^0]/.test(digits.slice(0, -size * 2)))
    throw new InputError(`the data has more than the access's ${size} bytes`);
  const isUnknown = direction === "U" || !/[\da-f]/i.test(digits);
  const { bytes, known } = readDigits(isUnknown ? "x".repeat(size * 2) : digits, size);
  if (bus === "D") for (const array of [bytes, known]) array?.reverse();
  const kind = direction === "R" ? "load" : direction === "W" ? "store" : "update";
  const exclusive = isMarked || (direction !== "U" && flags.includes("X"));
  return [{ line, kind, address, physical: physicalAddress(physical), bytes, known, exclusive }];
}

/** Whether such a line has all of its data. */
export function isWholeContiguous(type: string, text: string): boolean {
  const words = text.replace(/^x\s+|\([^)]*\)\s*/gi, "").split(/\s+/);
  const enough = Number(/\d+/.exec(type)) * 2;
  return joinDigits(words, 1, enough).length >= enough;
}

/** An address and a picture of the sixteen bytes from there, or `undefined` if the text is not that. */
export function readDiagram(kind: "load" | "store", text: string, line: number): Access[] | undefined {
  const words = text.trim().split(/\s+/);
  const exclusive = /^x$/i.test(words[0]);
  let next = exclusive ? 1 : 0;
  const base = readAddress(words[next++]);
  let digits = "";
  while (digits.length < DIAGRAM_DIGITS && /^[\da-fxz.#_]+$/i.test(words[next] ?? "")) {
    digits += words[next++].replaceAll("_", "");
  }
  if (base === undefined || digits.length !== DIAGRAM_DIGITS) return undefined;
  const physical = physicalAddress(words[next]);
  return presentRuns(digits, "..").map(({ at, bytes, known }) => ({
    line,
    kind,
    address: BigInt.asUintN(64, base + BigInt(at)),
    physical: physical === undefined ? undefined : physical + BigInt(at),
    bytes,
    known,
    exclusive,
  }));
}
