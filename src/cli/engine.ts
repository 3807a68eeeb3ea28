import { setFlagsFromString } from "node:v8";

/** Sets a flag that makes a command faster under V8 11, as in Node 20. Later engines have other tiers, and are left alone. */
export function tuneEngine(flag: string): void {
  if (Number.parseInt(process.versions.v8, 10) <= 11) setFlagsFromString(flag);
}
