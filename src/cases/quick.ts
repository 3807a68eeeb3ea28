/** The fast way in for a case that is already in the standard spelling, as nearly all are. */
import { DEFINED_BITS, registerNamed, registerWidth, VECTOR_LENGTHS } from "../../runtime/state/layout.js";
import { type Case, OUTCOMES, type State } from "./case.js";

const WORD = /^0x[0-9a-f]{8}$/;
const HEX = /^0x[0-9a-f]+$/;
const PLAIN_KEY = /^[a-z_]+$/;
const LONGEST = 1 << 20;

/** The case, exactly as `parseCase` would give it, or `undefined` if anything in it needs a closer look. */
export function quickCase(text: string): Case | undefined {
  if (text.length > LONGEST || text.includes("\\")) return undefined;
  let value: Case;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (typeof value?.word !== "string" || !WORD.test(value.word) || !VECTOR_LENGTHS.includes(value.svl))
    return undefined;
  if (value.initial === undefined) return undefined;
  // Each key has one colon. JSON.parse drops a repeated key, and then the text has more colons than the value explains.
  let colons = 0;
  for (const key in value) {
    const field = value[key];
    if (key === "initial" || key === "final") colons += registerCount(field as State, value.svl);
    else if (key === "outcome") colons += OUTCOMES.includes(field as never) ? 0 : Number.NaN;
    else if (key === "word" || key === "svl") colons += 0;
    else if (typeof field !== "string" || key === "vl" || key === "without" || !PLAIN_KEY.test(key)) return undefined;
    else colons += colonsIn(field);
    colons++;
  }
  return colons === colonsIn(text) ? value : undefined;
}

function colonsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf(":"); at >= 0; at = text.indexOf(":", at + 1)) count++;
  return count;
}

/** How many registers a state lists, or NaN unless it holds only registers with plainly valid values. */
function registerCount(state: State, svl: number): number {
  if (typeof state !== "object" || state === null || Array.isArray(state)) return Number.NaN;
  let count = 0;
  for (const name in state) {
    const value = state[name];
    const register = registerNamed(name);
    if (!register || typeof value !== "string" || !HEX.test(value)) return Number.NaN;
    const { bank, index } = register;
    if (value.length - 2 > registerWidth(bank, svl, svl) / 4) return Number.NaN;
    if (bank === "ZAvector" && index >= svl / 8) return Number.NaN;
    const defined = DEFINED_BITS[bank];
    if (defined !== undefined && BigInt(value) & ~defined) return Number.NaN;
    count++;
  }
  return count;
}
