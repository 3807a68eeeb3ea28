/** Spellings that assemblers accept beside a template's own. Each is read, and none is printed. */
import type { Encoding, Page } from "../read/spec.js";
import { choice, type Piece } from "./layout.js";

/** Adds to a vector instruction's address the two parts that say nothing: `lsl #0`, and a bare `#0`. */
export function withIdleAddressParts(pieces: readonly Piece[], { template }: Encoding): readonly Piece[] {
  if (!/<(Z|Pg|PNg)\w*>.*\[<Xn\|SP>/.test(template) || pieces.at(-1) !== "]") return pieces;
  const [before, offset] = [pieces.slice(0, -2), pieces[pieces.length - 2]];
  const idle = choice([], [", lsl #0"]);
  if (template.endsWith(", <Xm>]")) return [...before, offset, idle, "]"];
  if (typeof offset === "string" || offset.kind !== "choice") return pieces;
  const [absent, present] = offset.options;
  if (template.endsWith("{, <Xm>}]")) {
    return [...before, { ...offset, options: [absent, { parts: [...present.parts, idle] }] }, "]"];
  }
  if (!template.endsWith(", MUL VL}]")) return pieces;
  return [...before, { ...offset, options: [absent, present, { ...absent, parts: [", #0"] }] }, "]"];
}

/**
 * A move between whole ZA vectors and Z registers has no elements, so any one size may stand for the template's `.D`.
 * It is known by its pseudocode, which never speaks of an element.
 */
export function otherElementSizes(template: string, { sharedDecode, operation }: Page, { decode }: Encoding): string[] {
  if (!template.includes("ZA.D[") || !/<Z\w+>\.D\b/.test(template) || !operation) return [];
  const pseudocode = [decode, sharedDecode, operation].map((source) => source?.text).join("\n");
  if (/esize|\bElem\b|\*:|[-+*] *operand/.test(pseudocode)) return [];
  return ["B", "H", "S"].map((size) => template.replace(/\.D\b/g, `.${size}`));
}
