const REDRAW_MS = 100;
const BAR_WIDTH = 24;

/** A progress bar on standard error. It shows only on a terminal. */
export class Progress {
  private readonly enabled = process.stderr.isTTY && process.env.TERM !== "dumb";
  private drawnAt = performance.now();
  private showing = false;

  constructor(private readonly label: string) {}

  /** With no `total`, only the count is shown. */
  update(done: number, total?: number, note = ""): void {
    if (!this.enabled || performance.now() - this.drawnAt < REDRAW_MS) return;
    const filled = total ? Math.min(BAR_WIDTH, Math.floor((done / total) * BAR_WIDTH)) : 0;
    const amount = total ? `[${"#".repeat(filled).padEnd(BAR_WIDTH, ".")}] ${done}/${total}` : done;
    const line = `${this.label} ${amount} ${note}`.replace(/\p{Cc}/gu, " ");
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    this.drawnAt = performance.now();
    this.showing = true;
  }

  /** Erases the bar: before other output, and at the end. */
  clear(): void {
    if (this.showing) process.stderr.write("\r\x1b[K");
    this.showing = false;
  }
}
