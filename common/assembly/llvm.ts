/** Where LLVM, with every feature on, prints otherwise than Arm's pages say. Each of these spellings is read too. */
import { canonical } from "./spelling.js";
import { genericName } from "./system-registers.js";

/** Aliases that Arm prefers and LLVM never prints. */
export const UNPRINTED_ALIASES: ReadonlySet<string> = new Set(["sxtl", "sxtl2", "uxtl", "uxtl2", "cmpp"]);

/** PLBI is later than the releases that are known here. Its operations by `op1.op2`, and its domains by CRm. */
const PLBI = "0.0 vmalle1,0.1 perme1,0.2 aside1,0.3 permae1,4.0 alle2,4.1 perme2,4.4 alle1,6.0 alle3,6.1 perme3";
const DOMAINS = { 1: "os", 3: "is", 7: "", 9: "osnxs", 11: "isnxs", 15: "nxs" };

/** How an instruction starts in Arm's spelling, and in LLVM's. */
const RENAMED: readonly (readonly [arm: string, llvm: string])[] = [
  ["bti", "bti r"],
  ["dsb #12", "dfb"],
  ["prfm ir", "prfm #24"],
  ["sys #6, c9, c1, #4", "tlbi paallosnxs"],
  ["sys #6, c9, c4, #3", "tlbi rpaosnxs"],
  ["sys #6, c9, c4, #7", "tlbi rpalosnxs"],
  ["sys #6, c9, c7, #4", "tlbi paallnxs"],
  ...[5, 6, 7].map((policy) => [`hint #${48 + policy}`, `stshh #${policy}`] as const),
  ...PLBI.split(",").flatMap((entry) =>
    Object.entries(DOMAINS).map(
      ([crm, domain]) => [`sys #${entry[0]}, c10, c${crm}, #${entry[2]}`, `plbi ${entry.slice(4)}${domain}`] as const,
    ),
  ),
];
const RENAMES = /^(?:bti|dsb|prfm|hint|sys)\b/;

const startsAs = (text: string, start: string): boolean => text === start || text.startsWith(`${start},`);

/** A maintenance operation on everything, or the end of an interrupt, needs no operand. Every other does. */
const NO_OPERAND = /^\w+ (?:\w*all\w*|cdeoi)(?:,|$)/;
/** One that is broadcast may still name a domain. */
const BROADCAST = /^(?:tlbi (?!paall)|plbi (?!alle3))\w*[io]s(?:nxs)?,/;

/** LLVM's text for what Arm writes as `written`. Nothing if LLVM would not use this form for the word. */
export function asLlvmPrints(written: string): string | undefined {
  const [arm, llvm] = (RENAMES.test(written) && RENAMED.find(([start]) => startsAs(written, start))) || ["", ""];
  const text = llvm + written.slice(arm.length);
  const call = /^(svc|hvc|smc|brk|hlt|dcps\d) #([1-9]\d*)$/.exec(text);
  if (call) return `${call[1]} #0x${Number(call[2]).toString(16)}`;
  if (/^(?:tlbip?|ic|[mp]lbi|gic) /.test(text)) {
    const bare = text.replace(/, xzr$/, "");
    if (/^tlbip \w*nxs\b/.test(text)) return undefined;
    if (NO_OPERAND.test(text)) return !bare.includes(",") || BROADCAST.test(bare) ? bare : arm ? written : undefined;
    return text.includes(",") ? text : `${text}, xzr${text.startsWith("tlbip") ? ", xzr" : ""}`;
  }
  if (text.endsWith("]!")) return text.replace(/(?<=\[\w+)\]!$/, ", #0]!");
  return text.startsWith("bfc ") ? text.replace(/^bfc (([wx])\w+)/, "bfi $1, $2zr") : text;
}

const spelled = (text: string): string => text.replace(/^(\w+) ?(.*)/, (_, name, rest) => `${name} ${canonical(rest)}`);
let readings: (readonly [arm: string, llvm: string])[] | undefined;

/** Arm's spelling of an instruction that LLVM renames. Both are a mnemonic, a space, and canonical operands. */
export function asArmWrites(instruction: string): string | undefined {
  readings ??= RENAMED.map(([arm, llvm]) => [spelled(arm), spelled(llvm)]);
  const found = readings.find(([, llvm]) => startsAs(instruction, llvm));
  return found && found[0] + instruction.slice(found[1].length);
}

/** A write to a field of PSTATE that has no name is shown as one to a system register. */
export function unnamedStateWrite(word: number): string | undefined {
  return (word & 0xfff8f01f) >>> 0 === 0xd500401f ? `msr ${genericName((word >> 5) & 0xffff)}, xzr` : undefined;
}

/** The word of such a write, from its operands in canonical spelling. */
export function stateWriteOf(operands: string): number | undefined {
  const [, op1, crm, op2] = /^s0_([0-7])_c4_c(1[0-5]|\d)_([0-7]),xzr$/.exec(operands) ?? [];
  return op1 ? (0xd500401f | (+op1 << 16) | (+crm << 8) | (+op2 << 5)) >>> 0 : undefined;
}
