/** Which keys of a case are its own, which are labels, and which are slips that would leave a part of it unread. */

import { quoted } from "../../common/text/errors.js";
import { nearest } from "../../common/text/nearest.js";
import { registerNamed } from "../../runtime/state/layout.js";
import { bad, isObject } from "./values.js";

/** The keys that are not labels, or not always. */
export const KEYS: ReadonlySet<string> = new Set([
  "word",
  "asm",
  "svl",
  "vl",
  "without",
  "initial",
  "outcome",
  "final",
]);

/** Those that the commands write. */
const USUAL_LABELS: ReadonlySet<string> = new Set(["name", "encoding", "detail", "choices", "cause"]);
const STATE_NAME = /^(mem|w(sp|[12]?\d|30)|v([12]?\d|3[01])|pn(\d|1[0-5])|za(\[\d+\])?)$/;
const LONGEST_SLIP = 20;

/** A copy in which the format's own keys are in lower case, and left out if they are null. */
export function standardKeys(value: Record<string, unknown>): Record<string, unknown> {
  if (hasStandardKeys(value)) return { ...value };
  const fields = new Map<string, unknown>();
  for (const [given, field] of Object.entries(value)) {
    const plain = given.trim().toLowerCase();
    const key = KEYS.has(plain) ? plain : given;
    if (fields.has(key)) bad(`${quoted(key)} is given twice`);
    if (field !== null || !KEYS.has(key)) fields.set(key, field);
  }
  return Object.fromEntries(fields);
}

function hasStandardKeys(value: Record<string, unknown>): boolean {
  for (const key in value) if (KEYS.has(key) ? value[key] === null : KEYS.has(key.trim().toLowerCase())) return false;
  return true;
}

function namesState(key: string): boolean {
  const plain = key.trim().toLowerCase();
  return registerNamed(plain) !== undefined || STATE_NAME.test(plain);
}

/** It is a letter or two from the key, or is that cut short, or has "state" added. */
function isSlipOf(label: string, key: string): boolean {
  const plain = label.toLowerCase().replace(/[^a-z\d]|states?$/g, "");
  if (plain.length > LONGEST_SLIP || plain.length < 2) return false;
  const isCut = key === "initial" && plain.length >= 4 && key.startsWith(plain);
  return plain === key || nearest(key, [plain]) !== undefined || isCut;
}

/** Whether a key is a label in any case at all. */
export function isAlwaysLabel(key: string): boolean {
  return USUAL_LABELS.has(key) || !(namesState(key) || [...KEYS].some((own) => isSlipOf(key, own)));
}

/** Refuses a label that is a register, or that stands in for one of `wanted` which `fields` lacks. */
export function checkLabels(fields: Record<string, unknown>, wanted: Iterable<string> = KEYS): void {
  for (const label in fields) {
    if (KEYS.has(label) || USUAL_LABELS.has(label)) continue;
    const isMissing = (key: string): boolean => !(key in fields) && !(key === "asm" && "word" in fields);
    const meant = [...wanted].find((key) => isMissing(key) && isSlipOf(label, key));
    if (namesState(label)) bad(`${quoted(label)} is part of the state, so it goes inside "initial" or "final"`);
    if (meant) bad(`unknown key ${quoted(label)}: did you mean "${meant}"?`);
  }
  if (fields.outcome === undefined || fields.final !== undefined) return;
  for (const [label, value] of Object.entries(fields)) {
    const names = !KEYS.has(label) && isObject(value) ? Object.keys(value) : [];
    if (names.length === 0 || !names.every(namesState)) continue;
    bad(`${quoted(label)} holds registers, and there is no "final": name it "final", or add "final":{}`);
  }
}
