/** The meaning of the functions that the prelude declares without a body. */
import { SVL, VL } from "../mir/lengths.js";
import { atMost, below, FIRST_VALUES, int, operate } from "../mir/make.js";
import type { Expr, Primitive } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { type Builder, Unsupported } from "./builder.js";
import type { Invocation } from "./calls.js";
import { choose, chooseAmong, unknownBits } from "./choices.js";
import { settled } from "./controls.js";
import { loadMemory, storeMemory } from "./memory.js";
import { exprOf } from "./storage.js";
import { asSized, bits, NOTHING, scalar, type Value } from "./values.js";

type Intrinsic = (b: Builder, invocation: Invocation) => Value;

/** An intrinsic that works on its arguments' values. A result that is a bit vector must fit its width. */
function computing(compute: (b: Builder, args: Expr[], invocation: Invocation) => Expr): Intrinsic {
  return (b, invocation) => {
    const { args, result } = invocation;
    const expr = compute(b, args.map(exprOf), invocation);
    return result.kind === "aggregate" ? NOTHING : result.kind === "scalar" ? scalar(expr) : bits(expr, result.width);
  };
}

const calling = (primitive: Primitive): Intrinsic => computing((b, args) => b.call(primitive, ...args));

function asking(primitive: Primitive): Intrinsic {
  return computing((_, args) => ({ kind: "query", primitive, args, sort: primitive.result?.sort ?? "integer" }));
}

const INTRINSICS: Readonly<Record<string, Intrinsic>> = {
  UInt: computing((_, [x]) => x),
  SInt: computing((_, [x], { args }) => operate("signed", x, asSized(args[0]).width)),
  BitCount: computing((_, [x]) => operate("bitCount", x)),
  HighestSetBit: computing((_, [x]) => operate("log2", x)),
  Min: computing((_, args) => operate("min", ...args)),
  Max: computing((_, args) => operate("max", ...args)),
  Real: computing((_, [x]) => operate("toReal", x)),
  RoundDown: computing((_, [x]) => operate("floor", x)),
  SqrtRounded: computing((b, [x, fraction]) => {
    b.require(atMost(FIRST_VALUES.real, x), "a negative number has no square root");
    b.require(below(FIRST_VALUES.integer, fraction), "a square root needs at least one bit of fraction");
    return operate("root", x, fraction);
  }),
  FloorLog2: computing((b, [x]) => {
    b.require(below(FIRST_VALUES[x.sort], x), "only a positive number has a logarithm");
    return operate("log2", x);
  }),

  TextOf: computing((b, [x], { args: [value] }) =>
    b.call(PRIMITIVES.textOf, x, value.kind === "scalar" ? int(-1) : asSized(value).width),
  ),

  CurrentSVL: () => scalar(SVL),
  CurrentVL: (b) => {
    if (b.facts.mode !== "changed") return scalar(b.facts.mode ? SVL : VL);
    const message = "an instruction can't use the vector length after it has written SVCR";
    throw new Unsupported({ span: b.span, message }, "generate");
  },
  CurrentNSVL: asking(PRIMITIVES.CurrentNSVL),
  FPCR: asking(PRIMITIVES.FPCR),
  SetFPCR: calling(PRIMITIVES.setFPCR),
  IsFeatureImplemented: (b, invocation) => {
    const answer = settled(b, exprOf(invocation.args[0]), "PlatformHas", "PlatformLacks");
    return answer ? scalar(answer) : asking(PRIMITIVES.IsFeatureImplemented)(b, invocation);
  },

  Undefined: calling(PRIMITIVES.Undefined),
  EndOfInstruction: calling(PRIMITIVES.EndOfInstruction),
  See: calling(PRIMITIVES.See),
  RaiseTrap: calling(PRIMITIVES.Trap),
  RaiseFault: calling(PRIMITIVES.Fault),
  RaiseException: calling(PRIMITIVES.Exception),

  NoteUnknown: calling(PRIMITIVES.noteUnknown),
  UnknownBits: (b, { args, result }) => unknownBits(b, exprOf(args[0]), asSized(result)),
  ImpDefBool: computing((b, [name]) => choose(b, name)),
  ConstrainUnpredictableBool: computing((b, [name]) => choose(b, name)),
  ConstrainUnpredictable: computing((b, [name, permitted]) => chooseAmong(b, name, permitted)),
  ChooseInteger: computing((b, args) => {
    const [, low, high] = args;
    return operate("max", low, operate("min", high, b.call(PRIMITIVES.ChooseInteger, ...args)));
  }),

  LoadMemory: (b, { args, result }) => loadMemory(b, exprOf(args[0]), asSized(result)),
  StoreMemory: (b, { args }) => storeMemory(b, exprOf(args[0]), asSized(args[1])),
  IsMemoryAccessible: calling(PRIMITIVES.isAccessible),
  RequireMemory: calling(PRIMITIVES.requireAccess),
};

export function intrinsicFor(name: string): Intrinsic | undefined {
  return Object.hasOwn(INTRINSICS, name) ? INTRINSICS[name] : undefined;
}
