/** The page of a file that begins `@instruction`. */
import { fail } from "../../syntax/diagnostic.js";
import { groupOf } from "../diagram.js";
import type { Faults } from "../faults.js";
import { checkName } from "../names.js";
import type { Encoding, Page } from "../spec.js";
import { readBits } from "./bits.js";
import type { EncodingSections, OwnFile } from "./file.js";
import { checkGate, type FeatureTests, type Gate } from "./gates.js";
import { type Directive, pseudocodeOf, type Section } from "./sections.js";
import { type Definitions, readDefinitions, readTemplate } from "./symbols.js";

function readEncoding(
  file: OwnFile,
  sections: EncodingSections,
  definitions: Definitions,
  faults: Faults,
): Encoding | undefined {
  const { argument } = sections.encoding;
  const name = checkName(argument.text, "an encoding", argument);
  const need = (directive: Directive): Section | undefined => {
    const suggestion = `add \`@${directive}\` below this line`;
    if (!sections[directive])
      faults.add({ span: argument, message: `\`${name}\` has no \`@${directive}\``, suggestion });
    return sections[directive];
  };
  const [bits, syntax, decode] = [need("bits"), need("syntax"), need("decode")];
  const diagram = bits && readBits(bits.argument, faults);
  const assembly = syntax && readTemplate(syntax.argument, name, definitions, faults);
  if (!diagram || !assembly || !decode) return undefined;
  if (sections.where) diagram.constrain(sections.where.argument.text, sections.where.argument);
  const { source, start, end } = bits.argument;
  const span = { source, start, end };
  return { name, span, ...diagram.finish(span), decode: pseudocodeOf(decode, file.dialect), ...assembly };
}

export function readOwnPage(file: OwnFile, heading: Section, tests: FeatureTests, faults: Faults): Page | undefined {
  const { top, dialect } = file;
  faults.attempt(() => checkName(file.name, "a page (a page is named after its file)", heading.span));
  const names = file.encodings.map(({ encoding }) => encoding.argument.text);
  const definitions = readDefinitions(file.symbols, names, faults);
  const encodings = file.encodings.flatMap(
    (one) => faults.attempt(() => readEncoding(file, one, definitions, faults)) ?? [],
  );
  const sharedDecode = top["shared-decode"] && pseudocodeOf(top["shared-decode"], dialect);

  const gates = file.encodings.flatMap(({ encoding, decode, requires }): Gate[] => {
    if (!decode) return [];
    const tested = tests.in(pseudocodeOf(decode, dialect), sharedDecode);
    return [{ encoding: encoding.argument.text, span: decode.span, requires: requires?.argument, tested }];
  });
  const gated = gates.find(({ tested }) => tested.size > 0);
  for (const gate of gates) checkGate(gate, gated && `that of \`${gated.encoding}\``, faults);

  if (names.length === 0) fail(heading.span, "this instruction has no encoding", "add `@encoding NAME`");
  if (!top.operation)
    fail(heading.span, "this instruction has no `@operation`", "add one, with what the instruction does");
  if (top.operation.body.text.trim() === "")
    fail(top.operation.span, "this operation is empty", "write `return;` to do nothing");
  if (encodings.length === 0) return undefined;
  return {
    name: file.name,
    title: heading.argument.text,
    file: file.path,
    group: groupOf(encodings[0]),
    origin: "own",
    isAlias: false,
    encodings,
    sharedDecode,
    operation: pseudocodeOf(top.operation, dialect),
  };
}
