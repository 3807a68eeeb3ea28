/** What a command is. Each lives in `src/cli/NAME.ts`, as the default export of `defineCommand`. */
import { type ParseArgsConfig, parseArgs } from "node:util";
import { UsageError } from "../../runtime/outcome.js";
import type { Model } from "../model/model.js";
import type { Profile } from "../model/profile.js";

export const EXIT = { success: 0, difference: 1, badInput: 2, internalError: 70 } as const;

export interface Option {
  /** What the help calls its value, such as `DIR`. An option with none is a flag. */
  readonly value?: string;
  /** It may be given more than once. */
  readonly multiple?: true;
  readonly short?: string;
  readonly help: string;
}

export type Options = Readonly<Record<string, Option>>;

export type Values<O extends Options> = {
  readonly [Name in keyof O]: O[Name] extends { multiple: true }
    ? string[]
    : O[Name] extends { value: string }
      ? string | undefined
      : boolean;
};

export interface Command<O extends Options = Options> {
  /** What follows `aslmodel NAME` in the usage line. */
  readonly usage: string;
  readonly description: string;
  readonly options: O;
  /** The most arguments that it takes besides options; by default any number. */
  readonly maxPositionals?: number;
  /** Everything from the first such argument on is one too, whatever it looks like. */
  readonly optionsFirst?: true;
  /** The exit status for bad usage or input, if it is not the usual one. */
  readonly badInput?: number;
  /** Whole command lines. */
  readonly examples: readonly string[];
  /** Gives the exit status. For bad usage or input it throws an error with one of the names in errors.ts. */
  run(values: Values<O>, positionals: string[]): Promise<number>;
}

export function defineCommand<const O extends Options>(command: Command<O>): Command<O> {
  return command;
}

export const MODEL_OPTION = {
  value: "DIR",
  help: "Use the model that `generate` wrote to DIR, not the bundled one",
} as const;

export const PROFILE_OPTION = {
  value: "FILE",
  help: "Be the device that FILE describes: its features, vector lengths and choices",
} as const;

/** What `--model` and `--profile` name. With no profile, the device has every feature and vector length. */
export async function openDevice(options: {
  readonly model?: string;
  readonly profile?: string;
}): Promise<{ model: Model; profile: Profile }> {
  const { loadModel } = await import("../model/load.js");
  const model = await loadModel(options.model);
  if (options.profile === undefined) return { model, profile: {} };
  if (options.profile === "-") throw new UsageError("--profile takes the name of a file, not standard input");
  const { readProfile } = await import("../cases/read.js");
  return { model, profile: await readProfile(options.profile, model) };
}

/** The whole number given to `--name`. */
export function integerOption(name: string, text: string, min = 0, max: number = Number.MAX_SAFE_INTEGER): number {
  const value = /^(\d[\d_]*|0x[\da-f_]+)$/i.test(text) ? Number(text.replaceAll("_", "")) : Number.NaN;
  if (value >= min && value <= max) return value;
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new UsageError(`--${name} takes a whole number ${range}, not ${JSON.stringify(text)}`);
}

/** The items of an option that is repeated, or has commas, or both. */
export function listOption(texts: string | readonly string[] | undefined): string[] {
  return [texts ?? []]
    .flat()
    .flatMap((text) => text.split(","))
    .map((item) => item.trim())
    .filter((item) => item !== "");
}

const HELP_OPTION: Option = { short: "h", help: "Show this help" };

/** Reads a command's arguments and runs it, or prints its help. */
export async function runCommand(name: string, command: Command, args: string[]): Promise<number> {
  try {
    return await parseAndRun(name, command, args);
  } catch (error) {
    if (command.badInput === undefined) throw error;
    const { reportError } = await import("./errors.js");
    const status = reportError(error);
    return status === EXIT.badInput ? command.badInput : status;
  }
}

/** `args` with `--` before the first that is neither an option nor the value of one. */
function withOptionsEnded(args: string[], config: ParseArgsConfig["options"]): string[] {
  const { tokens } = parseArgs({ args, options: config, allowPositionals: true, strict: false, tokens: true });
  const first = tokens.find(({ kind }) => kind !== "option");
  return first?.kind === "positional" ? args.toSpliced(first.index, 0, "--") : args;
}

async function parseAndRun(name: string, command: Command, args: string[]): Promise<number> {
  const options: Options = { ...command.options, help: HELP_OPTION };
  const misused = (cause: string): UsageError => new UsageError(`${cause}\nSee \`aslmodel ${name} --help\`.`);
  const config: ParseArgsConfig["options"] = {};
  for (const [key, { value, short }] of Object.entries(options)) {
    config[key] = { type: value ? "string" : "boolean", multiple: true, ...(short && { short }) };
  }
  let parsed: ReturnType<typeof parseArgs>;
  try {
    const given = command.optionsFirst ? withOptionsEnded(args, config) : args;
    parsed = parseArgs({ args: given, options: config, allowPositionals: true });
  } catch (error) {
    throw misused((error as Error).message.replace(/\. To specify a positional.*/s, ""));
  }
  if (parsed.values.help) {
    const { commandHelp } = await import("./help.js");
    process.stdout.write(commandHelp(name, { ...command, options }));
    return EXIT.success;
  }
  const values: Record<string, unknown> = {};
  for (const [key, { value, multiple }] of Object.entries(command.options)) {
    const given = (parsed.values[key] ?? []) as unknown[];
    if (value && !multiple && given.length > 1) throw misused(`--${key} is given twice`);
    values[key] = multiple ? given : value ? given[0] : given.length > 0;
  }
  const extra = parsed.positionals.at(command.maxPositionals ?? parsed.positionals.length);
  if (extra !== undefined) throw misused(`unexpected argument ${JSON.stringify(extra)}`);
  return command.run(values as Values<Options>, parsed.positionals);
}
