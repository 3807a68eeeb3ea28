/** Made-up instructions, each of which calls one of a release's functions on general registers. */
import { parseDeclarations } from "../../../generator/parse/index.js";
import { readSpec } from "../../../generator/read/index.js";
import type { Subprogram } from "../../../generator/syntax/ast.js";
import { TUNED, type Tuned } from "../../../generator/tuned/table.js";
import type { Machine } from "../../../runtime/machine.js";
import { operandWidths, passed, QC, widthOf } from "./calls.js";
import { ROUNDINGS } from "./exact.js";
import type { Call } from "./rules.js";

const pageOf = (entry: Tuned) => `probe_${TUNED.indexOf(entry)}`;

/** In ASL0 a result's width may be a last argument. */
const takesWidth = ({ formals }: Subprogram) => /^[MN]$/.test(formals.at(-1)?.name ?? "");

/** The bits operands are in X0 up. Then X5 is the integer, X6 the boolean, X7 the rounding and X8 the result. */
function operation(entry: Tuned, declaration: Subprogram, isAsl1: boolean) {
  const X = (n: number, width: number) => (isAsl1 ? `X{${width}}(${n})` : `X[${n}, ${width}]`);
  const roundings = ROUNDINGS.map((name, i) => `if UInt(${X(7, 8)}) == ${i} then ${name} else `).join("");
  const others: Record<string, string> = {
    FPCR: isAsl1 ? "FPCR()" : "FPCR[]",
    FPMR: "FPMR()",
    integer: `SInt(${X(5, 64)})`,
    boolean: `!IsZero(${X(6, 8)})`,
    enumeration: `(${roundings}${ROUNDINGS[0]})`,
  };
  const width = widthOf(entry.result);
  const args = entry.args.map((type, i) => others[type] ?? X(i, widthOf(type)));
  if (takesWidth(declaration)) args.push(`${width}`);
  const parameters = [width, operandWidths(entry).at(-1)].slice(0, declaration.parameters.length);
  return `${X(8, width)} = ${entry.name}${parameters.length > 0 ? `{${parameters}}` : ""}(${args.join(", ")});`;
}

/** A page for each tuned function that the release defines. */
export async function probesFor(release: string) {
  const { shared } = await readSpec([release], { only: ["fadd_za_zw"] });
  const { dialect } = shared[0];
  const declarations = shared.flatMap((source) => parseDeclarations(source).declarations);
  const functions = declarations.filter((each) => each.kind === "function") as Subprogram[];
  return TUNED.flatMap((entry, index) => {
    const declaration = functions.find(
      (each) => each.name === entry.name && each.formals.length - Number(takesWidth(each)) === entry.args.length,
    );
    if (!declaration) return [];
    const page = pageOf(entry);
    const text = `@instruction PROBE\n@dialect ${dialect}\n@encoding ${page}
@bits ${index.toString(2).padStart(32, "0")}\n@syntax PROBE${index}\n@decode
@operation\n${operation(entry, declaration, dialect === "asl1")}\n`;
    return [{ entry, page, text }];
  });
}

export function runProbe(machine: Machine, entry: Tuned, call: Call) {
  const width = widthOf(entry.result);
  for (const [i, bits] of call.bits.entries()) machine.set(`x${i}`, bits);
  machine.set("x5", BigInt.asUintN(64, BigInt(call.integer)));
  machine.set("x6", BigInt(call.boolean));
  machine.set("x7", BigInt(ROUNDINGS.indexOf(call.enumeration)));
  machine.set("fpcr", BigInt(call.fpcr));
  machine.set("fpmr", call.fpmr);
  machine.set("fpsr", BigInt(QC));
  const outcome = machine.step(TUNED.indexOf(entry));
  if (outcome !== "ok") throw new Error(`${pageOf(entry)}: ${outcome}`);
  return { result: passed(machine.get("x8"), width), fpsr: Number(machine.get("fpsr")) };
}
