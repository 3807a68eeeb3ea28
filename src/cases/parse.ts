import { formatWord } from "../../common/assembly/word.js";
import { VECTOR_LENGTHS } from "../../runtime/state/layout.js";
import type { Model } from "../model/model.js";
import { lengthsOf, type Profile } from "../model/profile.js";
import { type Described, readFeatures } from "../model/settings.js";
import { type Case, initialValue, OUTCOMES, type Result } from "./case.js";
import { Numeral, parseJson, stringifyJson } from "./json.js";
import { checkLabels, standardKeys } from "./keys.js";
import { bad, checkMapped, fits, isObject, readNumber, readState, shown } from "./values.js";

/** What reading a case needs of a model. */
export type CaseContext = Pick<Model, "assemble"> & Described & { readonly profile?: Profile };

/** For reading the cases of a device: its profile gives the vector lengths that a case does not. */
export function contextOf(model: CaseContext, profile: Profile): CaseContext {
  return { assemble: (line) => model.assemble(line), info: model.info, profile };
}

/** One case from its JSON text. Throws InputError, or AssemblyError for a bad `asm`. */
export function parseCase(text: string, model: CaseContext): Case {
  return validateCase(parseJson(text), model);
}

/** A case as one line of JSON, with no newline. */
export function formatCase(testCase: Case): string {
  return stringifyJson(testCase);
}

const WORD = /^0x[0-9a-f]{8}$/;

/** Checks a case that is already an object, and gives it back in the standard spelling. */
export function validateCase(value: unknown, model: CaseContext): Case {
  if (!isObject(value)) bad(`a case is a JSON object, not ${shown(value)}`);
  const fields = standardKeys(value);
  checkLabels(fields);
  if (typeof fields.word !== "string" || !WORD.test(fields.word)) fields.word = formatWord(readWord(fields, model));
  if (fields.svl !== undefined) fields.svl = readLength(fields.svl, "svl");
  if (fields.vl !== undefined) fields.vl = readLength(fields.vl, "vl");
  const { svl, vl } = lengthsOf(model.profile ?? {}, fields as Partial<Case>);
  fields.svl = svl;
  if (vl !== svl) fields.vl = vl;
  if (fields.without !== undefined) fields.without = readFeatures(fields.without, model);
  const testCase = fields as Case;
  fields.initial = readState(fields.initial, "initial", testCase, "0x3");
  if (fields.outcome !== undefined) fields.outcome = readOutcome(fields.outcome);
  if (fields.final !== undefined) fields.final = readFinal(fields.final, testCase);
  return testCase;
}

/** Checks the result that another program gave for a valid case. Its labels are ignored. */
export function validateResult(value: unknown, testCase: Case): Result {
  if (!isObject(value)) bad(`a result is a JSON object, not ${shown(value)}`);
  const fields = standardKeys(value);
  checkLabels(fields, ["outcome", "final"]);
  const { outcome, detail, final } = fields;
  return {
    outcome: readOutcome(outcome ?? bad('"outcome" is missing')),
    ...(typeof detail === "string" && { detail }),
    final: readFinal(final, testCase),
  };
}

function readWord({ word, asm }: Record<string, unknown>, model: CaseContext): number {
  if (word === undefined) {
    return typeof asm === "string" ? model.assemble(asm) : bad('the case has no instruction: give "word" or "asm"');
  }
  const text = readNumber(word, "word");
  return fits(text, 32) ? Number(text) : bad(`word: ${shown(word)} is wider than 32 bits`);
}

function readLength(value: unknown, key: string): number {
  const text = value instanceof Numeral ? value.text : value;
  const bits = typeof text === "string" ? Number(text.replaceAll("_", "")) : text;
  if (typeof bits === "number" && VECTOR_LENGTHS.includes(bits)) return bits;
  return bad(`illegal vector length: ${key} is ${shown(value)}, and must be one of ${VECTOR_LENGTHS.join(", ")}`);
}

function readOutcome(value: unknown): Result["outcome"] {
  const plain = typeof value === "string" ? value.trim().toLowerCase() : value;
  const outcome = OUTCOMES.find((known) => known === plain);
  return outcome ?? bad(`outcome: ${shown(value)} is none of ${OUTCOMES.join(", ")}`);
}

function readFinal(value: unknown, testCase: Case): Result["final"] {
  const final = readState(value, "final", testCase, initialValue(testCase, "svcr"));
  if (final.mem) checkMapped(final.mem, testCase.initial.mem);
  return final;
}
