/** The fast way in for ordinary JSON, which is what nearly every case is. */

/** The deepest nesting of objects and arrays in a case. */
export const MAX_DEPTH = 64;

const FRACTION = /[:,[]\s*-?\d+[.eE]/;

/** The object that JSON.parse makes of `text`, or `undefined` if that fails or might have lost something. */
export function plainObject(text: string): object | undefined {
  if (text.includes("\\") || FRACTION.test(text)) return undefined;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (typeof value !== "object" || value === null) return undefined;
  // Each key has one colon. JSON.parse drops a repeated key, and then the text has more colons than the value explains.
  const colons = colonsIn(text);
  return colons === colonsOf(value, 0, false) || colons === colonsOf(value, 0, true) ? value : undefined;
}

function colonsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf(":"); at >= 0; at = text.indexOf(":", at + 1)) count++;
  return count;
}

/** How many colons a value's JSON has, or NaN if it is too deep or has a number that may be inexact. */
function colonsOf(value: unknown, depth: number, inStringsToo: boolean): number {
  if (typeof value === "string") return inStringsToo ? colonsIn(value) : 0;
  if (typeof value === "number") return Number.isSafeInteger(value) && !Object.is(value, -0) ? 0 : Number.NaN;
  if (typeof value !== "object" || value === null) return 0;
  if (depth >= MAX_DEPTH) return Number.NaN;
  let count = 0;
  if (Array.isArray(value)) for (const item of value) count += colonsOf(item, depth + 1, inStringsToo);
  else for (const key in value) count += 1 + colonsOf(value[key as keyof object], depth + 1, inStringsToo);
  return count;
}
