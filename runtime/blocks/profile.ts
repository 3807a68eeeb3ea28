/** Where a program's straight runs of instructions start, and how often. */
import { views } from "../state/workspace.js";
import type { Votes } from "./guesses.js";
import { MODE_WORDS } from "./layout.js";
import type { Block } from "./units.js";

const { I32 } = views;

/** A run is compiled once it has started this often. Stepping it has then cost about as much as compiling will. */
export const HOT = 64;

export class Head {
  count = 0;
  /** The count at which it is compiled. */
  threshold: number = HOT;
  /** The most instructions that have run straight from here. */
  reach = 1;
  /** Its first instruction cannot be compiled. */
  isStepped = false;
  votes: Votes | undefined = undefined;
  block: Block | undefined = undefined;

  constructor(readonly address: bigint) {}
}

export class Mode {
  readonly heads = new Map<bigint, Head>();
  /** Those that are on their way to being hot, and are compiled along with the first that gets there. */
  readonly warm = new Set<Head>();
  private readonly words = MODE_WORDS.map((at) => I32[at >> 2]);

  constructor(readonly number: number) {}

  get isCurrent(): boolean {
    for (let at = 0; at < MODE_WORDS.length; at++) if (I32[MODE_WORDS[at] >> 2] !== this.words[at]) return false;
    return true;
  }

  headAt(address: bigint): Head {
    let head = this.heads.get(address);
    if (!head) {
      head = new Head(address);
      this.heads.set(address, head);
    }
    return head;
  }
}
