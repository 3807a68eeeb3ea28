import { hexText } from "../../runtime/values/text.js";
import type { Elf, ElfSymbol } from "./elf.js";

/** Of several names for one place: a function's before a label, then the one that a programmer would have written. */
function rank({ kind, global, name }: ElfSymbol): number {
  return (kind === "label" ? 4 : 0) + (name.startsWith("_") ? 2 : 0) + (global ? 0 : 1);
}

/** Names the addresses of a linked program. */
export class SymbolTable {
  /** Disjoint, and in address order. */
  private readonly spans: { readonly symbol: ElfSymbol; readonly end: bigint }[] = [];

  /** `bias` is what the loader added to the file's addresses. */
  constructor(
    { symbols, sections }: Elf,
    private readonly bias: bigint = 0n,
  ) {
    const sorted = symbols
      .filter(({ kind }) => kind !== "mapping")
      .sort((a, b) => Number(a.address - b.address) || rank(a) - rank(b));
    let covered = -1n;
    for (const symbol of sorted) {
      if (symbol.address < covered || symbol.address === this.spans.at(-1)?.symbol.address) continue;
      covered = symbol.address + symbol.size;
      // A symbol with no size reaches to the next one, or to its section's end.
      const { address, bytes } = sections[symbol.section];
      this.spans.push({ symbol, end: symbol.size > 0n ? covered : address + BigInt(bytes.length) });
    }
  }

  /** The symbol that holds `address`, and how far into it that is. */
  find(address: bigint): { readonly symbol: ElfSymbol; readonly offset: bigint } | undefined {
    const wanted = address - this.bias;
    let low = 0;
    for (let high = this.spans.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.spans[middle].symbol.address > wanted) high = middle;
      else low = middle + 1;
    }
    const span = this.spans[low - 1];
    return span && wanted < span.end ? { symbol: span.symbol, offset: wanted - span.symbol.address } : undefined;
  }

  /** Such as `main+0x1c`. */
  nameOf(address: bigint): string | undefined {
    const found = this.find(address);
    return found && `${found.symbol.name}${found.offset > 0n ? `+${hexText(found.offset)}` : ""}`;
  }
}
