/**
 * Four doubles through which the routines here hand each other values: cell 0 is a result, cells 1 to 3 are operands.
 * A double passed as an argument would be allocated on the heap wherever the engine chose not to inline the call.
 */
const buffer = new ArrayBuffer(32);

export const cells = {
  CELL: new Float64Array(buffer),
  /** The low and the high word of each cell. */
  CELL_WORDS: new Int32Array(buffer),
  CELL_BITS: new BigUint64Array(buffer),
} as const;
