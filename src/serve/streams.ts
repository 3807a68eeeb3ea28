/** Lines on the standard streams, with blocking calls: a turn of the event loop would cost more than a step. */
import { fstatSync, readSync, writeSync } from "node:fs";

/** The longest request, in bytes. */
export const MAX_REQUEST_BYTES: number = 1 << 24;

const NEWLINE = 10;
const POLL_MILLISECONDS = 0.2;
/** The most by which a poll is put off, and how much that grows when it comes too soon, and shrinks otherwise. */
const DELAY_MILLISECONDS = { longest: 0.01, up: 0.0005, down: 0.00001 };
/** In reads. */
const LONGEST_REST = 1000;
const NAP = new Int32Array(new SharedArrayBuffer(4));

/** Answers each line of standard input, until that ends or nobody reads the answers. */
export function answerLines(answer: (line: string, refusal?: string) => string | undefined): void {
  const chunk = Buffer.allocUnsafe(1 << 16);
  const input = new Input();
  let pending: Buffer[] = [];
  let length = 0;
  const answerUpTo = (start: number, end: number): string | undefined => {
    const [parts, total] = [pending, length + end - start];
    [pending, length] = [[], 0];
    if (total > MAX_REQUEST_BYTES) {
      return answer(parts[0].toString(), `error the request is longer than the limit of ${MAX_REQUEST_BYTES} bytes`);
    }
    if (parts.length === 0) return answer(chunk.toString("utf8", start, end));
    return answer(Buffer.concat([...parts, chunk.subarray(start, end)]).toString());
  };
  for (;;) {
    const size = input.read(chunk);
    if (size === 0) break;
    let start = 0;
    for (
      let end = chunk.indexOf(NEWLINE);
      end >= 0 && end < size;
      end = start < size ? chunk.indexOf(NEWLINE, start) : -1
    ) {
      if (!send(answerUpTo(start, end))) return;
      start = end + 1;
    }
    length += size - start;
    if (start < size && length <= MAX_REQUEST_BYTES) pending.push(Buffer.from(chunk.subarray(start, size)));
  }
  if (length > 0) send(answerUpTo(0, 0));
}

/**
 * Waking a process that sleeps takes longer than a step, so this polls for a moment first. When that finds nothing, as
 * with a slow client or too few cores, it is tried less and less often.
 */
class Input {
  private readonly handle: { setBlocking?(isOn: boolean): void } | undefined;
  private isBlocking: boolean | undefined;
  private rest = 0;
  private nextRest = 0;
  private delay = 0;

  constructor() {
    const stats = fstatSync(0);
    const canPoll = process.platform !== "win32" && (stats.isFIFO() || stats.isSocket());
    this.handle = canPoll ? Reflect.get(process.stdin, "_handle") : undefined;
  }

  read(chunk: Buffer): number {
    if (this.handle?.setBlocking && --this.rest < 0) {
      const size = this.poll(chunk);
      this.rest = this.nextRest = size === undefined ? Math.min(2 * this.nextRest + 1, LONGEST_REST) : 0;
      if (size !== undefined) return size;
    }
    this.setBlocking(true);
    return patiently(() => readSync(0, chunk, 0, chunk.length, null));
  }

  /** A read that finds nothing throws, which costs more than a step, so the first is put off until it seldom does. */
  private poll(chunk: Buffer): number | undefined {
    this.setBlocking(false);
    const start = performance.now();
    while (performance.now() < start + this.delay);
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    let size: number | undefined;
    let reads = 0;
    for (; size === undefined && performance.now() < start + POLL_MILLISECONDS; reads++) {
      try {
        size = readSync(0, chunk, 0, chunk.length, null);
      } catch {
        // Nothing has come yet. Any other failure recurs in the blocking read.
      }
    }
    Error.stackTraceLimit = stackTraceLimit;
    const { longest, up, down } = DELAY_MILLISECONDS;
    this.delay = reads > 1 ? Math.min(this.delay + up, longest) : Math.max(this.delay - down, 0);
    return size;
  }

  private setBlocking(isOn: boolean): void {
    if (this.isBlocking !== isOn) this.handle?.setBlocking?.(isOn);
    this.isBlocking = isOn;
  }
}

/** Says whether the reader is still there. */
function send(reply: string | undefined): boolean {
  if (reply === undefined) return true;
  const bytes = Buffer.from(`${reply}\n`);
  for (let done = 0, wrote = 0; done < bytes.length; done += wrote) {
    wrote = patiently(() => writeSync(1, bytes, done));
    if (wrote === 0) return false;
  }
  return true;
}

/** Waits for a stream that does not block. Gives 0 once the other end has gone. */
function patiently(transfer: () => number): number {
  for (let tries = 0; ; tries++) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EOF" || code === "EPIPE" || code === "ECONNRESET") return 0;
      if (code !== "EAGAIN" && code !== "EINTR") throw error;
      Atomics.wait(NAP, 0, 0, Math.min(0.05 * tries, 20));
    }
  }
}
