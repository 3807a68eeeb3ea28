/** The bytes of the code, or of the data, in order. A piece that names a later label holds up all that follow it. */
import { AssemblyError } from "../error.js";
import { Undefined } from "./symbols.js";

/** The most bytes of code, and of data. */
export const MAX_SECTION_SIZE: number = 1 << 24;

/** Where a piece comes from. */
export interface Origin {
  /** From 1. Within a macro it is the line of the call. */
  readonly line: number;
  readonly text: string;
}

/** Gives a piece's bytes, or throws Undefined. `isLast` is set when no more symbols will come. */
export type Contents = (isLast: boolean) => Uint8Array;

export function littleEndian(value: bigint, size: number): Uint8Array {
  return Uint8Array.from({ length: size }, (_, index) => Number(BigInt.asUintN(8, value >> BigInt(8 * index))));
}

export class Section {
  private size = 0;
  private waiting: { readonly origin: Origin; readonly contents: Contents }[] = [];
  private first = 0;
  /** The symbol for which the first piece waits. */
  private awaited: string | undefined;

  /** `emit` is given each piece in order, as soon as it is known. */
  constructor(
    readonly start: bigint,
    private readonly emit: (bytes: Uint8Array, origin: Origin) => void,
  ) {}

  get address(): bigint {
    return this.start + BigInt(this.size);
  }

  add(size: number, origin: Origin, contents: Contents): void {
    if (this.size + size > MAX_SECTION_SIZE) throw new AssemblyError(`a section may have ${MAX_SECTION_SIZE} bytes`);
    this.size += size;
    this.waiting.push({ origin, contents });
  }

  /** Emits what can be known. An error has the line of the piece that is at fault. */
  drain(isLast: boolean, isDefined: (symbol: string) => boolean): void {
    if (!isLast && this.awaited !== undefined && !/^\d/.test(this.awaited) && !isDefined(this.awaited)) return;
    this.awaited = undefined;
    while (this.first < this.waiting.length) {
      const { origin, contents } = this.waiting[this.first++];
      try {
        this.emit(contents(isLast), origin);
      } catch (error) {
        if (error instanceof AssemblyError) error.line = origin.line;
        if (isLast || !(error instanceof Undefined)) throw error;
        this.awaited = error.symbol;
        this.first--;
        return;
      }
    }
    [this.waiting, this.first] = [[], 0];
  }
}
