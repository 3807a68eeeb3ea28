/** Compares the shared pseudocode of two specs, name by name. */

import { addTo } from "../lists.js";
import { byName } from "../read/names.js";
import type { Spec } from "../read/spec.js";
import type { Declaration } from "../syntax/ast.js";
import { type Source, type Span, shortPlace } from "../syntax/source.js";
import type { Blocks } from "./blocks.js";
import type { SharedChange, SharedPlace } from "./change.js";
import { diffLines } from "./lines.js";
import { type Line, listDeclaration, listText } from "./listing.js";
import { meaningOf } from "./meaning.js";

interface Definition {
  /** Orders the overloads of a name, wherever they stand in the spec. */
  readonly name: string;
  readonly lines: readonly Line[];
  readonly isOwn: boolean;
  readonly span?: Span;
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
  const add = (name: string, signature: string, lines: Line[], isOwn: boolean, span?: Span): void => {
    const overloads = definitions.get(name) ?? new Map<string, Definition[]>();
    const earlier = overloads.get(signature);
    const alike = earlier?.[0].isOwn === isOwn ? earlier : [];
    alike.push({ name: signature, lines, isOwn, span });
    definitions.set(name, overloads.set(signature, alike));
  };
  const read = (source: Source, isOwn: boolean): void => {
    const declarations = blocks.declarations(source);
    for (const item of declarations ?? []) add(item.name, signatureOf(item), listDeclaration(item), isOwn, item.span);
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

export const namesIn = (text: string): string[] =>
  text
    .replace(/\/\/.*/g, "")
    .replace(/\b(AArch\d\d)\./g, "$1_")
    .match(/\w+/g) ?? [];

export class SharedComparison {
  private readonly sides: readonly Definitions[];
  /** What a spec with no shared pseudocode leaves unsaid has been neither added nor removed. */
  private readonly isOneSided: boolean;

  constructor(older: Spec, newer: Spec, blocks: Blocks) {
    this.sides = [definitionsIn(older, blocks), definitionsIn(newer, blocks)];
    this.isOneSided = (older.shared.length === 0) !== (newer.shared.length === 0);
  }

  /** `roots`, if given, narrows the comparison to what they use. */
  changes(roots?: readonly Source[]): SharedChange[] {
    const { sides } = this;
    const used = roots && new Set(roots.flatMap(({ text }) => namesIn(text)));
    for (const name of used ?? []) for (const inner of this.mentionedBy(name)) used?.add(inner);
    const isOwn = (name: string): boolean => sides.some((side) => overloadsOf(side, name).some(({ isOwn }) => isOwn));
    return this.names
      .filter((name) => (!used || used.has(name)) && (!this.isOneSided || isOwn(name)))
      .flatMap((name): SharedChange[] => {
        const [before, after] = sides.map((side) => linesOf(side, name));
        if (before.length === 0) return [{ name, status: "added", lines: [] }];
        if (after.length === 0) return [{ name, status: "removed", lines: [] }];
        const lines = diffLines(before, after);
        return lines.length > 0 ? [{ name, status: "changed", lines }] : [];
      });
  }

  /** For each name that leads to one of `changed`: the nearest of those, and through how many definitions. */
  usersOf(changed: readonly string[]): Map<string, { readonly name: string; readonly distance: number }> {
    const users = new Map(changed.map((name) => [name, { name, distance: 0 }]));
    const callers = new Map<string, string[]>();
    for (const name of users.size > 0 ? this.names : [])
      for (const inner of this.mentionedBy(name)) addTo(callers, inner, name);
    for (const [inner, { name, distance }] of users) {
      for (const caller of callers.get(inner) ?? [])
        if (!users.has(caller)) users.set(caller, { name, distance: distance + 1 });
    }
    return users;
  }

  placeOf(name: string): SharedPlace {
    const lines = overloadsOf(this.sides[1], name).flatMap(({ span }) => {
      if (!span) return [];
      const [first, last] = [span.start, span.end].map((start) => shortPlace({ ...span, start }));
      return [[first.file, first.line, last.line] as const];
    });
    return { name, lines };
  }

  private get names(): string[] {
    return [...new Set(this.sides.flatMap((side) => [...side.keys()]))].sort();
  }

  private mentionedBy(name: string): Set<string> {
    return new Set(this.sides.flatMap((side) => linesOf(side, name)).flatMap(({ text }) => namesIn(text)));
  }
}
