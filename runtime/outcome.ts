export type Outcome = "ok" | "undefined" | "trap" | "fault" | "exception" | "unknown";

/** Ends an instruction early. It is no `Error`, since a stack trace would cost more than the instruction. */
export class Stop {
  constructor(
    readonly outcome: Outcome,
    readonly detail?: string,
  ) {}
}

/** The pseudocode itself went wrong: an assertion failed, an index was out of range, or a limit was passed. */
export class PseudocodeError extends Error {
  override readonly name = "PseudocodeError";
}

/** The caller asked for something that no machine has: an unknown register, a value too wide, a bad vector length. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

export function refuse(message: string): never {
  throw new UsageError(message);
}

const UNDEFINED = new Stop("undefined");
const FINISHED = new Stop("ok");

export function Undefined(): never {
  throw UNDEFINED;
}

export function EndOfInstruction(): never {
  throw FINISHED;
}

/** The word belongs to another encoding, which the decoder would have chosen if the model held it. */
export function See(what: string): never {
  throw new Stop("unknown", `see ${what}`);
}

export function Trap(detail: string): never {
  throw new Stop("trap", detail);
}

export function Fault(detail: string): never {
  throw new Stop("fault", detail);
}

/** The instruction calls on the system. */
export function Exception(what: string, immediate?: number): never {
  throw new Stop("exception", immediate === undefined ? what : `${what} #0x${immediate.toString(16)}`);
}

export function failed(message: string): never {
  throw new PseudocodeError(message);
}
