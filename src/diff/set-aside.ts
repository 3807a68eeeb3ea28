/** What a summary says of the differences that are no findings. */
import { counted } from "../../common/text/counted.js";
import { printable } from "../../common/text/errors.js";
import { paint } from "../../common/text/paint.js";
import { comparedIn, noCounts, totalOf } from "../report/counts.js";
import { byRank, type Entry } from "./ledger.js";
import type { RunRecord } from "./record.js";
import { profileOf } from "./settle.js";

/** Of a longer one, only the choices are printed. */
const LONGEST_PROFILE = 400;

/** The lines for allowed and known differences, and for the answers that the device gave. */
export function setAside(record: RunRecord): string[] {
  const allowed = new Map<string, { count: number; first: Entry }>();
  for (const entry of record.ledger.entries.filter(({ symptom }) => symptom.kind === "allowed").sort(byRank)) {
    const { count = 0, first = entry } = allowed.get(entry.symptom.cause) ?? {};
    allowed.set(entry.symptom.cause, { count: count + entry.count, first });
  }
  const lines = [...allowed].map(([cause, { count, first }]) => {
    const place = first.symptom.place === undefined ? "" : printable(` (first at ${first.symptom.place})`);
    return `${paint("yellow", "allowed")}: ${counted(count, "case")} where ${cause}${place}`;
  });
  if (Object.keys(record.answers ?? {}).length > 0) {
    const whole = JSON.stringify(profileOf(record));
    const profile = whole.length <= LONGEST_PROFILE ? whole : JSON.stringify({ choices: profileOf(record).choices });
    lines.push(printable(`the ${record.other ?? "peer"}'s answers, as a profile: ${profile}`));
  }
  return [...lines, ...knownLines(record)];
}

function knownLines({ known = [], ledger, survey, shards, incomplete }: RunRecord): string[] {
  const seen = new Map(ledger.known);
  const counts = new Map(ledger.counts);
  const lines = [...seen].map(
    ([note, count]) => `${paint("yellow", "known")}: ${counted(count, "case")}: ${printable(note)}`,
  );
  const gone = (text: string): number => lines.push(`${paint("green", "gone")}: ${printable(text)}`);
  for (const note of new Set(known.map((difference) => difference.note))) {
    const same = known.filter((difference) => difference.note === note);
    const fixed = same.filter(({ place }) => survey?.gone.includes(place));
    for (const { place } of fixed) gone(`${note} (${place}): its example no longer differs`);
    if (seen.has(note) || fixed.length > 0) continue;
    if (same.some(({ place }) => survey?.shown.includes(place))) {
      lines.push(`${paint("yellow", "known")}: 0 cases, but its example still differs: ${printable(note)}`);
      continue;
    }
    // An example that neither differed nor agreed is not one for this device.
    if (survey && same.some(({ example }) => example)) continue;
    const absent = new Map(survey?.absent);
    const encodings = [...new Set(same.flatMap((difference) => difference.encodings ?? []))].filter(
      (name) => !absent.has(name),
    );
    const compared = comparedIn(totalOf(encodings.map((name) => counts.get(name) ?? noCounts())));
    if (compared === 0 || incomplete || shards.done.length < shards.count) continue;
    gone(
      `${note} (${same[0].place}): not seen in ${counted(compared, "case")} of its encodings, though it may be rare`,
    );
  }
  return lines;
}
