/** Lines on the standard streams, with blocking calls: a turn of the event loop would cost more than a step. */
import { readSync, writeSync } from "node:fs";

/** The longest request, in bytes. */
export const MAX_REQUEST_BYTES: number = 1 << 24;

const NEWLINE = 10;
const NAP = new Int32Array(new SharedArrayBuffer(4));

/** Answers each line of standard input, until that ends or nobody reads the answers. */
export function answerLines(answer: (line: string, refusal?: string) => string | undefined): void {
  const chunk = Buffer.allocUnsafe(1 << 16);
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
    const size = patiently(() => readSync(0, chunk, 0, chunk.length, null));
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
