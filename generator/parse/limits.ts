/** Limits on pseudocode. They bound the depth of the syntax tree, so that no later stage can overflow the stack. */

/** Characters on one line. */
export const MAX_LINE_LENGTH = 10_000;
/** Blocks, brackets, prefix operators and types inside one another. */
export const MAX_NESTING = 100;
/** Operators in one statement, together with the `elsif` arms that lead to it. */
export const MAX_CHAIN_LENGTH = 256;
/** Characters in a number, a bit string or a string. */
export const MAX_LITERAL_LENGTH = 4096;
/** Errors in one block of pseudocode, after which the rest of it is not read. */
export const MAX_ERRORS = 25;
