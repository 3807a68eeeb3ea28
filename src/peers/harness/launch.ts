/** Finds QEMU and starts the harness, here or through a prefix such as `ssh board`. */
import { inflateSync } from "node:zlib";
import { UsageError } from "../../../runtime/outcome.js";
import { describeStatus, type Ending, PeerProcess, shellQuote } from "../process.js";
import { IMAGE } from "./image.js";

export interface Target {
  /** QEMU's program. Without one, the harness runs on the machine itself. */
  readonly qemu?: string;
  /** QEMU's `-cpu`; by default `max`. */
  readonly cpu?: string;
  /** A command that runs its arguments elsewhere, passing standard input and output through. */
  readonly via?: string;
}

export const DEFAULT_QEMU = "qemu-aarch64";
export const DEFAULT_CPU = "max";
/** The time allowed for a connection and a start, whatever the time allowed for a case. */
export const START_SECONDS = 60;
const OLDEST_QEMU = [10, 1] as const;
const GET_QEMU = `SME2 needs QEMU ${OLDEST_QEMU.join(".")} or later in user mode (the package qemu-user): put qemu-aarch64 on PATH, or name it with --qemu FILE`;

/**
 * The script goes to a shell's standard input, never into arguments: `ssh` would parse those a second time, and
 * `docker exec` would not, so no one quoting could suit both. The braces make the shell read all of it before it acts.
 */
function runScript({ via }: Target, lines: readonly string[]): PeerProcess {
  const shell = new PeerProcess(via === undefined ? "sh" : `${via} sh`);
  shell.write(`{\n${lines.join("\n")}\nexit\n}\n`);
  return shell;
}

export function describeFailedStart({ via }: Target, what: string, ending: Ending, stderr: string): string {
  const how =
    ending.kind === "exited"
      ? describeStatus(ending.status)
      : ending.kind === "rejected"
        ? `it printed ${ending.message}`
        : "no answer";
  return `could not start ${what}${via === undefined ? "" : ` through \`${via}\``} (${how})${stderr && `: ${stderr}`}`;
}

/** Such as `11.1.4`. Throws a UsageError if QEMU is absent or too old. */
export async function qemuVersion(target: Target & { qemu: string }, signal: AbortSignal): Promise<string> {
  const { qemu, via } = target;
  const shell = runScript(target, [
    `command -v ${shellQuote(qemu)} >/dev/null || { echo absent; exit; }`,
    `${shellQuote(qemu)} --version </dev/null`,
  ]);
  let output = "";
  const take = (chunk: Buffer): "done" | "waiting" => {
    output += chunk.toString();
    return output.length > 4096 ? "done" : "waiting";
  };
  const ending = await shell.read(take, START_SECONDS, signal);
  shell.stop();
  const where = via === undefined ? "" : ` through \`${via}\``;
  if (output.trim() === "absent") throw new UsageError(`${qemu} was not found${where}. ${GET_QEMU}`);
  if (output === "") throw new UsageError(describeFailedStart(target, qemu, ending, shell.stderr));
  const match = /qemu-aarch64\S* version ((\d+)\.(\d+)[.\d]*)/.exec(output);
  if (!match) {
    const said = JSON.stringify(output.split("\n", 1)[0].slice(0, 80));
    throw new UsageError(`${qemu} is not qemu-aarch64: its --version says ${said}. ${GET_QEMU}`);
  }
  const tooOld = (Number(match[2]) - OLDEST_QEMU[0] || Number(match[3]) - OLDEST_QEMU[1]) < 0;
  if (tooOld) throw new UsageError(`${qemu} is version ${match[1]}, which is too old. ${GET_QEMU}`);
  return match[1];
}

/** Writes the harness to a temporary file on the target, and runs it on the shell's standard input and output. */
export function launchHarness(target: Target): PeerProcess {
  const image = inflateSync(Buffer.from(IMAGE, "base64"));
  const octal = Array.from(image, (byte) => `\\${byte.toString(8)}`).join("");
  const emulator =
    target.qemu === undefined ? "" : `${shellQuote(target.qemu)} -cpu ${shellQuote(target.cpu ?? DEFAULT_CPU)} `;
  return runScript(target, [
    "file=$(mktemp) || exit",
    `trap 'rm -f "$file"' EXIT`,
    "ulimit -c 0",
    `printf '${octal}' >"$file" && chmod +x "$file" && ${emulator}"$file" "$file"`,
  ]);
}
