/** What a model, and `generate`, say about the code that was compiled. */
import type { EncodingInfo, LeftOut } from "../runtime/definition.js";
import type { Expr } from "./mir/mir.js";
import { PRIMITIVES } from "./mir/primitives.js";
import { type Block, eachExpression, eachStatement } from "./mir/walk.js";
import { type Encoding, maskOf, type Page } from "./read/spec.js";
import { type Diagnostic, placeOf } from "./syntax/diagnostic.js";
import { shortPlace } from "./syntax/source.js";
import type { Fingerprint } from "./tuned/fingerprint.js";
import { VERIFIED } from "./tuned/verified.js";

export function notesOn(problems: readonly Diagnostic[], fingerprints: readonly Fingerprint[]): string[] {
  const notes: string[] = [];
  if (problems.length > 0) {
    const [{ span, message }] = problems;
    notes.push(
      `some words run but have no assembly text, for ${problems.length} causes such as ${placeOf(span)}: ${message}`,
    );
  }
  const slow = new Set(
    fingerprints.filter(({ name, print }) => !VERIFIED[name]?.includes(print)).map(({ name }) => name),
  );
  if (slow.size > 0) {
    notes.push(
      `no tuned primitive was verified against this spec's ${[...slow].sort().join(", ")}: these run as written, exactly but slowly`,
    );
  }
  return notes;
}

const constantsIn = (args: readonly Expr[]): unknown[] =>
  args.flatMap((arg) => (arg.kind === "constant" ? [arg.value] : []));

export function featuresIn(body: Block): string[] {
  const features = new Set<string>();
  eachExpression(body, (expr) => {
    if (expr.kind !== "query" || expr.primitive !== PRIMITIVES.IsFeatureImplemented) return;
    for (const feature of constantsIn(expr.args)) features.add(String(feature));
  });
  return [...features];
}

export function notePoints(body: Block, reached: Set<number>): void {
  eachStatement(body, (stmt) => {
    if (stmt.kind === "call" && stmt.callee === PRIMITIVES.reach) reached.add(Number(constantsIn(stmt.args)[0]));
  });
}

export function encodingInfo(
  page: Page,
  encoding: Encoding,
  excluded: EncodingInfo["excluded"],
  features: string[],
): EncodingInfo {
  const { name, mask, value, shouldBe } = encoding;
  const fields = encoding.fields
    .filter((field) => (maskOf(field) & ~mask) !== 0)
    .map((field) => [field.name, field.low, field.width] as const);
  return {
    ...{ name, page: page.name, group: page.group, mask, value, fields },
    ...(excluded?.length ? { excluded } : {}),
    ...(shouldBe.mask ? { shouldBe } : {}),
    features,
  };
}

export function leftOutEntry(
  page: Page,
  { name, mask, value }: Encoding,
  stage: LeftOut["stage"],
  fault: Diagnostic,
): LeftOut {
  const { file, line } = shortPlace(fault.span);
  return {
    name,
    page: page.name,
    group: page.group,
    stage,
    reason: `${file}:${line}: ${fault.message}`,
    pattern: { mask, value },
  };
}
