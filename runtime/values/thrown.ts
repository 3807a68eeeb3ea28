import { PseudocodeError } from "../outcome.js";

/** An exception of the pseudocode. If nothing catches it, the pseudocode is at fault. */
export class Thrown extends PseudocodeError {
  constructor(
    /** Its type, then that type's supertypes. */
    readonly types: readonly string[],
    readonly values: readonly unknown[],
  ) {
    super(`nothing caught the exception ${types[0]}`);
  }
}
