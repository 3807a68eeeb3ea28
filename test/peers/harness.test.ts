import { chmodSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { compileHarness, compilerVersion, sourceHash } from "../../scripts/build-harness.js";
import { Harness } from "../../src/peers/harness/harness.js";
import { CLANG_VERSION, IMAGE, SOURCE_HASH } from "../../src/peers/harness/image.js";
import { qemuVersion } from "../../src/peers/harness/launch.js";
import { findProgram, tempFile } from "../support/index.js";
import { NEVER } from "./support.js";

function programThatSays(text: string) {
  const file = tempFile("it's a qemu", `#!/bin/sh\necho '${text}'\n`);
  chmodSync(file, 0o755);
  return file;
}

describe("finding QEMU", () => {
  test.each([
    ["qemu-aarch64 version 7.2.15 (Debian 1:7.2+dfsg-7)", /version 7\.2\.15, which is too old.*10\.1 or later/],
    ["qemu-aarch64 version 10.0.3", /too old/],
    ["QEMU emulator version 11.0.0", /is not qemu-aarch64/],
  ])("%s is refused", async (text, message) => {
    await expect(qemuVersion({ qemu: programThatSays(text) }, NEVER)).rejects.toThrow(message);
  });

  test.each(["10.1.0", "11.0.2"])("%s will do", async (version) => {
    const program = programThatSays(`qemu-aarch64 version ${version}`);
    expect(await qemuVersion({ qemu: program, via: "env" }, NEVER)).toBe(version);
  });

  test("an absent one is named, with the cure", async () => {
    await expect(qemuVersion({ qemu: "no-such-qemu" }, NEVER)).rejects.toThrow(/no-such-qemu was not found.*--qemu/);
  });

  test("a prefix that fails is named", async () => {
    await expect(qemuVersion({ qemu: "qemu", via: "false" }, NEVER)).rejects.toThrow(/through `false` \(exit status 1/);
  });
});

describe("the harness", () => {
  test("its image was built from these sources", () => {
    expect(SOURCE_HASH).toBe(sourceHash());
  });

  const hasCompiler = findProgram("clang-22") && findProgram("ld.lld-22") && compilerVersion() === CLANG_VERSION;
  test.skipIf(!hasCompiler)("its image is what the compiler makes of them", () => {
    expect(inflateSync(Buffer.from(IMAGE, "base64")).equals(compileHarness())).toBe(true);
  });

  test("says what the machine must be where it can't start", async () => {
    await expect(Harness.start({ via: "false" }, NEVER)).rejects.toThrow(/must run AArch64 Linux/);
  });
});
