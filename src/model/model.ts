import { createAssembler } from "../../common/assembly/index.js";
import type { Core } from "../../runtime/core.js";
import type { EncodingInfo, LeftOut, ModelInfo } from "../../runtime/definition.js";
import type { Machine, MachineOptions } from "../../runtime/machine.js";
import type { Point } from "../../runtime/trace.js";
import { checkArgument, checkOptions } from "./arguments.js";
import { machineOptions, type Profile, validateProfile } from "./profile.js";

type Assembler = ReturnType<typeof createAssembler>;

/** A machine that is one device. Its vector lengths are by default the profile's first. */
export interface DeviceOptions extends Partial<MachineOptions> {
  readonly profile: Profile;
}

const MACHINE_OPTIONS = {
  without: "an array of strings",
  choices: "an object",
  tracer: "an object",
  profile: "an object",
} as const;

/** A generated model: its instructions, their assembly syntax, and machines that run them. */
export class Model {
  readonly info: ModelInfo;
  private loadedAssembler: Assembler | undefined;

  constructor(readonly core: Core) {
    this.info = core.info;
  }

  createMachine(options: MachineOptions | DeviceOptions): Machine {
    checkOptions<Pick<Partial<DeviceOptions>, keyof typeof MACHINE_OPTIONS>>(
      "createMachine",
      options,
      MACHINE_OPTIONS,
      false,
    );
    if (!("profile" in options && options.profile)) return this.core.createMachine(options as MachineOptions);
    const device = machineOptions(this, validateProfile(options.profile, this), options);
    return this.core.createMachine({ ...options, ...device, choices: { ...device.choices, ...options.choices } });
  }

  /** The encoding that holds `word`, if this model has one. */
  encodingOf(word: number): EncodingInfo | undefined {
    if (typeof word !== "number") checkArgument("a word", word, "a number");
    return this.core.encodingOf(word);
  }

  /** The statements and branches of the pseudocode, as a tracer's `reach` numbers them. */
  points(): readonly Point[] {
    return this.core.points();
  }

  /** The selected encodings that could not be built, each with the reason. Their words are `unknown`. */
  leftOut(): readonly LeftOut[] {
    return this.core.leftOut();
  }

  /** The word for one line of assembly. Throws AssemblyError. */
  assemble(line: string): number {
    checkArgument("a line of assembly", line, "a string");
    return this.assembler.assemble(line);
  }

  disassemble(word: number): string {
    checkArgument("a word", word, "a number");
    return this.assembler.disassemble(word);
  }

  get assembler(): Assembler {
    this.loadedAssembler ??= createAssembler(this.core);
    return this.loadedAssembler;
  }
}
