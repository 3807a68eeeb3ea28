/** The directives that give bytes, choose a section, or mean nothing to the words. */
import { AssemblyError, quote } from "../error.js";
import { needExpression } from "./expression.js";
import { splitAtCommas, unescaped } from "./scanner.js";
import { littleEndian, MAX_SECTION_SIZE } from "./section.js";
import type { Bound, Symbols } from "./symbols.js";

export const SILENT: RegExp = new RegExp(
  `^\\.(?:${[
    "arch(?:_extension)?|cpu|hidden|protected|internal|local|type|size|variant_pcs|file|loc|ident|addrsig\\w*|cfi_\\w+",
    "seh_\\w+|aeabi_\\w+|(?:end)?func|tlsdesccall|symver|memtag|no_dead_strip|build_version|subsections_via_symbols",
    "loh|private_extern|(?:no)?list|title|sbttl|psize|eject|warning|print|cg_profile|zerofill|(?:end_)?data_region",
  ].join("|")})$`,
);
/** These show that a text is meant for a linker, which will find the symbols that it does not define. */
export const LINKING = /^\.(?:globa?l|extern|weak\w*|l?comm)$/;

const DATA_SECTION =
  /^(?:\.(?:t?data|t?bss|rodata|debug|note|comment|eh_frame|gcc_except|(?:pre)?init_array|fini_array|llvm)|__(?!TEXT, ?__text))/;

/** Whether the operands of `.section` name a section of code. */
function isCodeSection(operands: string): boolean {
  const flags = /^[^,]*, ?"(\w*)"/.exec(operands)?.[1];
  return flags === undefined ? !DATA_SECTION.test(operands.replace('"', "")) : flags.includes("x");
}

/** Whether the current section holds code, and the one before it; then the same for each `.pushsection`. */
export type Sections = readonly boolean[];

/** Nothing if the directive does not choose a section. */
export function sectionsAfter(name: string, operands: string, sections: Sections): Sections | undefined {
  const [current, previous, ...pushed] = sections;
  if (/^\.(?:text|data|bss|rodata)$/.test(name)) return [name === ".text", current, ...pushed];
  if (name === ".section") return [isCodeSection(operands), current, ...pushed];
  if (name === ".pushsection") return [isCodeSection(operands), current, ...sections];
  if (name === ".popsection") return pushed.length > 0 ? pushed : sections;
  return name === ".previous" ? [previous, current, ...pushed] : undefined;
}

const WIDTHS: ReadonlyMap<string, number> = new Map(
  ["byte", "hword short 2byte", "inst word long int 4byte", "xword quad dword 8byte"].flatMap((names, power) =>
    names.split(" ").map((name): [string, number] => [`.${name}`, 2 ** power]),
  ),
);
const NOP = littleEndian(0xd503201fn, 4);

/** Bytes, or an integer of some bytes whose value may come later. */
export type Datum = Uint8Array | { readonly size: number; readonly value: Bound };

/** What a directive puts at `address`. Nothing if it is not a directive of data. */
export function dataOf(
  name: string,
  operands: string,
  symbols: Symbols,
  address: bigint,
  isCode: boolean,
): Datum[] | undefined {
  const items = splitAtCommas(operands);
  const size = WIDTHS.get(name);
  if (size) return items.map((item, index) => ({ size, value: symbols.bind(needExpression(item), index * size) }));
  const [first, second, third] = items;
  const count = (text: string, most = MAX_SECTION_SIZE): number => {
    const number = symbols.number(text);
    if (number >= 0n && number <= most) return Number(number);
    throw new AssemblyError(`the operand of ${name}: expected 0-${most}, found ${quote(text)}`);
  };
  const filler = (text: string | undefined, width = 1): Uint8Array =>
    littleEndian(text ? symbols.number(text) : 0n, width);
  switch (name) {
    case ".ascii":
    case ".asciz":
    case ".string":
      return items.map((item) => bytesOf(item, name === ".ascii" ? "" : "\0"));
    case ".float":
    case ".single":
    case ".double":
      return items.map((item) => {
        const value = Number(item.replace(/^0[fd]/i, "") || Number.NaN);
        if (Number.isNaN(value))
          throw new AssemblyError(`the operand of ${name}: expected a number, found ${quote(item)}`);
        return new Uint8Array((name === ".double" ? Float64Array : Float32Array).of(value).buffer);
      });
    case ".zero":
    case ".space":
    case ".skip":
      return [repeated(filler(second), count(first))];
    case ".fill": {
      const width = second ? count(second, 8) : 1;
      return [repeated(filler(third, width), width * count(first, MAX_SECTION_SIZE / Math.max(1, width)))];
    }
    case ".align":
    case ".p2align":
    case ".balign": {
      const unit = BigInt(name === ".balign" ? Math.max(1, count(first)) : 2 ** count(first || "2", 24));
      const gap = Number((unit - (address % unit)) % unit);
      if (third && gap > count(third)) return [];
      if (!isCode || (second && symbols.number(second) !== 0n)) return [repeated(filler(second), gap)];
      return [new Uint8Array(gap % 4), repeated(second ? new Uint8Array(4) : NOP, gap - (gap % 4))];
    }
    default:
      return undefined;
  }
}

function repeated(pattern: Uint8Array, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  return pattern.some(Boolean) ? bytes.map((_, index) => pattern[index % pattern.length]) : bytes;
}

function bytesOf(literal: string, end: string): Uint8Array {
  if (!/^".*"$/.test(literal)) throw new AssemblyError(`expected a string in quotes, found ${quote(literal)}`);
  const pieces = (literal.slice(1, -1) + end).matchAll(/\\([0-7]{1,3})|\\x([\da-f]+)|\\(.)|[^\\]+/gi);
  return Uint8Array.from(
    [...pieces].flatMap(([text, octal, hex, letter]) => {
      if (octal || hex) return Number.parseInt(octal ?? hex.slice(-2), octal ? 8 : 16);
      return [...new TextEncoder().encode(letter ? unescaped(letter) : text)];
    }),
  );
}
