/** An emulator of the 24 bundled encodings that shares nothing with the model. `fault` is a key of FAULTS, if any. */
import { Adder } from "./float.mjs";

/** Bit 31 first. s: the lane size, m and n: registers, v: the select register, o: the offset, -: subtract. */
const FORMS = [
  ["110000010s10mmmm0vv110nnnnn1-ooo", 2, "integer", "single"],
  ["110000010s11mmmm0vv110nnnnn1-ooo", 4, "integer", "single"],
  ["110000011s1mmmm00vv110nnnn01-ooo", 2, "integer", "group"],
  ["110000011s1mmm010vv110nnn001-ooo", 4, "integer", "group"],
  ["110000011s1000000vv111mmmm01-ooo", 2, "integer", "za"],
  ["110000011s1000010vv111mmm001-ooo", 4, "integer", "za"],
  ["110000011s1000000vv111mmmm00-ooo", 2, "float", "za"],
  ["110000011s1000010vv111mmm000-ooo", 4, "float", "za"],
  ["11000001101001000vv111mmmm00-ooo", 2, "half", "za"],
  ["11000001101001010vv111mmm000-ooo", 4, "half", "za"],
  ["11000001111001000vv111mmmm00-ooo", 2, "bfloat", "za"],
  ["11000001111001010vv111mmm000-ooo", 4, "bfloat", "za"],
].map(([bits, count, type, shape]) => {
  const pattern = new RegExp(
    bits.replace(/([a-z])\1*/g, (run, name) => `(?<${name}>.{${run.length}})`).replace("-", "(?<sub>.)"),
  );
  return { pattern, count, type, shape };
});

const GATES = {
  integer: "FEAT_SME_I16I64",
  float: "FEAT_SME_F64F64",
  half: "FEAT_SME_F16F16",
  bfloat: "FEAT_SVE_B16B16",
};

function decode(word) {
  const bits = Number(word).toString(2);
  const form = FORMS.find(({ pattern }) => pattern.test(bits));
  if (!form) return undefined;
  const fields = Object.entries(form.pattern.exec(bits).groups).map(([name, text]) => [name, Number.parseInt(text, 2)]);
  const { s, ...rest } = Object.fromEntries(fields);
  return { ...form, ...rest, laneBits: s === undefined ? 16 : 32 << s };
}

/** The outcome of an instruction that does not get to run. */
function refusal({ type, laneBits }, without, svcr, fault) {
  const gated = laneBits !== 32 || fault === "wide-gate-on-narrow-lanes";
  const absent =
    (without.includes("FEAT_SME2") && fault !== "sme2-gate-missed") ||
    (gated && without.includes(GATES[type]) && !(type === "bfloat" && fault === "b16b16-gate-missed"));
  const traps =
    (!(svcr & 1) && fault !== "no-trap-when-not-streaming") || (!(svcr & 2) && fault !== "no-trap-when-za-off");
  if (absent && !(traps && fault === "trap-before-undefined")) return "undefined";
  return traps ? "trap" : undefined;
}

function firstRow(select, offset, stride, fault) {
  if (fault === "signed-select") return (Number(BigInt.asIntN(32, select)) + offset) % stride;
  if (fault === "select-read-as-double") return (Number(select) + offset) % stride;
  const low = Number(BigInt.asUintN(32, select));
  return fault === "offset-added-after-wrap" ? (low % stride) + offset : (low + offset) % stride;
}

function sources({ shape, count, m, n }, index, row, fault) {
  if (shape === "za") return [row, `z${m * count + index}`];
  if (shape === "group") return [`z${n * count + index}`, `z${m * count + index}`];
  const first = fault === "no-register-wrap" ? n + index : (n + index) % 32;
  return [`z${first}`, `z${fault === "top-bit-of-zm-ignored" ? m % 8 : m}`];
}

function integerLane({ laneBits, sub }, a, b, old, fault) {
  const apply = (x, y) => (sub ? x - y : x + y);
  if (fault === "carry-lost-at-bit-32") return (apply(a >> 32n, b >> 32n) << 32n) | BigInt.asUintN(32, apply(a, b));
  if (fault === "signed-saturation") {
    const [exact, limit] = [apply(BigInt.asIntN(laneBits, a), BigInt.asIntN(laneBits, b)), 1n << BigInt(laneBits - 1)];
    return exact >= limit ? limit - 1n : exact < -limit ? -limit : exact;
  }
  return apply(a, b) + (fault === "result-accumulates" ? old : 0n);
}

export function emulate({ word, svl, vl = svl, without = [], initial = {} }, fault) {
  const instruction = decode(word);
  if (!instruction) return { outcome: "unknown", final: {} };
  const get = (name) => BigInt(initial[name] ?? 0);
  const svcr = Number(initial.svcr ?? 3);
  const outcome = refusal(instruction, without, svcr, fault);
  if (outcome) return { outcome, final: {} };

  const { count, type, shape, laneBits, sub, v, o } = instruction;
  const adder = type === "integer" ? undefined : new Adder(laneBits, type === "bfloat", Number(get("fpcr")), fault);
  const final = {};
  const set = (name, value) => {
    const row = Number(/-?\d+(?=])/.exec(name) ?? 0);
    if (row >= 0 && row < svl / 8) final[name] = `0x${value.toString(16)}`;
  };
  const stride = svl / 8 / count;
  const first = firstRow(get(`x${8 + v}`), o, stride, fault);
  let lanes = (fault === "vl-for-svl" ? Math.min(vl, svl) : svl) / laneBits;
  if (fault === "last-lane-missed-at-2048" && svl === 2048) lanes--;
  for (let index = 0; index < count; index++) {
    const row = `za[${first + index * stride}]`;
    const names = sources(instruction, index, row, fault);
    const vectors = [
      ...(fault === "operands-swapped" ? names.toReversed() : names).map(get),
      shape === "za" ? 0n : get(row),
    ];
    let result = 0n;
    for (let lane = 0; lane < lanes; lane++) {
      const shift = BigInt(lane * laneBits);
      const [a, b, old] = vectors.map((vector) => BigInt.asUintN(laneBits, vector >> shift));
      const value = adder ? adder.add(a, sub ? b ^ adder.f.sign : b) : integerLane(instruction, a, b, old, fault);
      result |= BigInt.asUintN(laneBits, value) << shift;
    }
    set(row, result);
    if (fault === "stray-write-to-source" && svcr & 1 && index === 3) set(names[1], result);
  }

  if (fault === "stray-write-to-next-row" && stride > 1) set(`za[${first + 1}]`, 0n);
  if (fault === "select-loses-high-bits") set(`x${8 + v}`, BigInt.asUintN(32, get(`x${8 + v}`)));
  if (fault === "inexact-flag-raised" && adder?.inexact) set("fpsr", get("fpsr") | 0x10n);
  if (fault === "nzcv-cleared") set("nzcv", 0n);
  if (fault === "fpsr-cleared") set("fpsr", 0n);
  return { outcome: "ok", final };
}
