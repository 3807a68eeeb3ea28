/** The functions of a release that the prelude replaces. None is replaced in silence unless we have read it. */
import { sameShape } from "./compatibility.js";
import { READ_DEFINITIONS } from "./read-definitions.js";
import type { Routine } from "./typed.js";

export interface StandIn {
  readonly routine: Routine;
  readonly print: string;
  readonly isRead: boolean;
  /** If it has not been read, it is compiled after all. */
  readonly givesWay: boolean;
}

type PrintOf = (routine: Routine) => string;

export const movesBlocks = ({ span }: Routine): boolean => span.source.file === "asl/prelude/blocks.asl";

/** What a release's own versions of those are made of. */
export const BYTE_MOVERS: readonly string[] = ["AArch64_MemSingleRead", "AArch64_MemSingleWrite"];

/** These are in the prelude only because they compile better than a release's copies do. */
const isLibrary = (routine: Routine): boolean =>
  routine.span.source.file === "asl/prelude/library.asl" || movesBlocks(routine);

export function hasBeenRead(name: string, print: string): boolean {
  return Object.hasOwn(READ_DEFINITIONS, name) && READ_DEFINITIONS[name].includes(print);
}

/** Whether a call that means `other` would find `routine`. */
function hides(routine: Routine, other: Routine): boolean {
  return (
    (routine.kind === "setter") === (other.kind === "setter") &&
    routine.formals.length === other.formals.length &&
    routine.formals.every(({ type }, at) => type.kind !== "invalid" && sameShape(type, other.formals[at].type))
  );
}

/** `routines` are all those of one name. */
export function standInsAmong(routines: readonly Routine[], printOf: PrintOf): StandIn[] {
  const hiddenBy = (layer: string, routine: Routine): boolean =>
    routines.some((other) => other.layer === layer && hides(other, routine));
  return routines
    .filter((routine) => routine.layer === "release" && routine.hasBody)
    .filter((routine) => hiddenBy("prelude", routine) && !hiddenBy("own", routine))
    .map((routine) => {
      const print = printOf(routine);
      const givesWay = routines.some((other) => isLibrary(other) && hides(other, routine));
      return { routine, print, isRead: hasBeenRead(routine.name, print), givesWay };
    });
}

/** The library's version of a function gives way to a release's that we have not read. */
export function withoutOutdated(routines: readonly Routine[], printOf: PrintOf): Routine[] {
  if (!routines.some(isLibrary)) return [...routines];
  const unread = standInsAmong(routines, printOf).filter(({ isRead }) => !isRead);
  return routines.filter((each) => !isLibrary(each) || !unread.some(({ routine }) => hides(each, routine)));
}
