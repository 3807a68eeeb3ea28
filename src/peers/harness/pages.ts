/** A case maps memory byte by byte, and Linux maps it by the page. */
import type { Region } from "../../../runtime/state/memory.js";

export interface PageRange {
  readonly start: bigint;
  readonly end: bigint;
}

/** Fills the bytes of a page that the case does not list, so that a stray load or a stray store of zero shows. */
const FILLER = 0xa5;

/** The runs of whole pages that hold `regions`, in address order. */
export function pageRanges(regions: readonly Region[], pageSize: number): PageRange[] {
  const mask = BigInt(pageSize - 1);
  const ranges: { start: bigint; end: bigint }[] = [];
  for (const { address, bytes } of regions.toSorted((a, b) => (a.address < b.address ? -1 : 1))) {
    if (bytes.length === 0) continue;
    const start = address & ~mask;
    const end = (address + BigInt(bytes.length) + mask) & ~mask;
    const last = ranges.at(-1);
    if (last && start <= last.end) last.end = end > last.end ? end : last.end;
    else ranges.push({ start, end });
  }
  return ranges;
}

/** Those pages with their contents. The rest of the page that holds `code` is UDF, which is zero. */
export function pagesOf(regions: readonly Region[], pageSize: number, code?: Region): Region[] {
  const all = code ? [...regions, code] : regions;
  return pageRanges(all, pageSize).map(({ start, end }) => {
    const pages = new Uint8Array(Number(end - start)).fill(FILLER);
    if (code && code.address >= start && code.address < end) {
      const at = Number(code.address - start) & -pageSize;
      pages.fill(0, at, at + pageSize);
    }
    for (const { address, bytes } of all) {
      if (address >= start && address < end) pages.set(bytes, Number(address - start));
    }
    return { address: start, bytes: pages };
  });
}

/** The runs of bytes in `written` that differ from `pages`. */
export function changedBytes(pages: readonly Region[], written: Region): Region[] {
  const page = pages.findLast(({ address }) => address <= written.address);
  const old = page?.bytes.subarray(Number(written.address - page.address)) ?? [];
  const runs: Region[] = [];
  for (let at = 0; at < written.bytes.length; at++) {
    const start = at;
    while (at < written.bytes.length && written.bytes[at] !== old[at]) at++;
    if (at > start) runs.push({ address: written.address + BigInt(start), bytes: written.bytes.subarray(start, at) });
  }
  return runs;
}
