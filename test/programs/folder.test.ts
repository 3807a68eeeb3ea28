import { lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { tempDir } from "../support/index.js";
import { CWD, DATA, E, O, system } from "./system.js";

/** A folder for a program, beside what it must not reach, with links of each kind. */
function boxed() {
  const outer = tempDir({ "box/file": "inside", "box/sub/deep": "deep", secret: "secret", "box2/secret": "secret" });
  const dir = join(outer, "box");
  const links = {
    near: "sub/deep",
    absolute: join(dir, "file"),
    "sub/parent": "..",
    up: "..",
    out: "../secret",
    "out-absolute": join(outer, "secret"),
    "out-folder": join(outer, "box2"),
    dangling: "../made",
    chain: "sub/parent/out",
    loop: "loop",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(dir, name));
  const outside = () =>
    ["", "box2", "secret", "box2/secret"].map((name) => {
      const [path, stats] = [join(outer, name), lstatSync(join(outer, name))];
      return [stats.mode, stats.ctimeMs, stats.isFile() ? readFileSync(path, "utf8") : readdirSync(path)];
    });
  return { outer, dir, outside, ...system({ dir }) };
}

const waysOut = (outer: string) => [
  "../secret",
  "/../secret",
  "sub/../../secret",
  "../box2/secret",
  "out",
  "out-absolute",
  "out-folder/secret",
  "up/secret",
  "chain",
  "sub/parent/../secret",
  join(outer, "secret"),
  join(outer, "box2/secret"),
  `${outer}/box/../secret`,
];

test("a program reads what lies under the folder, by any name that stays there", () => {
  const { dir, cat, call, notes } = boxed();
  for (const path of ["file", "./sub/../file", "/file", join(dir, "file"), "absolute", "sub/parent/file"]) {
    expect(cat(path), path).toBe("inside");
  }
  expect(cat("near")).toBe("deep");
  expect(cat("../file", call("openat", CWD, "sub", O.DIRECTORY))).toBe("inside");
  expect(cat("loop")).toBe(E.LOOP);
  expect(notes).toEqual([]);
});

test("no path reads, shows or changes anything outside it", () => {
  const { outer, cat, call, outside, notes } = boxed();
  const before = outside();
  for (const path of waysOut(outer)) {
    const results = [
      cat(path),
      call("openat", CWD, path, O.WRONLY | O.CREAT | O.TRUNC, 0o666),
      call("newfstatat", CWD, path, DATA, 0),
      call("faccessat", CWD, path, 0),
      call("truncate", path, 0),
      call("fchmodat", CWD, path, 0),
    ];
    for (const result of results) expect([E.ACCES, E.NOENT], path).toContain(result);
  }
  expect(call("openat", CWD, "dangling", O.WRONLY | O.CREAT, 0o666)).toBe(E.ACCES);
  expect(call("mkdirat", CWD, "up/made", 0o777)).toBe(E.ACCES);
  expect(call("renameat", CWD, "file", CWD, "up/made")).toBe(E.ACCES);
  expect(call("renameat", CWD, "up/secret", CWD, "taken")).toBe(E.ACCES);
  expect(call("unlinkat", CWD, "up/secret", 0)).toBe(E.ACCES);
  expect(call("chdir", "..")).toBe(E.ACCES);
  expect(call("unlinkat", CWD, "/", 0x200)).toBe(E.BUSY);
  expect(call("symlinkat", "../secret", CWD, "mine")).toBe(E.PERM);
  expect(call("linkat", CWD, "out", CWD, "mine", 0x400)).toBe(E.PERM);
  expect(outside()).toEqual(before);
  expect(notes).toEqual(["a path led out of --dir, and got EACCES"]);
});

test("a link put in the place of an open folder leads nowhere", () => {
  const { call, cat } = boxed();
  const folder = call("openat", CWD, "sub", O.DIRECTORY);
  expect(call("chdir", "sub")).toBe(0);
  expect([call("renameat", CWD, "/sub", CWD, "/old"), call("renameat", CWD, "/up", CWD, "/sub")]).toEqual([0, 0]);
  expect([cat("secret", folder), cat("secret"), call("getdents64", folder, DATA, 999)]).toEqual(Array(3).fill(E.ACCES));
});

test("nor does any sequence of calls", () => {
  const name = fc.constantFrom("file", "sub", "parent", "up", "out", "out-folder", "secret", "new", "dangling", ".");
  const path = fc.tuple(fc.constantFrom("", "/", "../"), fc.array(name, { minLength: 1, maxLength: 3 }));
  const step = fc.tuple(fc.nat(6), path, path);
  let read = 0;
  fc.assert(
    fc.property(fc.array(step, { minLength: 30, maxLength: 60 }), (steps) => {
      const { call, cat, outside, kernel } = boxed();
      const before = outside();
      for (const [kind, ...paths] of steps) {
        const [a, b] = paths.map(([start, names]) => start + names.join("/"));
        if (kind === 0) call("renameat", CWD, a, CWD, b);
        if (kind === 1) call("chdir", a);
        if (kind === 2) call("mkdirat", CWD, a, 0o777);
        if (kind === 3) call("unlinkat", CWD, a, 0);
        if (kind === 4) call("write", call("openat", CWD, a, O.WRONLY | O.CREAT, 0o666), "mine", 4);
        if (kind < 5 || call("openat", CWD, a, O.DIRECTORY) >= 0) continue;
        expect(cat(a)).not.toBe("secret");
        if (typeof cat(a) === "string") read++;
      }
      kernel.files.closeAll();
      expect(outside()).toEqual(before);
    }),
    { seed: 1, numRuns: 40 },
  );
  expect(read).toBeGreaterThan(5);
});

test("with no folder it has no files, and is told so once", () => {
  const file = join(tempDir({ file: "text" }), "file");
  const { cat, call, notes } = system();
  expect([cat(file), call("openat", CWD, `${file}2`, O.WRONLY | O.CREAT, 0o666)]).toEqual([E.NOENT, E.NOENT]);
  expect(cat("/dev/null")).toBe("");
  expect(notes).toEqual([expect.stringContaining("--dir gives it a folder")]);
});

test("it makes no set-user-ID file, and has 1,024 descriptors", () => {
  const { dir, call, kernel } = boxed();
  call("openat", CWD, "new", O.WRONLY | O.CREAT, 0o6700);
  call("fchmodat", CWD, "file", 0o4700);
  expect(["new", "file"].map((name) => lstatSync(join(dir, name)).mode & 0o7777)).toEqual([0o700, 0o700]);
  for (let descriptor = 4; descriptor < 1024; descriptor++) call("dup", 3);
  expect([call("dup", 3), call("openat", CWD, "file", 0)]).toEqual([E.MFILE, E.MFILE]);
  kernel.files.closeAll();
});
