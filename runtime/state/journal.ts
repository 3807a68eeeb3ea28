/** Above this many bytes, the engine's own routine repays the cost of calling it. */
const LONG = 256;

export function copy(to: DataView, target: number, from: DataView, source: number, count: number): void {
  if (count > LONG) {
    new Uint8Array(to.buffer, to.byteOffset + target, count).set(
      new Uint8Array(from.buffer, from.byteOffset + source, count),
    );
    return;
  }
  let at = 0;
  for (; at + 4 <= count; at += 4) to.setInt32(target + at, from.getInt32(source + at, true), true);
  for (; at < count; at++) to.setUint8(target + at, from.getUint8(source + at));
}

const NOTHING = new DataView(new ArrayBuffer(0));
/** The room for a longer journal than this is given back. */
const KEPT = 1 << 20;

/** What the running instruction has overwritten in memory. */
export class Journal {
  private readonly views: DataView[] = [];
  /** For each store, its offset and its size. */
  private readonly extents: number[] = [];
  private old = NOTHING;
  private count = 0;
  private used = 0;

  note(view: DataView, at: number, size: number): void {
    if (this.used + size > this.old.byteLength) {
      const larger = new DataView(new ArrayBuffer(2 * (this.used + size)));
      copy(larger, 0, this.old, 0, this.used);
      this.old = larger;
    }
    copy(this.old, this.used, view, at, size);
    this.used += size;
    this.views[this.count] = view;
    this.extents[2 * this.count] = at;
    this.extents[2 * this.count++ + 1] = size;
  }

  commit(): void {
    if (this.used > KEPT) [this.old, this.views.length, this.extents.length] = [NOTHING, 0, 0];
    this.count = this.used = 0;
  }

  /** Says whether there was anything to undo. */
  rollBack(): boolean {
    const { count } = this;
    for (let index = count - 1; index >= 0; index--) {
      const size = this.extents[2 * index + 1];
      this.used -= size;
      copy(this.views[index], this.extents[2 * index], this.old, this.used, size);
    }
    this.commit();
    return count > 0;
  }

  clear(): void {
    this.commit();
    this.views.length = 0;
  }
}
