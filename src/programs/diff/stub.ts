/** Starts QEMU on a program, stopped at its first instruction, and speaks GDB's remote protocol to it. */
import { type ChildProcess, spawn } from "node:child_process";
import { chmodSync, copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { connect, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { UsageError } from "../../../runtime/outcome.js";
import { START_SECONDS } from "../../peers/harness/launch.js";
import { HUNG } from "../../peers/index.js";
import { describeStatus } from "../../peers/process.js";
import { pause } from "../streams.js";

/**
 * QEMU reads 256 bytes at a time, and after each reply takes one more byte as its acknowledgement. With this after each
 * packet, many can be sent at once: no read holds the ends of two, and the byte after a read is always a `+`.
 */
const PADDING = "+".repeat(257);
const MAX_SOCKET_PATH = 100;
const MAX_STDERR = 2000;
/** Waking for each reply would cost more than the reply. QEMU fills the socket in about twice this many milliseconds. */
const GATHERING = 0.5;
const WORTH_GATHERING = 100;

/** QEMU has crashed or hung. */
export class PeerLost {
  constructor(
    readonly cause: string,
    readonly detail: string,
    /** Those that came first. */
    readonly replies: readonly string[],
  ) {}
}

export interface Launch {
  readonly qemu: string;
  readonly options: readonly string[];
  readonly program: string;
  /** How long it may go without answering. */
  readonly seconds: number;
}

function framed(packet: string): string {
  let sum = 0;
  for (let index = 0; index < packet.length; index++) sum += packet.charCodeAt(index);
  return `$${packet}#${(sum & 0xff).toString(16).padStart(2, "0")}`;
}

/** A packet, ready for `send`. */
export function padded(packet: string): string {
  return framed(packet) + PADDING;
}

export class Stub {
  private socket: Socket | undefined;
  private received = "";
  private stderr = "";
  private ending: string | undefined;
  private replies: string[] = [];
  private wanted = 0;
  private wantsStop = false;
  private wake: () => void = () => {};
  private readonly kill = (): void => void this.child.kill("SIGKILL");

  private constructor(
    private readonly child: ChildProcess,
    private readonly seconds: number,
  ) {
    process.once("exit", this.kill);
    child.stderr?.on("data", (chunk: Buffer) => {
      this.stderr = (this.stderr + chunk.toString()).slice(-MAX_STDERR);
    });
    const end = (how: string): void => {
      this.ending ??= how;
      this.wake();
    };
    child.on("error", ({ message }) => end(message));
    child.on("close", (code, signal) => end(signal ?? describeStatus(code ?? 0)));
  }

  static async start({ qemu, options, program, seconds }: Launch): Promise<Stub> {
    const folder = mkdtempSync(join(tmpdir().length < MAX_SOCKET_PATH - 30 ? tmpdir() : "/tmp", "aslmodel-"));
    const [socketPath, copy] = [join(folder, "stub"), join(folder, "program")];
    let stub: Stub | undefined;
    try {
      // QEMU runs only a file that is marked executable.
      copyFileSync(program, copy);
      chmodSync(copy, 0o700);
      const command = qemu.includes("/") ? resolve(qemu) : qemu;
      const child = spawn(command, [...options, "-g", socketPath, copy], { stdio: ["ignore", "ignore", "pipe"] });
      stub = new Stub(child, seconds);
      await stub.attach(socketPath);
      return stub;
    } catch (error) {
      stub?.close();
      throw error;
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** Sends `padded` packets, and gives the `count` replies that they have. A step has none here. */
  send(packets: string, count: number): Promise<string[]> {
    return this.exchange(packets, count, false);
  }

  ask(packets: readonly string[]): Promise<string[]> {
    return this.send(packets.map(padded).join(""), packets.length);
  }

  /** Sends a packet that lets the program run, and gives the signal that stops it, by GDB's number. */
  async resume(packet: string): Promise<number> {
    // QEMU sends no stop reply if anything follows the packet.
    const [reply] = await this.exchange(framed(packet), 1, true);
    this.socket?.write("+");
    return Number.parseInt(reply.slice(1, 3), 16);
  }

  /** QEMU goes first: left without its debugger, it would run on. */
  close(): void {
    process.off("exit", this.kill);
    this.child.once("exit", () => this.socket?.destroy());
    if (this.ending !== undefined) this.socket?.destroy();
    this.child.stderr?.destroy();
    this.kill();
  }

  private async attach(path: string): Promise<void> {
    for (const until = Date.now() + START_SECONDS * 1000; !this.socket; await delay(5)) {
      if (this.ending !== undefined || Date.now() > until) {
        throw new UsageError(`QEMU did not start the program (${this.ending ?? "no answer"}): ${this.stderr.trim()}`);
      }
      this.socket = await new Promise((done) => {
        const socket = connect(path, () => done(socket)).on("error", () => done(undefined));
      });
    }
    this.socket.on("close", () => this.wake());
    this.socket.on("data", (chunk: Buffer) => this.take(chunk.toString("latin1")));
  }

  private async exchange(text: string, count: number, wantsStop: boolean): Promise<string[]> {
    [this.replies, this.wanted, this.wantsStop] = [[], count, wantsStop];
    this.socket?.write(text, "latin1");
    while (this.replies.length < count) {
      const { replies, ending, seconds } = this;
      if (ending !== undefined && this.socket?.closed) {
        throw new PeerLost(`the peer crashed (${ending})`, this.stderr.trim(), replies);
      }
      const before = replies.length;
      const isLate = await new Promise<boolean>((done) => {
        const timer = setTimeout(done, seconds * 1000, true);
        this.wake = () => {
          clearTimeout(timer);
          done(false);
        };
      });
      if (isLate && replies.length === before) throw new PeerLost(HUNG, `It gave no answer for ${seconds} s.`, replies);
    }
    return this.replies;
  }

  private take(chunk: string): void {
    const text = this.received + chunk;
    let at = 0;
    for (;;) {
      const start = text.indexOf("$", at);
      const end = start < 0 ? -1 : text.indexOf("#", start);
      if (end < 0 || end + 3 > text.length) break;
      if (this.wantsStop || text[start + 1] !== "T") this.replies.push(text.slice(start + 1, end));
      at = end + 3;
    }
    this.received = text.slice(at);
    const left = this.wanted - this.replies.length;
    if (left <= 0) this.wake();
    else if (left > WORTH_GATHERING && chunk.length < 1 << 15) pause(GATHERING);
  }
}
