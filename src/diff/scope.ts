/** How much a run compared, and what it did not. */
import { counted } from "../../common/text/counted.js";
import { printable } from "../../common/text/errors.js";
import type { EncodingInfo } from "../../runtime/definition.js";
import type { Model } from "../model/index.js";
import { NOT_IMPLEMENTED } from "../peers/peer.js";
import { type Counts, comparedIn, noCounts } from "../report/counts.js";
import { encodingsNamed } from "./naming.js";
import type { RunRecord } from "./record.js";

export const LACKS_FEATURE = "the device lacks a feature that it needs, and a sample of it was UNDEFINED";

const NAMES_SHOWN = 5;

/** The encodings that a run set out to compare. */
export function selectedBy({ identity: { source }, ledger }: RunRecord, model: Model): readonly EncodingInfo[] {
  if (source.kind === "generated") return encodingsNamed(model, source.only);
  const met = new Set(ledger.counts.map(([name]) => name));
  return model.info.encodings.filter(({ name }) => met.has(name));
}

/** For each of `encodings` that had no case compared, the reason. */
export function uncompared(record: RunRecord, encodings: readonly EncodingInfo[]): Map<string, string> {
  const counts = new Map(record.ledger.counts);
  const absent = new Map(record.survey?.absent);
  const reasonFor = (name: string, { skipped, failed }: Counts): string => {
    if (failed > 0) return "the peer failed on every case";
    if (skipped > 0) return absent.get(name) ?? "every case was skipped";
    return (
      absent.get(name) ?? (record.identity.source.kind === "files" ? "no case has it" : "no case was drawn for it")
    );
  };
  return new Map(
    encodings.flatMap(({ name }) => {
      const own = counts.get(name) ?? noCounts();
      return comparedIn(own) > 0 ? [] : [[name, reasonFor(name, own)]];
    }),
  );
}

/** For each required encoding that the peer lacks, in whole or in part, or that went untested: what is wrong. */
export function missingOf(record: RunRecord, model: Model, required: readonly string[]): Map<string, string> {
  const encodings = required.length > 0 ? encodingsNamed(model, required) : [];
  const isWholeRun = record.shards.done.length === record.shards.count && !record.incomplete;
  const [absent, refused] = [new Map(record.survey?.absent), new Map(record.ledger.refused)];
  const untested = isWholeRun ? uncompared(record, encodings) : new Map<string, string>();
  return new Map(
    encodings.flatMap(({ name }) => {
      const some = refused.has(name)
        ? `${NOT_IMPLEMENTED} (${counted(refused.get(name) as number, "case")})`
        : undefined;
      const reason = absent.get(name) ?? some ?? untested.get(name);
      return reason ? [[name, reason]] : [];
    }),
  );
}

/** A line for each reason: `30 encodings: REASON: a, b, c and 27 more`. */
export function byReason(reasons: ReadonlyMap<string, string>, full: boolean): string[] {
  return [...new Set(reasons.values())].sort().map((reason) => {
    const names = [...reasons.keys()].filter((name) => reasons.get(name) === reason);
    const shown = full || names.length <= NAMES_SHOWN + 1 ? names : names.slice(0, NAMES_SHOWN);
    const more = shown.length < names.length ? ` and ${names.length - shown.length} more (--full lists them)` : "";
    return printable(`${counted(names.length, "encoding")}: ${reason}: ${shown.join(", ")}${more}`);
  });
}

/** `3 of 838 encodings, with 12 to 340 cases each (median 300)` */
export function describeCompared(record: RunRecord, model: Model): string {
  const counts = new Map(record.ledger.counts);
  const selected = selectedBy(record, model);
  const sizes = selected.map(({ name }) => comparedIn(counts.get(name) ?? noCounts())).filter((size) => size > 0);
  sizes.sort((a, b) => a - b);
  const { length: all } = model.info.encodings;
  const isNarrowed = record.identity.source.kind === "generated" && selected.length < all;
  const among = isNarrowed
    ? `${counted(selected.length, "selected encoding")} (the model has ${all.toLocaleString("en-US")})`
    : `the model's ${counted(all, "encoding")}`;
  const head = `${sizes.length.toLocaleString("en-US")} of ${among}`;
  if (sizes.length === 0) return head;
  const [least, median, most] = [0, sizes.length >> 1, sizes.length - 1].map((at) => sizes[at]);
  if (least === most) return `${head}, with ${counted(most, "case")}${sizes.length > 1 ? " each" : ""}`;
  const [low, middle] = [least, median].map((size) => size.toLocaleString("en-US"));
  return `${head}, with ${low} to ${counted(most, "case")} each (median ${middle})`;
}
