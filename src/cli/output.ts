/** Writes to standard output, and waits while the reader is behind, so that memory stays flat. */
export async function write(text: string): Promise<void> {
  if (text !== "" && !process.stdout.write(text)) await new Promise((resolve) => process.stdout.once("drain", resolve));
}
