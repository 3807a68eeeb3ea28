import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { constants } from "node:os";

const STDERR_KEPT = 2000;
const MAX_DELAY_MS = 2 ** 31 - 1;

/** Why a wait for a process's output ended. */
export type Ending =
  | { readonly kind: "done" | "silent" | "interrupted" }
  | { readonly kind: "rejected"; readonly message: string }
  | { readonly kind: "exited"; readonly status: number };

/** One word for `sh`, whatever characters it holds. */
export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** A status as a shell gives it, in words. */
export function describeStatus(status: number): string {
  const signal = Object.entries(constants.signals).find(([, number]) => number === status - 128);
  return signal ? signal[0] : `exit status ${status}`;
}

/** A shell command in a process group of its own, so that whatever it starts can be stopped with it. */
export class PeerProcess {
  private readonly child: ChildProcessWithoutNullStreams;
  private errors = "";
  private spokeUnasked = false;
  private status: number | undefined;
  private listener: { data(chunk: Buffer): void; end(ending: Ending): void } | undefined;

  constructor(command: string) {
    this.child = spawn(command, { shell: true, detached: process.platform !== "win32" });
    // A peer may stop reading at any time. Its exit status tells why.
    this.child.stdin.on("error", () => {});
    this.child.stdout.on("data", (chunk: Buffer) => {
      if (this.listener) this.listener.data(chunk);
      else this.spokeUnasked = true;
    });
    this.child.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.errors = (this.errors + text).slice(-STDERR_KEPT);
    });
    this.child.on("error", (error) => {
      this.errors = error.message;
      this.exited(127);
    });
    this.child.on("close", (code, signal) => this.exited(code ?? 128 + (signal ? constants.signals[signal] : 0)));
  }

  /** The end of what it has written to standard error. */
  get stderr(): string {
    return this.errors.trim();
  }

  /** Whether it is still running, and has printed nothing that nobody was waiting for. */
  get isInStep(): boolean {
    return this.status === undefined && !this.spokeUnasked;
  }

  write(data: Uint8Array | string): void {
    this.child.stdin.write(data);
  }

  endInput(): void {
    this.child.stdin.end();
  }

  /**
   * Hands output to `take` until it has all it wants or throws, the process exits, or `take` reports no progress for
   * `seconds`. It has `grace` seconds more for its first progress.
   */
  read(
    take: (chunk: Buffer) => "done" | "progress" | "waiting",
    seconds: number,
    signal: AbortSignal,
    grace = 0,
  ): Promise<Ending> {
    if (signal.aborted) return Promise.resolve({ kind: "interrupted" });
    if (this.status !== undefined) return Promise.resolve({ kind: "exited", status: this.status });
    return new Promise((resolve) => {
      let progressed = false;
      // The verdict waits a turn, so that output which came while this thread was busy is read first.
      const expire = (): void => {
        progressed = false;
        setImmediate(() => progressed || end({ kind: "silent" }));
      };
      let timer = setTimeout(expire, Math.min((seconds + grace) * 1000, MAX_DELAY_MS));
      const interrupt = (): void => end({ kind: "interrupted" });
      const end = (ending: Ending): void => {
        clearTimeout(timer);
        signal.removeEventListener("abort", interrupt);
        if (this.listener?.end === end) this.listener = undefined;
        resolve(ending);
      };
      const data = (chunk: Buffer): void => {
        try {
          const step = take(chunk);
          if (step === "done") end({ kind: "done" });
          if (step !== "progress") return;
          progressed = true;
          clearTimeout(timer);
          timer = setTimeout(expire, seconds * 1000);
        } catch (error) {
          end({ kind: "rejected", message: (error as Error).message });
        }
      };
      signal.addEventListener("abort", interrupt);
      this.listener = { data, end };
    });
  }

  stop(): void {
    const { pid, stdin, stdout, stderr } = this.child;
    for (const stream of [stdin, stdout, stderr]) stream.destroy();
    if (pid === undefined || this.status !== undefined) return;
    try {
      process.kill(process.platform === "win32" ? pid : -pid, "SIGKILL");
    } catch {
      // It has already gone.
    }
  }

  private exited(status: number): void {
    this.status ??= status;
    this.listener?.end({ kind: "exited", status: this.status });
  }
}
