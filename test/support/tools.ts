/** What some tests need and a machine may lack. Each is a path or `undefined`, for `describe.skipIf(!qemu)`. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { ROOT } from "./paths.js";

const existing = (path: string) => (existsSync(path) ? path : undefined);

/** The first of these programs that is on PATH. */
export function findProgram(...names: string[]) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existing);
}

/** An Arm release, such as `xml-2025-09`. */
export const release = (name: string) =>
  existing(join(process.env.ARM_SPECS ?? join(homedir(), ".cache/aslmodel/specs"), name));

/** A file of the material that may lie beside the checkout, such as `vectors/core.jsonl.gz`. */
export const sharedFile = (path: string) => existing(join(ROOT, "../shared", path));

export const qemu = process.env.QEMU || findProgram("qemu-aarch64");
export const llvmMc = process.env.LLVM_MC || findProgram("llvm-mc-22");
export const chromium = process.env.CHROMIUM || findProgram("chromium", "chromium-browser", "google-chrome");

/** Starts Chromium, with its own use of the network off. */
export async function launchChromium() {
  const playwright = await import("playwright-core");
  return playwright.chromium.launch({ executablePath: chromium, args: ["--disable-gpu", "--disable-quic"] });
}
