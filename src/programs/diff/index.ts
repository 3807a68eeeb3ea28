/** Finds the first instruction of a program on which QEMU and the model differ. */

import { UsageError } from "../../../runtime/outcome.js";
import { VECTOR_LENGTHS } from "../../../runtime/state/layout.js";
import { Judge } from "../../cases/index.js";
import { Findings } from "../../diff/findings.js";
import type { Known } from "../../diff/known.js";
import type { Model } from "../../model/model.js";
import { combineProfiles } from "../../model/profile.js";
import { DEFAULT_CPU } from "../../peers/harness/launch.js";
import type { LinuxPeer } from "../../peers/linux.js";
import type { Stream } from "../linux/open-file.js";
import { Process } from "../process.js";
import type { ProgramOptions } from "../types.js";
import { type Conclusion, Lockstep } from "./lockstep.js";
import { Recorder } from "./recorder.js";
import { Remote } from "./remote.js";
import { addressOptions, mayCallPrctl, startPair } from "./start.js";
import { PeerLost, Stub } from "./stub.js";

export interface ComparisonOptions extends ProgramOptions {
  readonly program: string;
  /** QEMU's program. */
  readonly qemu: string;
  /** Opens the same QEMU for single cases, which tells its profile and shrinks a finding. */
  readonly openPeer: () => Promise<LinuxPeer>;
  /** How long QEMU may go without answering. */
  readonly seconds: number;
  readonly known: Known;
  readonly shrink: boolean;
  readonly streams: readonly Stream[];
  readonly signal: AbortSignal;
  readonly onNote: (note: string) => void;
  readonly onProgress: (instructions: number) => void;
}

export interface Comparison {
  readonly conclusion: Conclusion;
  readonly findings: Findings;
  readonly process: Process;
  /** The peer's name. */
  readonly peer: string;
  readonly systemCalls: number;
}

export async function compareProgram(model: Model, options: ComparisonOptions): Promise<Comparison> {
  const { qemu, seconds, signal, program } = options;
  // A bad program is refused before QEMU is looked for.
  const { elf, machine } = new Process(model, options, options);
  const peer = await options.openPeer();
  let stub: Stub | undefined;
  let process: Process | undefined;
  try {
    let profile = combineProfiles(peer.profile, options.profile ?? {});
    let cpu = peer.target.cpu ?? DEFAULT_CPU;
    // The stub sends all of ZA at the longest length that the processor has, so it gets none that can't be used.
    if (peer.profile.svl?.includes(machine.svl) && !/sme\d/.test(cpu) && !mayCallPrctl(elf)) {
      const svl = VECTOR_LENGTHS.filter((bits) => bits <= machine.svl);
      cpu += svl.map((bits) => `,sme${bits}=on`).join("");
      profile = { ...profile, svl: (profile.svl ?? svl).filter((bits) => svl.includes(bits)) };
    }
    const recorder = new Recorder();
    process = new Process(model, { ...options, svl: machine.svl, profile }, { ...options, tracer: recorder.tracer });
    const judge = new Judge(model, profile);
    process.machine.chooser = judge.chooser;
    const findings = new Findings(model, { known: options.known, profile, other: "peer", judge });
    stub = await Stub.start({ qemu, options: ["-cpu", cpu, ...addressOptions(elf)], program, seconds });
    const lockstep = new Lockstep(await startPair(process, await Remote.open(stub), recorder), judge, findings);
    const conclusion = await lockstep.run(signal, options.onProgress);
    stub.close();
    if (conclusion.kind === "differs" && options.shrink) await findings.shrink(peer, signal);
    return { conclusion, findings, process, peer: peer.name, systemCalls: lockstep.calls };
  } catch (thrown) {
    if (!(thrown instanceof PeerLost)) throw thrown;
    throw new UsageError(`QEMU did not start the program: ${thrown.cause}: ${thrown.detail}`);
  } finally {
    process?.kernel.files.closeAll();
    stub?.close();
    peer.close();
  }
}
