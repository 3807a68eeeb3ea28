/** Seeded changes to one line of a trace. Lines count from 1. */
export interface Change {
  readonly text: string;
  readonly line: number;
  readonly how: string;
}

/** Changes one digit of what `pattern`'s first group matches in a line. */
export function changeDigit(lines: string[], at: number, pattern: RegExp, random): Change {
  const match = new RegExp(pattern.source, "di").exec(lines[at]);
  const [start, end] = match.indices[1];
  const places = [...lines[at]].flatMap((char, index) =>
    index >= start && index < end && /[\da-f]/i.test(char) ? index : [],
  );
  const place = places[random(places.length)];
  const digit = (Number.parseInt(lines[at][place], 16) ^ (1 + random(15))).toString(16);
  const changed = lines[at].slice(0, place) + digit + lines[at].slice(place + 1);
  return { text: lines.with(at, changed).join("\n"), line: at + 1, how: `${lines[at]} -> ${changed}` };
}

export const dropLine = (lines: string[], at: number): Change => ({
  text: lines.toSpliced(at, 1).join("\n"),
  line: at + 1,
  how: `dropped ${lines[at]}`,
});

export const addLine = (lines: string[], at: number, text: string): Change => ({
  text: lines.toSpliced(at, 0, text).join("\n"),
  line: at + 1,
  how: `added ${text}`,
});

export const INSTRUCTION = / (IT|IS|ES) +\(/;

/** The lines at which a dropped line can be reported: from the instruction above it to the one below. */
export function around({ text, line }: Change) {
  const lines = text.split("\n");
  const above = lines.findLastIndex((each, at) => at < line - 1 && INSTRUCTION.test(each));
  const below = lines.findIndex((each, at) => at >= line - 1 && INSTRUCTION.test(each));
  return [above + 1, below < 0 ? lines.length : below + 1];
}

export const where = (lines: string[], pattern: RegExp, from = 0) =>
  lines.flatMap((line, at) => (at >= from && pattern.test(line) ? at : []));
