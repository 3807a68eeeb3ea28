/** The meaning of the functions that the prelude declares without a body. */
import { always, SVL, VL } from "../mir/lengths.js";
import * as make from "../mir/make.js";
import { below, bytesIn, FIRST_VALUES, operate, ZERO } from "../mir/make.js";
import type { Expr, Primitive } from "../mir/mir.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { type Builder, Unsupported } from "./builder.js";
import type { Invocation } from "./calls.js";
import { choose, positionOf } from "./expressions.js";
import { exprOf } from "./storage.js";
import { type Aggregate, asSized, bits, NOTHING, scalar, type Value } from "./values.js";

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

function requiringStreaming(primitive: Primitive): Intrinsic {
  return (b) => {
    b.call(primitive);
    b.facts.streaming = true;
    return NOTHING;
  };
}

const ORDERING_FLAGS = ["acqsc", "acqpc", "relsc", "limitedordered", "exclusive", "atomicop"];

const fitsWord = (width: Expr): boolean => always(width, (value) => value <= 32n);

const INTRINSICS: Readonly<Record<string, Intrinsic>> = {
  UInt: computing((_, [x]) => x),
  SInt: computing((_, [x], { args }) => operate("signed", x, asSized(args[0]).width)),
  BitCount: computing((_, [x]) => operate("bitCount", x)),
  HighestSetBit: computing((_, [x]) => operate("log2", x)),
  Min: computing((_, args) => operate("min", ...args)),
  Max: computing((_, args) => operate("max", ...args)),
  Real: computing((_, [x]) => operate("toReal", x)),
  RoundDown: computing((_, [x]) => operate("floor", x)),
  FloorLog2: computing((b, [x]) => {
    b.require(below(FIRST_VALUES[x.sort], x), "only a positive number has a logarithm");
    return operate("log2", x);
  }),

  CurrentSVL: () => scalar(SVL),
  CurrentVL: (b) => scalar(b.facts.streaming ? SVL : VL),
  CurrentNSVL: asking(PRIMITIVES.CurrentNSVL),
  FPCR: asking(PRIMITIVES.FPCR),
  IsFeatureImplemented: asking(PRIMITIVES.IsFeatureImplemented),
  CheckStreamingSVEEnabled: requiringStreaming(PRIMITIVES.CheckStreamingSVEEnabled),
  CheckStreamingSVEAndZAEnabled: requiringStreaming(PRIMITIVES.CheckStreamingSVEAndZAEnabled),
  CheckSMEAndZAEnabled: calling(PRIMITIVES.CheckSMEAndZAEnabled),

  Undefined: calling(PRIMITIVES.Undefined),
  EndOfInstruction: calling(PRIMITIVES.EndOfInstruction),
  See: calling(PRIMITIVES.See),
  RaiseTrap: calling(PRIMITIVES.Trap),
  RaiseFault: calling(PRIMITIVES.Fault),
  NoteUnknown: calling(PRIMITIVES.noteUnknown),
  ImpDefBool: computing((b, [name]) => choose(b, name)),
  ConstrainUnpredictableBool: computing((b, [name]) => choose(b, name)),

  RequirePlainAccess: (b, { routine, args }) => {
    const { type } = routine.formals[0];
    const flags = ORDERING_FLAGS.map((name) => (args[0] as Aggregate).items[positionOf(type, name)]);
    if (flags.every((flag) => !flag || make.is(exprOf(flag), false))) return NOTHING;
    const message = "the model has no ordered, exclusive or atomic access to memory";
    throw new Unsupported({ span: b.span, message }, "generate");
  },
  LoadMemory: computing((b, [address], { result }) => {
    const { width } = asSized(result);
    const loaded = b.call(fitsWord(width) ? PRIMITIVES.loadWord : PRIMITIVES.loadBytes, address, wholeBytes(b, width));
    return operate("unsigned", loaded, width);
  }),
  StoreMemory: computing((b, [address, value], { args }) => {
    const { width } = asSized(args[1]);
    return b.call(fitsWord(width) ? PRIMITIVES.storeWord : PRIMITIVES.storeBytes, address, wholeBytes(b, width), value);
  }),
};

function wholeBytes(b: Builder, width: Expr): Expr {
  const isWhole = make.equal(operate("modulo", width, make.int(8)), ZERO);
  b.require(make.both(below(ZERO, width), isWhole), "memory is accessed in whole bytes");
  return bytesIn(width);
}

export function intrinsicFor(name: string): Intrinsic | undefined {
  return Object.hasOwn(INTRINSICS, name) ? INTRINSICS[name] : undefined;
}
