/** What a model, and `generate`, say about the code that was compiled. */

import type { ChoiceInfo, EncodingInfo, LeftOut } from "../runtime/definition.js";
import type { StandIn } from "./check/stand-ins.js";
import type { Expr } from "./mir/mir.js";
import { PRIMITIVES } from "./mir/primitives.js";
import { type Block, eachExpression, eachStatement } from "./mir/walk.js";
import { type Encoding, maskOf, type Page } from "./read/spec.js";
import { type Diagnostic, placeOf } from "./syntax/diagnostic.js";
import { shortPlace } from "./syntax/source.js";

export function notesOn(problems: readonly Diagnostic[], unproved: ReadonlySet<string>): string[] {
  const notes: string[] = [];
  if (problems.length > 0) {
    const [{ span, message }] = problems;
    notes.push(
      `some words run but have no assembly text, for ${problems.length} causes such as ${placeOf(span)}: ${message}`,
    );
  }
  if (unproved.size > 0) {
    notes.push(
      `could not prove that this spec's ${[...unproved].sort().join(", ")} agree with IEEE 754 on ordinary numbers: what calls them runs as written, exactly but more slowly`,
    );
  }
  return notes;
}

/** One note for each function that the model does not take from the release, where that may matter. */
export function notesOnStandIns(standIns: readonly StandIn[]): string[] {
  const unread = standIns.filter(({ isRead, givesWay }) => !isRead && !givesWay);
  return [...new Map(unread.map(({ routine }) => [routine.name, routine.span]))].map(([name, span]) => {
    const { file, line } = shortPlace(span);
    return `the model does not follow this spec's ${name} (${file}:${line}): aslmodel has its own in its place, and this definition is not one that it was written for`;
  });
}

/** The questions that some code can ask. */
export function noteChoices(body: Block, choices: Map<string, ChoiceInfo>): void {
  eachStatement(body, (stmt) => {
    if (stmt.kind !== "call" || stmt.args[0]?.kind !== "constant") return;
    const [name, permitted] = constantsIn(stmt.args).map(String);
    if (stmt.callee === PRIMITIVES.Choose) choices.set(name, { name });
    if (stmt.callee === PRIMITIVES.ChooseInteger) choices.set(name, { name, isInteger: true });
    if (stmt.callee === PRIMITIVES.ChooseAmong) addChoice(choices, { name, options: permitted.split(",") });
  });
}

export function addChoice(choices: Map<string, ChoiceInfo>, choice: ChoiceInfo): void {
  const options = [...new Set([...(choices.get(choice.name)?.options ?? []), ...(choice.options ?? [])])].sort();
  choices.set(choice.name, options.length > 0 ? { ...choice, options } : choice);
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
