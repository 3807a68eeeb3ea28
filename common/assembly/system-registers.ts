/** System registers by name, and by the number `o0:op1:CRn:CRm:op2`. */
import { SYSTEM_REGISTERS } from "./system-register-table.js";

type Access = "read" | "write";

interface Index {
  readonly names: Map<number, string>;
  /** By the name in lower case. */
  readonly numbers: Map<string, number>;
}

const ENTRY = /\bS(\d)_(\d)_C(\d+)\b|(\d+)\.(\d)([rw]?)=(\w+)(?:\{(\d+)-(\d+)(?:\/(\d+))?\}(\w*))?/g;
const indexes: Partial<Record<Access, Index>> = {};

function indexOf(access: Access): Index {
  indexes[access] ??= readTable(access);
  return indexes[access];
}

function readTable(access: Access): Index {
  const index: Index = { names: new Map(), numbers: new Map() };
  let high = 0;
  for (const [, op0, op1, crn, crm, op2, only, stem, first, last, step = 1, tail] of SYSTEM_REGISTERS.matchAll(ENTRY)) {
    if (op0) high = ((+op0 - 2) << 14) | (+op1 << 11) | (+crn << 7);
    if (op0 || !access.startsWith(only)) continue;
    for (let place = 0; place <= (first ? +last - +first : 0); place++) {
      const name = first ? `${stem}${+first + place}${tail}` : stem;
      const number = high + 8 * +crm + +op2 + place * +step;
      index.names.set(number, name);
      index.numbers.set(name.toLowerCase(), number);
    }
  }
  return index;
}

/** The register's name, or else its generic one, such as `S3_3_C15_C0_1`. */
export function systemRegisterName(number: number, access: Access): string {
  return indexOf(access).names.get(number) ?? genericName(0x8000 | number);
}

/** `number` is `op0:op1:CRn:CRm:op2`. */
export function genericName(number: number): string {
  return `S${number >> 14}_${(number >> 11) & 7}_C${(number >> 7) & 15}_C${(number >> 3) & 15}_${number & 7}`;
}

export function systemRegisterNumber(name: string, access: Access): number | undefined {
  return indexOf(access).numbers.get(name);
}
