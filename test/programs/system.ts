/** A kernel on a machine of the bundled model, for a test to make system calls with no program. */
import { loadModel } from "../../src/model/index.js";
import { callNumber } from "../../src/programs/linux/call-names.js";
import { Identity } from "../../src/programs/linux/identity.js";
import { Kernel } from "../../src/programs/linux/kernel.js";
import { inputOf, KeptOutput } from "../../src/programs/streams.js";

const model = await loadModel();

/** Writable memory that each system has. */
export const DATA = 0x10000n;
export const CWD = -100;
export const O = { RDONLY: 0, WRONLY: 1, RDWR: 2, CREAT: 0o100, TRUNC: 0o1000, DIRECTORY: 0o40000 };
export const E = {
  PERM: -1,
  NOENT: -2,
  NOMEM: -12,
  ACCES: -13,
  FAULT: -14,
  BUSY: -16,
  INVAL: -22,
  MFILE: -24,
  NOSYS: -38,
  LOOP: -40,
};

export function system({ dir, mebibytes = 64, profile = {}, seed = 1 } = {}) {
  const machine = model.createMachine({ svl: 512, vl: 256 });
  machine.set("svcr", 0n);
  machine.memory.limit = mebibytes << 20;
  machine.memory.allocate(DATA, 0x8000, 3);
  const notes: string[] = [];
  const stdout = new KeptOutput();
  const info = { ...model.info, features: ["FEAT_SVE", "FEAT_SME"], encodings: [{ group: "sve" }, { group: "sme" }] };
  const kernel = new Kernel(machine, {
    identity: new Identity(info, profile.without ?? []),
    profile,
    streams: [inputOf(""), stdout, new KeptOutput()],
    dir,
    seed,
    onNote: (note) => notes.push(note),
  });
  /** A string is passed by its address. */
  function call(name: string | number, ...args: (number | bigint | string)[]) {
    for (const [index, value] of [...args, 0, 0, 0, 0, 0, 0].slice(0, 6).entries()) {
      const address = DATA + BigInt(0x1000 * (index + 1));
      if (typeof value === "string") machine.memory.write(address, Buffer.from(`${value}\0`));
      machine.set(`x${index}`, typeof value === "string" ? address : BigInt.asUintN(64, BigInt(value)));
    }
    machine.set("x8", BigInt(typeof name === "string" ? callNumber(name) : name));
    kernel.call();
    return Number(BigInt.asIntN(64, machine.get("x0")));
  }
  const text = (size: number) => Buffer.from(machine.memory.read(DATA, size)).toString();
  /** A file's contents, or the error. */
  function cat(path: string, from = CWD) {
    const file = call("openat", from, path, O.RDONLY);
    return file < 0 ? file : text(call("read", file, DATA, 100));
  }
  return { machine, kernel, notes, stdout, call, cat, text };
}
