/** A file that begins `@amend` replaces some of the pseudocode of a page, and keeps the rest. */
import { didYouMean, fail } from "../../syntax/diagnostic.js";
import type { Source } from "../../syntax/source.js";
import type { Faults } from "../faults.js";
import type { Page } from "../spec.js";
import type { OwnFile } from "./file.js";
import { checkGate, type FeatureTests } from "./gates.js";
import { pseudocodeOf, type Section } from "./sections.js";

export function amend(page: Page, file: OwnFile, heading: Section, tests: FeatureTests, faults: Faults): Page {
  const { top, dialect } = file;
  if (page.isAlias) fail(heading.argument, `\`${page.name}\` is an alias, and has no pseudocode to amend`);
  const [beyond] = [...file.symbols, ...file.encodings.flatMap((one) => one.bits ?? one.where ?? one.syntax ?? [])];
  if (beyond) {
    const cure = `to change more, write the whole page, in ${page.name}.asl`;
    fail(beyond.span, `an amendment replaces only pseudocode, so it takes no \`@${beyond.directive}\``, cure);
  }
  if (!top.operation && !top["shared-decode"] && file.encodings.length === 0) {
    fail(heading.span, "this amends nothing", "add `@operation`, `@shared-decode`, or `@encoding NAME` and `@decode`");
  }
  const sharedDecode = top["shared-decode"] ? pseudocodeOf(top["shared-decode"], dialect) : page.sharedDecode;
  const operation = top.operation ? pseudocodeOf(top.operation, dialect) : page.operation;

  const decodes = new Map<string, Source>();
  const names = page.encodings.map(({ name }) => name);
  for (const { encoding, decode, requires } of file.encodings) {
    const name = encoding.argument.text;
    const original = page.encodings[names.indexOf(name)];
    if (!original) {
      const cure = didYouMean(name, names) ?? `its encodings are ${names.join(", ")}`;
      fail(encoding.argument, `\`${page.name}\` has no encoding \`${name}\``, cure);
    }
    if (decodes.has(name)) fail(encoding.argument, `\`${name}\` is amended twice`, "remove one");
    if (!decode) fail(encoding.argument, `\`${name}\` has no \`@decode\``, "add `@decode` below this line");
    const source = pseudocodeOf(decode, dialect);
    decodes.set(name, source);
    const precedent = tests.in(original.decode).size > 0 ? "the one that it replaces" : undefined;
    const tested = tests.in(source, sharedDecode);
    checkGate({ encoding: name, span: decode.span, requires: requires?.argument, tested }, precedent, faults);
  }
  const encodings = page.encodings.map((one) => ({ ...one, decode: decodes.get(one.name) ?? one.decode }));
  return { ...page, file: file.path, origin: "own", encodings, sharedDecode, operation };
}
