import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder of aslmodel's package.json, whether this file runs from dist/ or from source. */
export function packageRoot(): string {
  const above = join(dirname(fileURLToPath(import.meta.url)), "..", "..");
  return existsSync(join(above, "package.json")) ? above : dirname(above);
}
