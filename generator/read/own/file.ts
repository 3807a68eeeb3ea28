/** One `.asl` file, sorted into its encodings and the sections that they share. */
import { detectDialect } from "../../parse/dialect.js";
import { fail } from "../../syntax/diagnostic.js";
import { type Dialect, plainSource, type Source } from "../../syntax/source.js";
import type { Faults } from "../faults.js";
import { type Directive, holdsPseudocode, pseudocodeOf, type Section, sectionsOf } from "./sections.js";

/** Sections of which there can be one. */
export type Sections = Partial<Record<Directive, Section>>;
export type EncodingSections = Sections & { readonly encoding: Section };

export interface OwnFile {
  /** The file's name without its extension, and with `_` for `-`. */
  readonly name: string;
  readonly path: string;
  readonly text: string;
  readonly dialect: Dialect;
  readonly top: Sections;
  readonly encodings: readonly EncodingSections[];
  readonly symbols: readonly Section[];
  readonly declarations: readonly Source[];
}

const OF_AN_ENCODING: readonly Directive[] = ["bits", "where", "requires", "syntax", "decode"];
const OF_ANY_FILE: readonly Directive[] = ["dialect", "declarations"];

function dialectOf(sections: readonly Section[]): Dialect {
  const declared = sections.find(({ directive }) => directive === "dialect")?.argument;
  if (!declared) {
    const code = sections.filter(holdsPseudocode).map(({ body }) => body.text);
    return detectDialect(code.join("\n")) ?? "asl0";
  }
  const dialect = declared.text.toLowerCase();
  if (dialect === "asl0" || dialect === "asl1") return dialect;
  return fail(declared, `there is no dialect \`${declared.text}\``, "write `asl0` or `asl1`");
}

export function readOwnFile(name: string, path: string, text: string, faults: Faults): OwnFile {
  const sections = sectionsOf(plainSource(path, text, "asl0"), faults);
  const top: Sections = {};
  const encodings: EncodingSections[] = [];
  const symbols: Section[] = [];
  const declarations: Source[] = [];
  const dialect = sections.length === 0 ? (detectDialect(text) ?? "asl0") : dialectOf(sections);
  if (sections.length === 0) declarations.push(plainSource(path, text.endsWith("\n") ? text : `${text}\n`, dialect));

  for (const section of sections) {
    const { directive, span } = section;
    const owner = OF_AN_ENCODING.includes(directive) ? encodings.at(-1) : top;
    if (directive === "declarations") declarations.push(pseudocodeOf(section, dialect));
    else if (directive === "symbols") symbols.push(section);
    else if (directive === "encoding") encodings.push({ encoding: section });
    else if (!owner) {
      faults.add({
        span,
        message: `\`@${directive}\` belongs to an encoding`,
        suggestion: "put `@encoding NAME` above it",
      });
    } else if (owner[directive]) {
      const [scope, cure] = owner === top ? ["file", "a file of its own"] : ["encoding", "its own `@encoding NAME`"];
      const suggestion = `remove one, or give this one ${cure}`;
      faults.add({ span, message: `a second \`@${directive}\` in one ${scope}`, suggestion });
    } else owner[directive] = section;
  }

  const ofAPage = sections.find(({ directive }) => !OF_ANY_FILE.includes(directive));
  if (top.instruction && top.amend) fail(top.amend.span, "a file has `@instruction` or `@amend`, not both");
  if (ofAPage && !top.instruction && !top.amend) {
    const cure = "begin the file with `@instruction TITLE`, or with `@amend PAGE` to change a release's page";
    fail(ofAPage.span, `\`@${ofAPage.directive}\` belongs to no instruction`, cure);
  }
  return { name: name.replaceAll("-", "_"), path, text, dialect, top, encodings, symbols, declarations };
}
