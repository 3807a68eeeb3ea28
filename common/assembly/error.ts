/** A line that is not an instruction of the model. The message names the operand and what is allowed there. */
export class AssemblyError extends Error {
  override readonly name = "AssemblyError";

  /** `line` is from 1, in a text of many. */
  constructor(
    message: string,
    public line?: number,
  ) {
    super(message);
  }
}

const QUOTED_LENGTH = 60;

/** The user's text as a message shows it: short, and with no character that a terminal would act on. */
export function quote(text: string): string {
  const short = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}...` : text;
  return `\`${short.replace(/\p{C}/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`)}\``;
}

/** "a", "a or b", "a, b or c". */
export function either(items: readonly string[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} or ${items.at(-1)}`;
}
