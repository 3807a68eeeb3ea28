/** Tarmac's register lines. */
import { InputError, quoted } from "../../../common/text/errors.js";
import { BANKS, type Register, registerNamed, VECTOR_LENGTHS } from "../../../runtime/state/layout.js";
import type { Write } from "../step.js";
import { joinDigits, presentRuns, readDigits } from "./digits.js";

/** What a register's name in a trace stands for. */
interface Named {
  readonly register: Register;
  /** The bytes that the name covers. A scalable register has as many as the line shows, up to this. */
  readonly size: number;
  readonly form: "integer" | "control" | "part" | "scalable";
  readonly stack?: number;
  /** In a vertical slice of a tile, `register` holds the first element, at `at`. */
  readonly vertical?: { readonly element: number; readonly at: number };
}

const ELEMENT_SIZES: Readonly<Record<string, number>> = { b: 1, h: 2, s: 4, d: 8, q: 16, v: 16 };
const ALIASES: ReadonlyMap<string, string> = new Map([
  ...["cpsr", "psr", "pstate"].map((name): [string, string] => [name, "nzcv"]),
  ["lr", "x30"],
  ["fp", "x29"],
  ["xsp", "sp"],
]);

function named(name: string, size: number, form: Named["form"], more?: Partial<Named>): Named | undefined {
  const register = registerNamed(name);
  return register && { register, size, form, ...more };
}

function lookUp(name: string): Named | undefined {
  const [, letter, number] = /^([xewrbhsdqvzp])(\d\d?)(?:[._]\w+)?$/.exec(name) ?? [];
  if (letter === "z") return named(`z${Number(number)}`, BANKS.Z.stride, "scalable");
  if (letter === "p") return named(`p${Number(number)}`, BANKS.P.stride, "scalable");
  if (letter && "xewr".includes(letter)) return named(`x${Number(number)}`, letter === "w" ? 4 : 8, "integer");
  if (letter) return named(`z${Number(number)}`, ELEMENT_SIZES[letter], "part");
  const stack = /^(w?)sp(?:_?el([0-3])(?:_\w+)?)?$/.exec(name);
  if (stack) return named("sp", stack[1] ? 4 : 8, "integer", stack[2] ? { stack: Number(stack[2]) } : {});
  const slice = /^za(\d\d?)([hv])[._]([bhsdq])[_[](\d{1,3})\]?$/.exec(name);
  if (slice) {
    const [tile, element, index] = [Number(slice[1]), ELEMENT_SIZES[slice[3]], Number(slice[4])];
    if (tile >= element || index * element >= BANKS.ZAvector.stride) return undefined;
    if (slice[2] === "h") return named(`za[${index * element + tile}]`, BANKS.ZAvector.stride, "scalable");
    return named(`za[${tile}]`, BANKS.ZAvector.stride, "scalable", { vertical: { element, at: index * element } });
  }
  const row = /^za[_[]?(\d{1,3})\]?$/.exec(name);
  if (row) return named(`za[${Number(row[1])}]`, BANKS.ZAvector.stride, "scalable");
  const register = registerNamed(ALIASES.get(name) ?? name);
  if (!register || register.bank === "PC") return undefined;
  const { stride } = BANKS[register.bank];
  if (register.bank === "FFR") return { register, size: stride, form: "scalable" };
  if (register.bank === "ZT0") return { register, size: stride, form: "part" };
  return { register, size: stride, form: /^(NZCV|SVCR|FP[CS]R)$/.test(register.bank) ? "control" : "integer" };
}

const MAX_NAMES = 4096;
const names = new Map<string, Named | undefined>();

function nameFor(text: string): Named | undefined {
  if (!names.has(text)) {
    if (names.size >= MAX_NAMES) names.clear();
    names.set(text, lookUp(text.toLowerCase()));
  }
  return names.get(text);
}

const HEAD = /^([\w.]+(?:\[\d+\])?)\s*(?:\([^)]*\)\s*)?(?:[<[]\s*(\d{1,4})\s*:\s*(\d{1,4})\s*[>\]])?\s*[=:]?\s*/;

export interface RegisterLine {
  readonly name: string;
  /** None for a register that the model does not hold. */
  readonly writes: Write[];
  /** Whether the value has all the digits that its name calls for. */
  readonly isWhole: boolean;
}

/** Reads what follows `R`. */
export function readRegisterLine(text: string, line: number): RegisterLine {
  const head = HEAD.exec(text);
  if (!head) throw new InputError("a register line with no register");
  const [all, name, high, low] = head;
  const target = nameFor(name);
  if (!target) return { name, writes: [], isWhole: text.length >= all.length + 8 };
  const { register, form } = target;
  const [from, bits] = high ? [Number(low), Number(high) - Number(low) + 1] : [0, target.size * 8];
  if (bits < 1 || from + bits > target.size * 8) throw new InputError(`${name} has no bits ${high} to ${low}`);
  const words = text.slice(all.length).split(/\s+/);
  // Flags spelt out after a status register, such as --C-, would pass for digits.
  if (form === "control" && !/^[\da-f]{8}$/i.test(words[1] ?? "")) words.length = 1;
  const enough = (bits + 3) >> 2;
  let digits = joinDigits(words, 0, enough);
  if (digits === "") throw new InputError(`the value of ${name} is not hex: ${quoted(words[0])}`);
  if (/[^0]/.test(digits.slice(0, -enough))) throw new InputError(`the value of ${name} has more than ${bits} bits`);
  digits = digits.slice(-enough);
  if (/^-+$/.test(digits)) digits = digits.replaceAll("-", "x");
  const isScalable = form === "scalable" && !high;
  const scale = register.bank === "P" || register.bank === "FFR" ? 32 : 4;
  const size = isScalable && VECTOR_LENGTHS.includes(digits.length * scale) ? digits.length / 2 : undefined;
  const isWhole = isScalable ? size !== undefined : digits.length >= (form === "control" ? 8 : enough);
  if (register.bank === "NZCV" && !high && digits.length === 1) digits += "0000000";
  // A number with its leading zeros left out, or the low half of an integer register, fills the register.
  const width = high ? enough : form === "integer" ? 16 : isScalable ? digits.length : enough;
  const filler = /^x+$/i.test(digits) ? "x" : "0";
  digits = digits.padStart(width, isScalable && !size ? "0" : filler);
  if (isScalable && !size && /^0+$/.test(digits)) digits = digits.padStart(enough, "0");
  if (high && (from % 8 !== 0 || bits % 8 !== 0)) {
    return { name, isWhole, writes: [{ line, register, ...bitField(digits, from, bits) }] };
  }
  const runs = digits.includes("--") ? presentRuns(digits, "--") : [{ at: 0, ...readDigits(digits) }];
  const writes = runs.map(({ at, bytes, known }): Write => {
    return { line, register, at: at + from / 8, bytes, known, size, stack: target.stack };
  });
  const { vertical } = target;
  return { name, isWhole, writes: vertical ? writes.flatMap((write) => spread(write, vertical)) : writes };
}

/** Bits that do not fill their bytes. The rest of those bytes is not known. */
function bitField(digits: string, from: number, bits: number): Pick<Write, "at" | "bytes" | "known"> {
  const size = ((from % 8) + bits + 7) >> 3;
  const mask = (1n << BigInt(bits)) - 1n;
  const moved = (hex: string): Uint8Array =>
    readDigits(((BigInt(`0x${hex}`) & mask) << BigInt(from % 8)).toString(16), size).bytes;
  const known = digits.replace(/[\da-f]/gi, "f").replace(/[^f]/g, "0");
  return { at: from >> 3, bytes: moved(digits.replace(/[^\da-f]/gi, "0")), known: moved(known) };
}

/** A vertical slice has one element in each row of its tile. */
function spread(write: Write, { element, at }: NonNullable<Named["vertical"]>): Write[] {
  const parts: Write[] = [];
  for (let done = 0; done < write.bytes.length; ) {
    const within = (write.at + done) % element;
    const end = Math.min(write.bytes.length, done + element - within);
    const register = registerNamed(`za[${write.at + done - within + write.register.index}]`) as Register;
    const [bytes, known] = [write.bytes.subarray(done, end), write.known?.subarray(done, end)];
    parts.push({ ...write, register, at: at + within, bytes, known });
    done = end;
  }
  return parts;
}
