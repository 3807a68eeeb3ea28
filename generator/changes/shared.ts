/** Compares the shared pseudocode of two specs, name by name. */
import { byName } from "../read/names.js";
import type { Spec } from "../read/spec.js";
import type { Declaration } from "../syntax/ast.js";
import type { Source } from "../syntax/source.js";
import type { Blocks } from "./blocks.js";
import type { SharedChange } from "./change.js";
import { diffLines } from "./lines.js";
import { type Line, listDeclaration, listText } from "./listing.js";
import { meaningOf } from "./meaning.js";

interface Definition {
  /** Orders the overloads of a name, wherever they stand in the spec. */
  readonly name: string;
  readonly lines: readonly Line[];
  readonly isOwn: boolean;
}

type Definitions = Map<string, Map<string, Definition[]>>;

function signatureOf(declaration: Declaration): string {
  if (declaration.kind === "type" || declaration.kind === "global") return declaration.kind;
  const types = declaration.formals.map(({ type }) => meaningOf(type.kind === "bits" ? type.kind : type, true));
  return `${declaration.kind} ${types.length} ${JSON.stringify(types)}`;
}

/** By name and by signature. The user's declarations replace the release's. */
function definitionsIn(spec: Spec, blocks: Blocks): Definitions {
  const definitions: Definitions = new Map();
  const add = (name: string, signature: string, lines: Line[], isOwn: boolean): void => {
    const overloads = definitions.get(name) ?? new Map<string, Definition[]>();
    const earlier = overloads.get(signature);
    const alike = earlier?.[0].isOwn === isOwn ? earlier : [];
    alike.push({ name: signature, lines, isOwn });
    definitions.set(name, overloads.set(signature, alike));
  };
  const read = (source: Source, isOwn: boolean): void => {
    const declarations = blocks.declarations(source);
    for (const item of declarations ?? []) add(item.name, signatureOf(item), listDeclaration(item), isOwn);
    if (declarations) return;
    const lines = listText(source);
    add(lines[0]?.text ?? "", "text", lines, isOwn);
  };
  for (const source of spec.shared) read(source, false);
  for (const source of spec.own) read(source, true);
  return definitions;
}

const overloadsOf = (definitions: Definitions, name: string): Definition[] =>
  [...(definitions.get(name)?.values() ?? [])].flat().sort(byName);

const linesOf = (definitions: Definitions, name: string): Line[] =>
  overloadsOf(definitions, name).flatMap(({ lines }) => lines);

/** The names that `roots` mention, and those that their definitions mention, and so on. */
function reached(roots: readonly Source[], sides: readonly Definitions[]): Set<string> {
  const namesIn = (text: string): string[] => text.replace(/\b(AArch\d\d)\./g, "$1_").match(/\w+/g) ?? [];
  const names = new Set(roots.flatMap((source) => listText(source).flatMap(({ text }) => namesIn(text))));
  for (const name of names) {
    const lines = sides.flatMap((side) => linesOf(side, name));
    for (const inner of lines.flatMap(({ text }) => namesIn(text))) names.add(inner);
  }
  return names;
}

/** `roots`, if given, narrows the comparison to what they use. */
export function compareShared(older: Spec, newer: Spec, blocks: Blocks, roots?: readonly Source[]): SharedChange[] {
  const sides = [definitionsIn(older, blocks), definitionsIn(newer, blocks)];
  const used = roots && reached(roots, sides);
  // What a spec with no shared pseudocode leaves unsaid has been neither added nor removed.
  const isOneSided = (older.shared.length === 0) !== (newer.shared.length === 0);
  const isOwn = (name: string): boolean => sides.some((side) => overloadsOf(side, name).some(({ isOwn }) => isOwn));
  const names = [...new Set(sides.flatMap((side) => [...side.keys()]))].sort();
  return names
    .filter((name) => (!used || used.has(name)) && (!isOneSided || isOwn(name)))
    .flatMap((name): SharedChange[] => {
      const [before, after] = sides.map((side) => linesOf(side, name));
      if (before.length === 0) return [{ name, status: "added", lines: [] }];
      if (after.length === 0) return [{ name, status: "removed", lines: [] }];
      const lines = diffLines(before, after);
      return lines.length > 0 ? [{ name, status: "changed", lines }] : [];
    });
}
