/** Vectors and memory as grids of lanes, with those that differ marked. */

import { counted } from "../../common/text/counted.js";
import { type LaneFormat, laneBits, laneNumber } from "../cases/lanes.js";
import { type Markup, markup } from "./markup.js";

/** One register, or one region of memory. */
export interface Strip {
  readonly name: string;
  readonly before: readonly bigint[];
  readonly model: readonly bigint[];
  /** Absent if it gave no answer. */
  readonly peer: readonly bigint[] | undefined;
}

/** A long vector is folded, so that no lane lies out of sight. */
interface Line {
  readonly strip: Strip;
  readonly lanes: readonly number[];
  readonly differs: boolean;
}

export interface GridStyle {
  readonly caption: string;
  readonly size: number;
  /** What to call the peer. */
  readonly other: string;
  /** How to read the lanes before and after. Absent where they are not numbers. */
  readonly formats?: { readonly before: LaneFormat; readonly after: LaneFormat };
  /** What to call a line that starts at `lane`. */
  heading(strip: Strip, lane: number, last: number): Markup;
}

const MAX_LINES = 24;
const LINE_BITS = 256;
const MAX_COLUMNS = 16;

/** Lines that hold only zeros are left out. Past MAX_LINES, so are those in which the two agree, and then the last. */
export function grid(strips: readonly Strip[], style: GridStyle): Markup | undefined {
  const columns = Math.min(MAX_COLUMNS, LINE_BITS / style.size);
  const lines = strips.flatMap((strip) => linesOf(strip, columns));
  if (lines.length === 0) return undefined;
  const kept = new Set(lines.toSorted((a, b) => Number(b.differs) - Number(a.differs)).slice(0, MAX_LINES));
  const cut = lines.filter((line) => !kept.has(line));
  const cutDiffering = cut.filter(({ differs }) => differs).length;
  return markup`<div class="scroll"><table class="grid"><caption>${style.caption}</caption>
${lines.filter((line) => kept.has(line)).map((line) => lineRows(line, style))}</table></div>
${cut.length > 0 && markup`<p class="note">Not drawn: ${counted(cut.length, "more row")}, ${cutDiffering} with a difference.</p>`}`;
}

function linesOf(strip: Strip, columns: number): Line[] {
  const { before, model, peer = model } = strip;
  const lines: Line[] = [];
  for (let first = 0; first < before.length; first += columns) {
    const lanes = Array.from({ length: Math.min(columns, before.length - first) }, (_, column) => first + column);
    if (lanes.every((lane) => before[lane] === 0n && model[lane] === 0n && peer[lane] === 0n)) continue;
    lines.push({ strip, lanes, differs: lanes.some((lane) => model[lane] !== peer[lane]) });
  }
  return lines;
}

function lineRows({ strip, lanes, differs }: Line, { size, formats, heading, other }: GridStyle): Markup {
  const { name, before, model, peer } = strip;
  const changes = lanes.some((lane) => model[lane] !== before[lane]);
  const rows: [string, readonly bigint[]][] = [[changes || differs ? "before" : "unchanged", before]];
  if (differs && peer) rows.push(["model", model], [other, peer]);
  else if (changes) rows.push([peer ? "both" : "model", model]);

  const cell = (values: readonly bigint[], lane: number): Markup => {
    const isResult = values !== before;
    const format = isResult || changes || differs ? formats?.after : formats?.before;
    const bits = laneBits(values[lane], size).slice(2);
    const marked = isResult && peer !== undefined && model[lane] !== peer[lane];
    const kind = marked ? "differs" : values[lane] === 0n ? "zero" : "lane";
    const number = format && markup`<small>${laneNumber(values[lane], format)}</small>`;
    return markup`<td class="${kind}" title="${name} [${lane}]">${marked ? markup`<mark>${bits}</mark>` : bits}${number}</td>`;
  };
  const title = markup`<th rowspan="${rows.length}" scope="rowgroup">${heading(strip, lanes[0], lanes[lanes.length - 1])}</th>`;
  return markup`<tbody>${rows.map(
    ([label, values], index) =>
      markup`<tr class="${label}">${index === 0 && title}<th scope="row">${label}</th>${lanes.map((lane) => cell(values, lane))}</tr>`,
  )}</tbody>\n`;
}
