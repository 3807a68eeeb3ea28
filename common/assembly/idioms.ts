/** What assemblers take beyond Arm's syntax. Each idiom respells an instruction that no form fits as it stands. */
import { asArmWrites } from "./llvm.js";

/** Takes the groups of its pattern, and gives the instruction in another spelling, if there is one. */
type Idiom = readonly [pattern: RegExp, respell: (...groups: string[]) => string | undefined];

const OPPOSITES = new Map(
  ["add sub", "adds subs", "cmp cmn"].flatMap((pair) => {
    const [one, other] = pair.split(" ");
    return [
      [one, other],
      [other, one],
    ];
  }),
);
const INVERTED: Readonly<Record<string, string>> = { bic: "and", bics: "ands", orn: "orr", eon: "eor" };
const SVE_CONDITIONS = new Map(
  Object.entries({
    ...{ none: "eq", any: "ne", nlast: "hs", last: "lo", first: "mi" },
    ...{ nfrst: "pl", pmore: "hi", plast: "ls", tcont: "ge", tstop: "lt" },
  }),
);
const SIZES = "bhsd";
const bitsIn = (size: string): number => 8 << SIZES.indexOf(size);

/** An element's value, if it is written as a signed or an unsigned number of that size, or as 64 bits. */
function elementOf(digits: string, size: string): bigint | undefined {
  const value = BigInt.asIntN(64, BigInt(digits));
  const fits = BigInt(digits) >> 64n <= 0n && BigInt(digits) >= -(1n << 63n);
  return fits && value >= -(1n << BigInt(bitsIn(size) - 1)) && value < 1n << BigInt(bitsIn(size)) ? value : undefined;
}

/** The patterns are on the mnemonic, a space, and the operands in canonical spelling. */
const IDIOMS: readonly Idiom[] = [
  [
    /^(adds?|subs?|cm[pn]) ([wxs][\w,]*),-(\d+(?:,lsl \d+)?)$/,
    (name, to, rest) => `${OPPOSITES.get(name)} ${to},${rest}`,
  ],
  [
    /^((?:adds?|subs?|cm[pn]) [wxs][\w,]*),(\d{4,8})$/,
    (start, digits) => (+digits % 4096 === 0 ? `${start},${+digits / 4096},lsl 12` : undefined),
  ],
  [/^(bics?|orn|eon) ([wxs]\w+,\w+),(-?\d+)$/, (name, to, digits) => `${INVERTED[name]} ${to},${~BigInt(digits)}`],
  [/^mov (w?)sp,(-?\d+)$/, (width, digits) => `orr ${width}sp,${width || "x"}zr,${digits}`],
  // An offset that the scaled form can't hold.
  [/^(ld|st)r(s?[bhw]?) ([^z,]\w+,\[\w+,-?\d+\])$/, (way, size, rest) => `${way}ur${size} ${rest}`],
  [/^prfm (\w+,\[\w+,-?\d+\])$/, (rest) => `prfum ${rest}`],
  [/^b(eq|ne|cs|hs|cc|lo|mi|pl|vs|vc|hi|ls|ge|lt|gt|le|al|nv) (.*)$/, (condition, rest) => `b.${condition} ${rest}`],
  [
    /^(.*[.,])(none|any|n?last|first|nfrst|pmore|plast|tcont|tstop)( .*|)$/,
    (start, condition, rest) => start + SVE_CONDITIONS.get(condition) + rest,
  ],
  [/^(tbn?z) x(\w+,(?:[12]?\d|3[01]),.*)$/, (name, rest) => `${name} w${rest}`],
  [/^(uxt[bh]) x(\w+,w\w+)$/, (name, rest) => `${name} w${rest}`],
  [/^uxtw (x\w+),w(\w+)$/, (to, from) => `ubfx ${to},x${from},0,32`],
  [/^bfi ([wx])(\w+),\1zr,(.*)$/, (width, to, rest) => `bfc ${width}${to},${rest}`],
  [/^fmov ([hsd])(\d+),0$/, (size, to) => `fmov ${size}${to},${size === "d" ? "x" : "w"}zr`],
  [/^mov (v\d+)\.(4h|2s|1d),(v\d+)\.\2$/, (to, _, from) => `mov ${to}.8b,${from}.8b`],
  [/^mov (v\d+)\.(8h|4s|2d),(v\d+)\.\2$/, (to, _, from) => `mov ${to}.16b,${from}.16b`],
  [
    /^movi (v\d+\.\d+b),(-\d+|\d{20})$/,
    (to, digits) => (elementOf(digits, "b") === undefined ? undefined : `movi ${to},${BigInt(digits) & 255n}`),
  ],
  [
    /^((?:mov|dup|cpy) z\d+\.([bhsd]),(?:p\d+\/[mz],)?)(\d+)$/,
    (start, size, digits) => {
      const value = elementOf(digits, size);
      return value === undefined ? undefined : start + BigInt.asIntN(bitsIn(size), value);
    },
  ],
  [/^mov (z\d+\.\w,z\d+\.\w\[0\])$/, (operands) => `dup ${operands}`],
  [/^pmov (p\d+\.b,z\d+)\[0\]$/, (operands) => `pmov ${operands}`],
  [/^pmov (z\d+)\[0\](,p\d+\.b)$/, (to, from) => `pmov ${to}${from}`],
  // A bitmask is held in the smallest element that it repeats.
  [
    /^(and|orr|eor|bic|orn|eon|dupm|mov) ((?:z\d+\.([hsd]),)(?:z\d+\.\3,)?)(-?\d+)$/,
    (name, to, size, digits) => {
      const [value, half] = [elementOf(digits, size), bitsIn(size) / 2];
      if (value === undefined || BigInt.asUintN(half, value ^ (value >> BigInt(half))) !== 0n) return undefined;
      return `${name} ${to.replaceAll(`.${size}`, `.${SIZES[SIZES.indexOf(size) - 1]}`)}${BigInt.asUintN(half, value)}`;
    },
  ],
  // GNU's assembler lets a tile's load or store leave out the shift that its element size implies.
  [/^((?:ld|st)1([hwdq]) \{?za.*\[\w+,x\w+)\]$/, (start, size) => `${start},lsl ${"bhwdq".indexOf(size)}]`],
  [/^gic cdeoi$/, () => "gic cdeoi,xzr"],
];

/** The spellings that idioms lead to from `instruction`, nearest first. */
export function respellings(instruction: string): string[] {
  const found = new Set([instruction]);
  for (const text of found) {
    for (const [pattern, respell] of IDIOMS) {
      const groups = pattern.exec(text);
      const other = groups && respell(...groups.slice(1));
      if (other) found.add(other);
    }
  }
  found.add(asArmWrites(instruction) ?? instruction);
  return [...found].slice(1);
}
