/** The options that say how a program is run, which `exec` and `diff --program` share. */
import { quoted } from "../../common/text/errors.js";
import { UsageError } from "../../runtime/outcome.js";
import type { ProgramOptions } from "../programs/types.js";
import { integerOption, type Values } from "./command.js";

export const PROGRAM_OPTIONS = {
  vl: { value: "BITS", help: "The program's vector length outside streaming mode (default: as --svl)" },
  env: { value: "NAME=VALUE", multiple: true, help: "Give the program this variable; NAME alone passes yours on" },
  dir: { value: "DIR", help: "Let the program read and write the files under DIR, where it starts" },
  limit: { value: "N", help: "End the program after N instructions" },
  memory: { value: "MIB", help: "The most memory that the program may map (default 2048)" },
} as const;

export function programOptionsOf(
  options: Values<typeof PROGRAM_OPTIONS> & { readonly svl?: string; readonly seed?: string },
): Omit<ProgramOptions, "program"> {
  const number = (name: "svl" | "vl" | "seed" | "limit" | "memory", min = 0): number | undefined =>
    options[name] === undefined ? undefined : integerOption(name, options[name], min);
  return {
    svl: number("svl"),
    vl: number("vl"),
    seed: number("seed"),
    limit: number("limit", 1),
    memory: number("memory", 1),
    dir: options.dir,
    env: Object.fromEntries(options.env.map(variableOf)),
  };
}

function variableOf(text: string): [name: string, value: string] {
  const [name, ...value] = text.split("=");
  if (name !== "" && value.length > 0) return [name, value.join("=")];
  const own = Object.hasOwn(process.env, name) ? process.env[name] : undefined;
  if (own !== undefined) return [name, own];
  throw new UsageError(`--env takes NAME=VALUE, or the name of a variable that is set, not ${quoted(text)}`);
}
