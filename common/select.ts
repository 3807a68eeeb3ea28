/** What `--only` and `list` take a name for. It is the same for a spec and for a model. */
import { UsageError } from "../runtime/outcome.js";
import { printable } from "./text/errors.js";
import { nearest } from "./text/nearest.js";

/** An encoding, with all that it can be called. */
export interface Named {
  readonly name: string;
  readonly page: string;
  readonly group: string;
  /** Its own and its aliases', in lower case. */
  readonly mnemonics: readonly string[];
  /** Those that its decode tests. */
  readonly features: readonly string[];
  /** The pages and the encodings that are aliases of its page. */
  readonly aliases?: readonly string[];
}

export const GROUPS: readonly string[] = ["sme", "sve", "simd", "base"];
export const ONLY_HELP = `Only these groups (${GROUPS.join(", ")}), pages, encodings, mnemonics or features`;

/** `FEAT_SME_I16I64`, `sme-i16i64` and `smei16i64` are one feature. */
export const featureKey = (name: string): string => name.toLowerCase().replace(/^feat[_-]|[_-]/g, "");

/** `b.eq` is one of the mnemonics that `b.cond` stands for. */
export const mnemonicKey = (name: string): string => name.toLowerCase().replace(/\.\w+$/, ".cond");

/** A name is taken for the first of these that has it, unless it starts with one of them and a colon. */
const KINDS: ReadonlyMap<string, (one: Named) => readonly string[]> = new Map([
  ["group", (one: Named) => [one.group]],
  ["page", (one: Named) => [one.page]],
  ["encoding", (one: Named) => [one.name]],
  ["alias", (one: Named) => one.aliases ?? []],
  ["mnemonic", (one: Named) => one.mnemonics],
  ["feature", (one: Named) => one.features],
]);

/** The encodings that one name stands for, in their own order. Letter case does not count. */
export function findNamed<T extends Named>(all: readonly T[], given: string): T[] {
  const [, only, name] = /^(?:(\w+):)?(.*)$/s.exec(given.trim().toLowerCase()) ?? [];
  for (const [kind, namesOf] of KINDS) {
    if (only ? kind !== only : GROUPS.includes(name) && kind !== "group") continue;
    const keyOf =
      kind === "feature" ? featureKey : kind === "mnemonic" ? mnemonicKey : (text: string) => text.toLowerCase();
    const key = keyOf(name);
    const found = all.filter((one) => namesOf(one).some((other) => keyOf(other) === key));
    if (found.length > 0) return found;
  }
  return [];
}

export interface Scope {
  /** "the model" or "the spec". */
  readonly holder: string;
  /** The option that gave the names, if one did. */
  readonly option?: string;
  /** More encodings, whose names may be suggested. */
  readonly others?: readonly Named[];
  /** Why a name that is right has no encoding here. */
  excuse?(name: string): string | undefined;
  /** What may cure a name that is not known at all. */
  cure?(name: string): string | undefined;
}

/** The encodings that any of the names stands for. Throws a UsageError for a name that stands for none. */
export function selectNamed<T extends Named>(all: readonly T[], names: readonly string[], scope: Scope): T[] {
  const wanted = new Set(
    names.flatMap((name) => {
      const found = findNamed(all, name);
      if (found.length > 0) return found;
      const message = scope.excuse?.(name) ?? noSuchName([...all, ...(scope.others ?? [])], name.trim(), scope);
      throw new UsageError(printable(scope.option ? `${scope.option}: ${message}` : message));
    }),
  );
  return all.filter((one) => wanted.has(one));
}

function noSuchName(all: readonly Named[], given: string, { holder, cure }: Scope): string {
  const key = given.toLowerCase();
  const advice = cure?.(/^[\w.:]{1,60}$/.test(given) ? given : "NAME");
  const more = advice ? ` ${advice}` : "";
  if (GROUPS.includes(key)) return `${holder} has no page in the group \`${key}\`.${more}`;
  const names = new Set([...KINDS.values()].flatMap((namesOf) => all.flatMap(namesOf)));
  const longer = [...new Set(all.map(({ page }) => page))].filter((page) => page.startsWith(`${key}_`)).slice(0, 8);
  const near = nearest(given, names);
  const hint =
    longer.length > 0
      ? `; pages that begin so: ${longer.join(", ")}.`
      : near
        ? `; did you mean \`${near}\`?`
        : `; the groups are ${GROUPS.join(", ")}, and \`aslmodel list\` shows a model's other names.`;
  return `${holder} has no group, page, encoding, mnemonic or feature \`${given.slice(0, 100)}\`${hint}${more}`;
}
