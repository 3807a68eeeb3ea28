/** A profile describes one device: the features that it lacks, its vector lengths, and its answers to open choices. */

import { InputError, quoted } from "../../common/text/errors.js";
import { nearest } from "../../common/text/nearest.js";
import type { Answer } from "../../runtime/choices.js";
import { withDependants } from "../../runtime/features.js";
import type { MachineOptions } from "../../runtime/machine.js";
import { UsageError } from "../../runtime/outcome.js";
import { type Described, readAnswers, readFeatures, readLengths } from "./settings.js";

/** Plain JSON. What it does not say is left open: `{}` is a device with every feature, at any vector length. */
export interface Profile {
  readonly name?: string;
  readonly without?: readonly string[];
  /** The streaming vector lengths that it has, in bits. The first is the default. */
  readonly svl?: readonly number[];
  /** The same outside streaming mode. */
  readonly vl?: readonly number[];
  readonly choices?: Readonly<Record<string, Answer>>;
}

/** What a case or a command asks of a device. */
export interface Setting {
  readonly svl?: number;
  readonly vl?: number;
  /** Features to switch off besides the profile's. */
  readonly without?: readonly string[];
}

const KEYS = ["name", "description", "without", "svl", "vl", "choices"];

/** Checks a profile, and gives it back in the standard spelling. Throws InputError. */
export function validateProfile(value: unknown, model: Described): Profile {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new InputError('a profile is a JSON object, such as {"without":["FEAT_SVE"],"svl":[512]}');
  }
  const fields = new Map<string, unknown>();
  for (const [given, field] of Object.entries(value)) {
    const key = given.trim().toLowerCase();
    if (!KEYS.includes(key)) {
      const near = nearest(key, KEYS);
      const hint = near ? `did you mean "${near}"?` : `a profile has ${KEYS.join(", ")}`;
      throw new InputError(`unknown key ${quoted(given)}: ${hint}`);
    }
    if (fields.has(key)) throw new InputError(`"${key}" is given twice`);
    fields.set(key, field ?? undefined);
  }
  const { name, without, svl, vl, choices } = Object.fromEntries(fields);
  return {
    ...(typeof name === "string" && { name }),
    ...(without !== undefined && { without: readFeatures(without, model) }),
    ...(svl !== undefined && { svl: readLengths(svl, "svl") }),
    ...(vl !== undefined && { vl: readLengths(vl, "vl") }),
    ...(choices !== undefined && { choices: readAnswers(choices, model) }),
  };
}

/** The model's features that are off: those of the profile, those of `more`, and all that need them. */
export function featuresOff({ info }: Described, profile: Profile, more: readonly string[] = []): string[] {
  const off = withDependants([...(profile.without ?? []), ...more]);
  return off.filter((feature) => info.features.includes(feature));
}

/** The vector lengths of a setting, with the device's in place of those that it does not give. */
export function lengthsOf(profile: Profile, setting: Setting): { svl: number; vl: number } {
  const svl = setting.svl ?? profile.svl?.[0] ?? 128;
  return { svl, vl: setting.vl ?? (profile.vl?.includes(svl) === false ? profile.vl[0] : svl) };
}

/** Says which vector length of the setting the device lacks, if any. */
export function lackedLength(profile: Profile, setting: Setting): string | undefined {
  const lengths = lengthsOf(profile, setting);
  const key = (["svl", "vl"] as const).find((name) => profile[name]?.includes(lengths[name]) === false);
  return key && `${key} is ${lengths[key]}, and the profile's device has only ${profile[key]?.join(", ")}`;
}

function longest(choice: string, lengths: readonly number[] | undefined): Record<string, Answer> {
  return lengths ? { [choice]: Math.log2(Math.max(...lengths)) } : {};
}

/** The options of a machine that is this device. Throws a UsageError for a vector length that it lacks. */
export function machineOptions(_model: Described, profile: Profile, setting: Setting = {}): MachineOptions {
  const lacked = lackedLength(profile, setting);
  if (lacked) throw new UsageError(lacked);
  return {
    ...lengthsOf(profile, setting),
    without: withDependants([...(profile.without ?? []), ...(setting.without ?? [])]),
    choices: { ...longest("Log2LongestSVL", profile.svl), ...longest("Log2LongestVL", profile.vl), ...profile.choices },
  };
}

/** `over` laid on `under`: a feature is off if it is off in either, and otherwise `over` wins. */
export function combineProfiles(under: Profile, over: Profile): Profile {
  const without = [...new Set([...(under.without ?? []), ...(over.without ?? [])])];
  const choices = { ...under.choices, ...over.choices };
  const { without: _without, choices: _choices, ...rest } = { ...under, ...over };
  return {
    ...rest,
    ...(without.length > 0 && { without }),
    ...(Object.keys(choices).length > 0 && { choices }),
  };
}
