/** Lists of ZA tiles. A tile of N-byte elements is every Nth of the eight 64-bit tiles. */

const SIZES = ["b", "h", "s", "d"];

export const TILE_NAMES = ["za", "za0.b", "za0.h-za1.h", "za0.s-za3.s", "za0.d-za7.d"];

/** The 64-bit tiles that make up the tile of this name. */
export function tileMask(name: string): number | undefined {
  const parsed = /^za(\d)\.([bhsd])$/.exec(name === "za" ? "za0.b" : name);
  if (!parsed) return undefined;
  const count = 2 ** SIZES.indexOf(parsed[2]);
  const index = Number(parsed[1]);
  return index < count ? (0xff / (2 ** count - 1)) << index : undefined;
}

/** The list in the narrowest element size that can say it, spaced as LLVM spaces it. */
export function printTiles(mask: number): string {
  if (mask === 0xff) return "{za}";
  const tilesOf = (size: string): string[] =>
    Array.from({ length: 2 ** SIZES.indexOf(size) }, (_, index) => `za${index}.${size}`).filter(
      (name) => mask & (tileMask(name) ?? 0),
    );
  const exact = (names: string[]): boolean => names.every((name) => !((tileMask(name) ?? 0) & ~mask));
  const merged = ["h", "s"].map(tilesOf).find(exact);
  return `{${merged?.join(",") ?? tilesOf("d").join(", ")}}`;
}
