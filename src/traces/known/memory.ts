/** What is known of memory, byte by byte, and which CPU has written each byte. */

import { type Access, TRACE_LIMITS } from "../step.js";
import { type Key, keyOf, type Range } from "./key.js";
import type { Program } from "./program.js";

const PAGE = 4096;
const MAX_PAGES = TRACE_LIMITS.memory / PAGE;
const MAX_TRANSLATIONS = 1 << 16;
/** A byte's tag holds this bit, and below it who has written the byte: nobody, one CPU, or several. */
const KNOWN = 0x80;
const SEVERAL = 0x7f;

interface Page {
  readonly bytes: Uint8Array;
  readonly tags: Uint8Array;
  /** What it knows is out of date unless this is the memory's. */
  epoch: number;
}

/** The memory that all CPUs of a trace share. */
export class KnownMemory {
  /** Whether pages were dropped to stay within the limit. */
  hasDropped = false;
  /** Whether the program's writable data may still be as it was loaded. */
  isPristine = false;
  /** Whether threads that the trace does not tell apart may write anywhere. */
  isShared = false;
  private readonly pages = new Map<number, Page>();
  private epoch = 0;

  constructor(
    public program: Program | undefined,
    /** Something outside the trace may change these at any time. */
    readonly volatile: readonly Range[],
  ) {}

  forgetAll(): void {
    this.epoch++;
    this.isPristine = false;
  }

  /** The page of this number, which starts at `virtual`. Unless `isNeeded`, only if something is known of it. */
  page(number: number, virtual: Key, isNeeded: boolean): Page | undefined {
    let page = this.pages.get(number);
    if (page?.epoch === this.epoch) return page;
    if (!page) {
      if (!isNeeded && !this.program?.overlaps(virtual, PAGE)) return undefined;
      page =
        this.pages.size < MAX_PAGES
          ? { bytes: new Uint8Array(PAGE), tags: new Uint8Array(PAGE), epoch: 0 }
          : this.drop();
      this.pages.set(number, page);
    }
    const { bytes, tags } = page;
    for (let at = 0; at < PAGE; at++) tags[at] &= SEVERAL;
    page.epoch = this.epoch;
    if (this.hasDropped) return page;
    this.program?.visit(virtual, PAGE, this.isPristine, (at, byte) => {
      if (tags[at] === 0) [bytes[at], tags[at]] = [byte, KNOWN];
    });
    return page;
  }

  private drop(): Page {
    const [[number, page]] = this.pages;
    this.pages.delete(number);
    this.hasDropped = true;
    page.tags.fill(0);
    return page;
  }
}

/** Memory as one CPU addresses it. Where the trace gives physical addresses, they tell which bytes are the same. */
export class MemoryView {
  private readonly translations = new Map<number, number>();
  private readonly writer: number;

  constructor(
    readonly all: KnownMemory,
    cpu: number,
  ) {
    this.writer = Math.min(cpu + 1, SEVERAL);
  }

  translate({ address, physical }: Access): void {
    if (physical === undefined || Number((address ^ physical) & 0xfffn) !== 0) return;
    const [from, to] = [Math.floor(keyOf(address) / PAGE), Math.floor(keyOf(physical) / PAGE)];
    const before = this.translations.get(from);
    if (before === to) return;
    if (before !== undefined) this.forget(from * PAGE, PAGE);
    if (this.translations.size >= MAX_TRANSLATIONS) this.translations.clear();
    this.translations.set(from, to);
  }

  /** The byte that this CPU must load from there, if that is known. */
  byte(key: Key): number | undefined {
    const page = this.pageOf(key, false);
    const tag = page?.tags[key % PAGE] ?? 0;
    if (!page || !(tag & KNOWN) || this.all.isShared || this.isOthers(tag)) return undefined;
    return this.all.volatile.some(([start, end]) => key >= start && key < end) ? undefined : page.bytes[key % PAGE];
  }

  isWrittenByAnother(key: Key): boolean {
    return this.isOthers(this.pageOf(key, false)?.tags[key % PAGE] ?? 0);
  }

  isWritten(key: Key): boolean {
    return ((this.pageOf(key, false)?.tags[key % PAGE] ?? 0) & SEVERAL) !== 0;
  }

  loaded(key: Key, byte: number): void {
    const { bytes, tags } = this.pageOf(key, true) as Page;
    if (this.isOthers(tags[key % PAGE])) return;
    bytes[key % PAGE] = byte;
    tags[key % PAGE] |= KNOWN;
  }

  /** `byte` is `undefined` for a value that is not known. */
  stored(key: Key, byte: number | undefined): void {
    const { bytes, tags } = this.pageOf(key, true) as Page;
    const at = key % PAGE;
    bytes[at] = byte ?? 0;
    tags[at] = (this.isOthers(tags[at]) ? SEVERAL : this.writer) | (byte === undefined ? 0 : KNOWN);
  }

  /** Notes a store of values that are not known. */
  overwritten(key: Key, size: number): void {
    for (let at = 0; at < size; at++) this.stored(key + at, undefined);
  }

  forget(key: Key, size: number): void {
    for (let at = 0; at < size; at++) {
      const page = this.pageOf(key + at, false);
      if (page) page.tags[(key + at) % PAGE] &= SEVERAL;
    }
  }

  private isOthers(tag: number): boolean {
    const writer = tag & SEVERAL;
    return writer === SEVERAL || (writer !== 0 && writer !== this.writer);
  }

  private pageOf(key: Key, isNeeded: boolean): Page | undefined {
    const number = Math.floor(key / PAGE);
    return this.all.page(this.translations.get(number) ?? number, number * PAGE, isNeeded);
  }
}
