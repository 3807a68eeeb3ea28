import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const fixture = (path: string) => join(ROOT, "test/fixtures", path);

/** The folder that all test files of this run share. It is removed when the run ends. */
export const scratch = () => process.env.ASLMODEL_TEST_SCRATCH ?? tmpdir();

/** A new folder that holds `files`, by relative path. */
export function tempDir(files: Record<string, string | Uint8Array> = {}) {
  const dir = mkdtempSync(join(scratch(), "dir-"));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), content);
  }
  return dir;
}

export const tempFile = (name: string, content: string | Uint8Array) => join(tempDir({ [name]: content }), name);
