/** Turns `--set NAME=VALUE` into the `initial` of a case. */

import { atPlace, quoted } from "../../common/text/errors.js";
import { registerWidth } from "../../runtime/state/layout.js";
import { type Case, type State, vectorLength } from "../cases/case.js";
import type { Operands } from "../cases/instruction.js";
import type { LaneFormat } from "../cases/lanes.js";
import { readRegister } from "../cases/values.js";
import { integerBits, type LaneType, laneType, listItems, readLanes, refuse } from "./lane-values.js";

/** The largest region that one `--set` maps, in bytes. */
export const MAX_REGION_BYTES: number = 1 << 20;

const SETTING = /^([a-z]+\d*(?:\[[^\]]*\])?)(?:\.(\w+))?=(.+)$/s;

export class Settings {
  readonly initial: State = {};
  /** The format in which each vector's lanes were given. */
  readonly formats = new Map<string, LaneFormat>();

  constructor(
    settings: readonly string[],
    private readonly lengths: Pick<Case, "svl" | "vl">,
    private readonly operands: Operands,
  ) {
    // SVCR goes first, since it decides how long Z and P are.
    const isSVCR = (setting: string): number => Number(/^\s*svcr/i.test(setting));
    for (const setting of settings.toSorted((a, b) => isSVCR(b) - isSVCR(a))) {
      try {
        this.apply(setting);
      } catch (error) {
        throw atPlace(error, `--set ${quoted(setting)}`);
      }
    }
  }

  private apply(setting: string): void {
    const plain = setting
      .trim()
      .toLowerCase()
      .replaceAll("_", "")
      .replaceAll("\u2212", "-")
      .replace(/\s*=\s*/, "=");
    const [, target, suffix, value] =
      SETTING.exec(this.withoutTile(plain)) ?? refuse("expected NAME=VALUE, such as w8=1 or z0.s=1,2,3,4");
    const type = suffix === undefined ? undefined : laneType(suffix);
    if (target.startsWith("mem")) this.setMemory(target, type, value);
    else if (target !== "za") this.setRegister(target, type, value);
    else for (let index = 0; index < this.lengths.svl / 8; index++) this.setRegister(`za[${index}]`, type, value);
  }

  /** A tile's row, such as `za1h.s[2]`, is an array vector. */
  private withoutTile(setting: string): string {
    return setting.replace(/^za(\d+)h\.([bhsdq])\[(\d+)\]/, (_, tile: string, suffix: string, row: string) => {
      const { size } = laneType(suffix);
      if (Number(tile) >= size / 8) refuse(`the last .${suffix} tile is za${size / 8 - 1}`);
      if (Number(row) >= this.lengths.svl / size) refuse(`the tile's last row is ${this.lengths.svl / size - 1}`);
      return `za[${(Number(row) * size) / 8 + Number(tile)}].${suffix}`;
    });
  }

  private setRegister(target: string, type: LaneType | undefined, text: string): void {
    const { svl } = this.lengths;
    const { name, bank } = readRegister(target.replace(/^w(?=\d)/, "x").replace(/^pn/, "p"), svl);
    if (name in this.initial) refuse(`${name} is set twice`);
    const vl = vectorLength(this.lengths, (this.initial.svcr as string | undefined) ?? "0x3");
    const width = target.startsWith("w") ? 32 : registerWidth(bank, svl, vl);
    let value: bigint;
    if (bank === "P" && (type || text === "all")) value = this.predicate(target, type?.size ?? 8, text, vl);
    else if (type) value = this.vector(name, type, text, width);
    else value = wholeValue(name, text, width, bank === "X" || bank === "SP");
    this.initial[name] = `0x${value.toString(16).padStart(/^[zp]/.test(name) ? width / 4 : 1, "0")}`;
  }

  private vector(name: string, type: LaneType, text: string, width: number): bigint {
    if (!name.startsWith("z")) refuse(`${name} has no lanes`);
    const use = { reading: this.operands.inputs, size: this.operands.sizeOf(name) };
    const { lanes, format } = readLanes(listItems(text, width / type.size), type, use);
    this.formats.set(name, format);
    return lanes.reduceRight((value, lane) => (value << BigInt(type.size)) | lane, 0n);
  }

  private predicate(target: string, size: number, text: string, vl: number): bigint {
    if (target.startsWith("pn")) return counter(size, text, vl);
    const asCounter = target.replace("p", "pn");
    if (new RegExp(`\\b${asCounter}\\b`).test(this.operands.assembly)) {
      refuse(`the instruction reads ${target} as a counter: write ${asCounter}.b=all, or a number of lanes`);
    }
    return listItems(text === "all" ? "1..." : text, vl / size).reduceRight((value, item) => {
      if (item !== "0" && item !== "1") refuse(`a predicate's lane is 0 or 1, not ${quoted(item)}`);
      return (value << BigInt(size / 8)) | BigInt(item);
    }, 0n);
  }

  private setMemory(target: string, type: LaneType | undefined, text: string): void {
    const [, start, length] =
      /^mem\[\s*(0x[\da-f]+)\s*(?:,\s*(\w+)\s*)?\]$/.exec(target) ??
      refuse("write mem[ADDRESS] or mem[ADDRESS,SIZE], with a 0x address");
    const size = length === undefined ? undefined : Number(integerBits(length, 64));
    if (size && size > MAX_REGION_BYTES) refuse(`the size is over the limit of ${MAX_REGION_BYTES} bytes`);
    let bytes = text === "0" && size ? "" : text.replace(/\s/g, "");
    if (type) {
      const items = listItems(text, size && Math.floor((size * 8) / type.size));
      const { lanes } = readLanes(items, type, { reading: this.operands.inputs, size: undefined });
      bytes = lanes.map((lane) => littleEndian(lane, type.size)).join("");
    } else if (!/^([\da-f]{2})*$/.test(bytes)) refuse("write bytes in address order, two hex digits each and no 0x");
    if (size !== undefined && bytes.length > size * 2) refuse(`more than ${size} bytes are given`);
    this.initial.mem ??= {};
    if (start in this.initial.mem) refuse(`the memory at ${start} is set twice`);
    this.initial.mem[start] = bytes.padEnd((size ?? 0) * 2, "0");
  }
}

function wholeValue(name: string, text: string, width: number, isInteger: boolean): bigint {
  if (/^[zp]/.test(name) && /[,.]/.test(text)) refuse(`give the lanes a size, as in ${name}.s=`);
  if (!isInteger && /^[+-]\d|^\d\d+$/.test(text)) refuse(`write 0x before hex digits, or 0b before binary ones`);
  return integerBits(text, width);
}

/** A predicate-as-counter for the first so many lanes of up to four vectors. */
function counter(size: number, text: string, vl: number): bigint {
  if (size > 64) refuse("a counter's lanes are .b, .h, .s or .d");
  const most = (4 * vl) / size;
  const count = text === "all" ? most : /^\d+$/.test(text) ? Number(text) : Number.NaN;
  if (!(count <= most)) refuse(`a counter is \`all\`, or a number of lanes from 0 to ${most}`);
  const marker = size / 8;
  return BigInt(count === 0 ? 0 : count === most ? 0x8000 | marker : (count * 2 + 1) * marker);
}

function littleEndian(lane: bigint, size: number): string {
  const pairs =
    lane
      .toString(16)
      .padStart(size / 4, "0")
      .match(/../g) ?? [];
  return [...pairs].reverse().join("");
}
