/** Finds the files that the paths on a command line stand for. */
import { isUtf8 } from "node:buffer";
import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { decodeText } from "../../common/text/decode.js";
import { InputError } from "../../common/text/errors.js";
import { MAX_ENTRIES, MAX_FILE_BYTES, megabytes } from "./limits.js";

export type Format = "asl" | "xml" | "xhtml";

export interface InputFile {
  /** As messages print it. A file in an archive is `archive.tar.gz/folder/file.xml`. */
  readonly path: string;
  /** The file's name without its extension. */
  readonly name: string;
  readonly format: Format;
  /** The absolute path of the folder that holds it. */
  readonly folder: string;
  /** Whether the user named this very file, rather than a folder or an archive that holds it. */
  readonly named: boolean;
  read(): string;
}

const FORMATS = new Map<string, Format>([
  [".asl", "asl"],
  [".xml", "xml"],
  [".html", "xhtml"],
  [".xhtml", "xhtml"],
  [".htm", "xhtml"],
]);

/** Hidden files, such as the `._name.xml` that macOS leaves beside each file, and Arm's copy of all pages in one. */
const IGNORED = /^(?:\.|onebigfile\.)/;

/** Undefined for a file that is no part of a spec. */
export function formatOf(path: string): Format | undefined {
  return IGNORED.test(basename(path)) ? undefined : FORMATS.get(extname(path).toLowerCase());
}

export function checkSize(path: string, bytes: number): void {
  if (bytes > MAX_FILE_BYTES) throw new InputError(`${path}: larger than the limit of ${megabytes(MAX_FILE_BYTES)}`);
}

/** A page in a legacy encoding that it declares, as a browser may save one, is turned into UTF-8. */
function fromDeclaredEncoding(bytes: Uint8Array): Uint8Array {
  if (isUtf8(bytes)) return bytes;
  const head = Buffer.from(bytes.subarray(0, 2048)).toString("latin1");
  const label = /<(?:\?xml|meta)\b[^<>]*\b(?:encoding|charset)=["']?([\w-]+)/i.exec(head)?.[1];
  return label === undefined || /^utf/i.test(label) ? bytes : Buffer.from(new TextDecoder(label).decode(bytes));
}

export function inputFile(path: string, format: Format, named: boolean, bytes: () => Uint8Array): InputFile {
  const read = (): string =>
    reading(path, () => decodeText(format === "asl" ? bytes() : fromDeclaredEncoding(bytes()), path));
  return { path, name: basename(path, extname(path)), format, folder: resolve(dirname(path)), named, read };
}

const CAUSES: Record<string, string> = { ENOENT: "no such file or folder", EACCES: "permission denied" };

/** Runs `work`, and names `path` in whatever it throws. */
function reading<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Error) || error instanceof InputError) throw error;
    throw new InputError(`${path}: ${CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? error.message}`);
  }
}

function diskFile(path: string, format: Format, named: boolean, { size }: Stats): InputFile {
  return inputFile(path, format, named, () => {
    checkSize(path, size);
    return readFileSync(path);
  });
}

function walk(root: string): InputFile[] {
  const files: InputFile[] = [];
  const visited = new Set<string>();
  const folders = [root];
  let entries = 0;
  for (const folder of folders) {
    const real = realpathSync(folder);
    if (visited.has(real)) continue;
    visited.add(real);
    for (const name of reading(folder, () => readdirSync(folder)).sort()) {
      if (++entries > MAX_ENTRIES) throw new InputError(`${root}: holds more than the limit of ${MAX_ENTRIES} files`);
      if (name.startsWith(".") || name === "node_modules") continue;
      const path = join(folder, name);
      const format = formatOf(name);
      const stats = reading(path, () => statSync(path, { throwIfNoEntry: format !== undefined }));
      if (stats?.isDirectory()) folders.push(path);
      else if (format && stats?.isFile()) files.push(diskFile(path, format, false, stats));
    }
  }
  return files;
}

/** The spec files in a folder or an archive, or the one file that `path` is. */
export async function filesAt(path: string): Promise<InputFile[]> {
  const stats = reading(path, () => statSync(path));
  if (stats.isDirectory()) return walk(path);
  const format = formatOf(path);
  if (format) return [diskFile(path, format, true, stats)];
  if (/\.(tar|tgz|gz)$/i.test(path)) return (await import("./archive.js")).filesInArchive(path);
  throw new InputError(
    `${path}: not a spec: give .asl files, a release's folder or .tar.gz, or its .xml or .html pages`,
  );
}
