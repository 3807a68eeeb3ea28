/** Input that can't be read: a missing file, bytes that are not text, a bad case. The message names the place. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** `text`, cut short and made safe to show in a message. */
export function quoted(text: string, limit = 60): string {
  return printable(JSON.stringify(text.length > limit ? `${text.slice(0, limit)}...` : text));
}

/** `text` with each control character escaped, so that it can't drive a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** `error` with the place in the input that caused it. */
export function atPlace(error: unknown, place: string): unknown {
  if (error instanceof Error) error.message = `${place}: ${error.message}`;
  return error;
}
