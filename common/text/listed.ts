/** "a, b, c", or "a, b and 5 more" if there are more than `most`. */
export function listed(names: readonly string[], most: number): string {
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}
