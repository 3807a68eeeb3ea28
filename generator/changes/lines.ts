/** The difference between two listings. */
import { diffArrays } from "diff";
import type { Expr, Stmt } from "../syntax/ast.js";
import type { DiffLine } from "./change.js";
import type { Line } from "./listing.js";
import { type Meaning, meaningOf, same } from "./meaning.js";

/** Unchanged lines that are shown on each side of a change. */
const CONTEXT = 2;
/** Past this many changed lines, the whole of one listing is shown as replaced by the other, to bound the time. */
const MAX_EDITS = 1000;

interface Compared extends Line {
  readonly meaning: Meaning;
}

/** Empty where the two mean the same. */
export function diffLines(before: readonly Line[], after: readonly Line[]): DiffLine[] {
  const mixesDialects = new Set([...before, ...after].map(({ source }) => source.dialect)).size > 1;
  const inBytes = mixesDialects ? widthsInBytes([...before, ...after]) : undefined;
  const prepare = (line: Line): Compared => ({ ...line, meaning: meaningOf(line.tree, mixesDialects, inBytes) });
  const comparator = (a: Compared, b: Compared): boolean => {
    const [first, second] = a.source.dialect === "asl0" ? [a, b] : [b, a];
    return a.depth === b.depth && same(first.meaning, second.meaning, a.source.dialect !== b.source.dialect);
  };
  const runs = diffArrays(before.map(prepare), after.map(prepare), { comparator, maxEditLength: MAX_EDITS });
  if (!runs) return [...marked("-", before), ...marked("+", after)];
  if (runs.every(({ added, removed }) => !added && !removed)) return [];
  return runs.flatMap(({ added, removed, value }, i): DiffLine[] => {
    if (added || removed) return marked(added ? "+" : "-", value);
    const head = i === 0 ? 0 : CONTEXT;
    const tail = i === runs.length - 1 ? 0 : CONTEXT;
    if (value.length <= head + tail + 1) return marked(" ", value);
    const gap: DiffLine = { mark: "…", text: "" };
    return [...marked(" ", value.slice(0, head)), gap, ...marked(" ", value.slice(value.length - tail))];
  });
}

/** ASL0's constants such as `mbytes = esize DIV 8`, where only one has the name. */
function widthsInBytes(lines: readonly Line[]): Map<string, Expr> {
  const widths = new Map<string, Expr>();
  const seen = new Set<string>();
  for (const { tree, source } of lines) {
    const statement = tree as Stmt;
    if (source.dialect !== "asl0" || statement.kind !== "declare" || statement.binding.kind !== "name") continue;
    const { binding, value, mutable } = statement;
    const isWidth = !mutable && value?.kind === "binary" && value.operator === "DIV" && !seen.has(binding.name);
    if (isWidth) widths.set(binding.name, value);
    else widths.delete(binding.name);
    seen.add(binding.name);
  }
  return widths;
}

function marked(mark: DiffLine["mark"], lines: readonly Line[]): DiffLine[] {
  return lines.map(({ depth, text }) => ({ mark, text: "    ".repeat(depth) + text }));
}
