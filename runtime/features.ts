/** Only machines that can exist: a feature that is off takes with it those that need it. */
import { CONDITIONAL, INDEPENDENT, REQUIREMENTS } from "./feature-list.js";

/** A feature needs one member of each of its lists. */
type Needs = ReadonlyMap<string, readonly (readonly string[])[]>;

let parsed: Needs | undefined;

function named(short: string): string {
  return `FEAT_${short}`;
}

function needs(): Needs {
  parsed ??= new Map(
    `${REQUIREMENTS} ${INDEPENDENT}`
      .trim()
      .split(/\s+/)
      .map((rule) => {
        const [feature, all] = rule.split("=");
        return [named(feature), all?.split("+").map((any) => any.split("|").map(named)) ?? []];
      }),
  );
  return parsed;
}

/** Whether the architecture has a feature of this name, even one that a given model never tests. */
export function isFeature(name: string): boolean {
  return needs().has(name);
}

export function allFeatures(): string[] {
  return [...needs().keys()];
}

/** `names`, then every feature that can't be there without them. A name that is not listed stands alone. */
export function withDependants(names: Iterable<string>): string[] {
  const off = new Set(names);
  for (let size = 0; size < off.size; ) {
    size = off.size;
    for (const [feature, all] of needs()) {
      if (all.some((any) => any.every((needed) => off.has(needed)))) off.add(feature);
    }
    // A conditional need waits for the plain ones, which may take its condition away.
    if (off.size > size) continue;
    const unmet = CONDITIONAL.map((rule) => rule.map(named)).find(
      ([feature, needed, beside]) => !off.has(feature) && off.has(needed) && !off.has(beside),
    );
    if (unmet) off.add(unmet[0]);
  }
  return [...off];
}
