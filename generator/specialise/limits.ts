/** The widest bit vector. The whole of ZA at the longest vector length is half of this. */
export const MAX_WIDTH: number = 1 << 20;

/** The longest array whose elements are not bit vectors. */
export const MAX_ARRAY_LENGTH = 1024;

/** The most statements in one function or instruction, once the functions that it calls are written into it. */
export const MAX_STATEMENTS = 50_000;

/** The longest chain of calls, recursion aside. */
export const MAX_CALL_DEPTH = 64;
