/** Builds the C programs of this folder, where there is a compiler and an AArch64 C library. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { findProgram, ROOT, tempDir, tempFile } from "../support/index.js";

const clang = findProgram("clang-22");

/** For `describe.skipIf(!canCompile)`. */
export const canCompile = Boolean(clang && findProgram("ld.lld-22") && existsSync("/usr/aarch64-linux-gnu/lib/libc.a"));

/** `scalar` and `copies` take a size, and `simd`, `sve2` and `sme2` a size and a number of rounds. */
export const PROGRAMS = {
  hello: ["hello.c"],
  scalar: ["scalar.c", "-frounding-math"],
  simd: ["loops.c", "-march=armv8.4-a+fp16"],
  sve2: ["loops.c", "-march=armv9-a+fp16", "-mtune=a64fx"],
  sme2: ["sme2.c", "-march=armv9-a+sme2"],
  copies: ["copies.c", "-march=armv8.8-a"],
  calls: ["calls.c", "-march=armv9-a+sme2"],
  faults: ["faults.c", "-march=armv8-a+sve2+sme2+sme-lutv2+sme-f8f16", "-fno-vectorize", "-fno-slp-vectorize"],
} as const;

/** The path of a static program made from the file `source`. */
export function compile(source: string, ...flags: string[]) {
  const program = join(tempDir(), "program");
  const linking = flags.includes("-static-pie") ? [] : ["-static"];
  const common = ["--target=aarch64-linux-gnu", "-O2", "-fno-math-errno", "-fuse-ld=lld", ...linking];
  const { status, stderr } = spawnSync(clang ?? "clang-22", [...common, ...flags, source, "-lm", "-o", program]);
  if (status !== 0) throw new Error(`${source} did not build: ${stderr}`);
  return program;
}

export const compileText = (text: string, ...flags: string[]) => compile(tempFile("program.c", text), ...flags);

export function buildProgram(name: keyof typeof PROGRAMS, ...more: string[]) {
  const [source, ...flags] = PROGRAMS[name];
  return compile(join(ROOT, "test/programs", source), ...flags, ...more);
}

/** QEMU's `-cpu` for these vector lengths, in bits. */
export const qemuCpu = (svl: number, vl = svl) =>
  `max,sve-default-vector-length=${vl / 8},sme-default-vector-length=${svl / 8}`;
