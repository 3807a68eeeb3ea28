/** Reads the features, vector lengths and answers that a case or a profile gives. */

import { InputError, printable, quoted } from "../../common/text/errors.js";
import { nearest } from "../../common/text/nearest.js";
import { type Answer, CHOICES, defaultChoice } from "../../runtime/choices.js";
import type { ModelInfo } from "../../runtime/definition.js";
import { allFeatures, isFeature } from "../../runtime/features.js";
import { VECTOR_LENGTHS } from "../../runtime/state/layout.js";

/** What reading them needs of a model. */
export interface Described {
  readonly info: Pick<ModelInfo, "features" | "choices" | "whole">;
}

function shown(value: unknown): string {
  return typeof value === "string" ? quoted(value) : printable(String(JSON.stringify(value)).slice(0, 60));
}

/** Feature names in any letter case. One that the model never tests is taken too: others may need it. */
export function readFeatures(value: unknown, { info: { features } }: Described): string[] {
  if (!Array.isArray(value)) {
    throw new InputError(`without: expected an array of feature names, found ${shown(value)}`);
  }
  return value.map((name: unknown) => {
    if (typeof name === "string" && (features.includes(name) || isFeature(name))) return name;
    const known = [...features, ...allFeatures()];
    const upper = typeof name === "string" ? name.trim().toUpperCase() : "";
    const feature = known.find((candidate) => candidate.toUpperCase() === upper);
    if (feature) return feature;
    const near = known.find((other) => other.toUpperCase() === `FEAT_${upper}`) ?? nearest(upper, known);
    const listed =
      features.length > 0 && features.length <= 20 && `: this model's features include ${features.join(", ")}`;
    throw new InputError(`without: unknown feature ${shown(name)}${near ? `: did you mean ${near}?` : listed || ""}`);
  });
}

export function readLengths(value: unknown, key: string): number[] {
  const lengths: unknown[] = [value].flat();
  if (lengths.length === 0) throw new InputError(`${key}: a device has at least one vector length`);
  const illegal = lengths.findIndex((bits) => !VECTOR_LENGTHS.includes(bits as number));
  if (illegal < 0) return [...new Set(lengths as number[])];
  throw new InputError(
    `illegal vector length: ${key} has ${shown(lengths[illegal])}, and must be one of ${VECTOR_LENGTHS.join(", ")}`,
  );
}

export function readAnswers(value: unknown, { info }: Described): Record<string, Answer> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new InputError(`choices: expected an object of names and answers, found ${shown(value)}`);
  }
  const names = [...Object.keys(CHOICES), ...(info.choices ?? []).map(({ name }) => name)];
  for (const [name, answer] of Object.entries(value)) {
    const usual = defaultChoice(name);
    if (usual?.fixed) throw new InputError(`choices: ${quoted(name)} is fixed in this model`);
    if (!names.includes(name)) {
      const stem = (text: string): string => text.replace(/^Unpredictable_/i, "");
      const nearStem = nearest(stem(name), names.map(stem));
      const near = names.find((other) => stem(other) === stem(name) || stem(other) === nearStem);
      const hint = near ? `: did you mean ${quoted(near)}?` : "";
      // The same profile serves a part of a release, and a model that does not list its questions may ask any.
      const mayBeAsked = !info.choices || (!info.whole && name.startsWith("Unpredictable_"));
      if (near || !mayBeAsked) throw new InputError(`choices: unknown choice ${quoted(name)}${hint}`);
    }
    const asked = info.choices?.find((choice) => choice.name === name);
    const isBoolean = asked ? !asked.isInteger : typeof usual?.value === "boolean";
    const options: readonly Answer[] | undefined = asked?.options ?? (isBoolean ? [true, false] : undefined);
    const isAnswer = Number.isSafeInteger(answer) || (!asked && ["boolean", "string"].includes(typeof answer));
    if (options ? options.includes(answer) : isAnswer) continue;
    const wanted =
      options?.map((option) => JSON.stringify(option)).join(" or ") ??
      (asked ? "an integer" : "true, false, a name or an integer");
    throw new InputError(`choices: ${quoted(name)} takes ${wanted}, not ${shown(answer)}`);
  }
  return { ...value };
}
