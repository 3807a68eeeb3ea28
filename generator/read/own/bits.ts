/** The diagram of a `@bits` line, such as `1100 sz:1 Rm:5 != 11111 (0) op=01 ...`. */
import { fail } from "../../syntax/diagnostic.js";
import { Diagram } from "../diagram.js";
import type { Faults } from "../faults.js";
import { checkName } from "../names.js";
import { matchesIn, type Piece } from "./sections.js";

const TOKEN = /!= *[^ !]*|\([^ ()]*\)|[^ !(][^ !(]*|[^ ]/g;
const EXAMPLE =
  "write bit 31 first, fixed bits as digits and each field as `name:width`, as in `110000010 sz:1 10 Zm:4 ...`";

interface Cell {
  readonly token: Piece;
  readonly width: number;
  readonly name?: string;
  readonly bits: string;
}

function readCell(token: Piece): Cell {
  const { text } = token;
  if (/^[01x]+$/.test(text)) return { token, width: text.length, bits: text };
  if (/^\([01]+\)$/.test(text)) return { token, width: text.length - 2, bits: text };
  if (/^!= *[01x]+$/.test(text)) return { token, width: 0, bits: text };
  const [, name, width, bits] = /^(\w+)(?::([1-9]\d?)|=([01x]+))$/.exec(text) ?? [];
  if (name) {
    checkName(name, "a field", token);
    return { token, name, width: bits ? bits.length : Number(width), bits: bits ?? "" };
  }
  if (text.includes("|")) return fail(token, "a diagram has no bars", "remove the `|`, and part the cells with spaces");
  if (/^[A-Za-z]\w*:?$/.test(text)) {
    const bare = text.replace(":", "");
    return fail(token, `the field \`${bare}\` has no width`, `write \`${bare}:N\`, where N is its number of bits`);
  }
  return fail(token, `\`${text}\` is neither bits nor a field`, EXAMPLE);
}

/** Undefined if the diagram is broken, with the faults in `faults`. */
export function readBits(line: Piece, faults: Faults): Diagram | undefined {
  return faults.attempt(() => {
    const [numbers] = matchesIn(line, /\b31[\\ |]+30[\\ |]+29\b/g);
    if (numbers) fail(numbers, "this is a row of bit numbers, not a diagram", `remove the numbers, and ${EXAMPLE}`);
    const tokens = matchesIn(line, TOKEN);
    const cells = tokens.flatMap((token) => faults.attempt(() => readCell(token)) ?? []);
    return cells.length === tokens.length ? draw(cells, line) : undefined;
  });
}

function draw(cells: readonly Cell[], line: Piece): Diagram {
  const total = cells.reduce((sum, { width }) => sum + width, 0);
  if (total !== 32) {
    const cure = total < 32 ? `add the ${32 - total} that it lacks` : `remove the ${total - 32} too many`;
    fail(line, `this diagram has ${total} bits, not 32`, `${cure}: check each run of digits and each field's width`);
  }
  const diagram = new Diagram();
  let low = 32;
  let last: Cell | undefined;
  for (const cell of cells) {
    const { token, name, width, bits } = cell;
    if (width > 0) last = cell;
    else if (!last?.name) fail(token, "`!=` follows no field", "write it after a field, as in `Rm:5 != 11111`");
    low -= width;
    if (name) diagram.name({ name, low, width }, token);
    diagram.draw(bits, low, last?.width ?? 0, token);
  }
  return diagram;
}
