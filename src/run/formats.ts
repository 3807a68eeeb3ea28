/** How to read and show lanes: by what the instructions take them for, and by where their values came from. */
import type { MemoryMap } from "../cases/case.js";
import type { LaneFormat, LaneSize } from "../cases/lanes.js";
import type { Operands, Reading } from "../cases/operands.js";
import type { Readers } from "./assignment.js";
import type { Use } from "./lane-values.js";
import type { Access } from "./recorder.js";

/** What some instructions, in the order in which they are written, say about their inputs. */
export class Inputs implements Readers {
  constructor(private readonly instructions: readonly Operands[]) {}

  /** The first instruction that computes with a register, or else the first that names it. */
  readerOf(register: string): Operands | undefined {
    const naming = this.instructions.filter((operands) => operands.sizeOf(register) !== undefined);
    return naming.find(({ inputs }) => inputs !== "bits") ?? naming[0];
  }

  useOf(register: string): Use {
    const reader = this.readerOf(register);
    const size = reader?.inputSizeOf(register);
    return { reading: reader && reader.inputs !== "bits" ? reader.inputs : this.commonReading(), size };
  }

  readsAsCounter(predicate: string): boolean {
    const names = new RegExp(`\\bp(n?)${predicate.slice(1)}\\b`);
    return this.instructions.map(({ assembly }) => names.exec(assembly)).find(Boolean)?.[1] === "n";
  }

  /** What a value is taken for when it is only moved: whatever all the computing instructions take theirs for. */
  private commonReading(): Reading {
    const computing = this.instructions.filter(
      ({ inputs, sizes }) => inputs !== "bits" && [...sizes.keys()].some((name) => name.startsWith("z")),
    );
    const [first = "bits", second] = new Set(computing.map(({ inputs }) => inputs));
    return second ? "mixed" : first;
  }
}

/** A copy of a whole vector, whatever lanes its text has. */
const MOVES_WHOLE = /^\w+ q\d|^mov \w+\.(d|16b), [zv]\d+\.\1$/;

/** The format of each vector, and of memory, as instructions run. A value that is only moved keeps its format. */
export class Formats {
  private readonly registers = new Map<string, LaneFormat>();
  private readonly stores = new Map<bigint, LaneFormat>();
  private readonly regions: { start: bigint; end: bigint; format: LaneFormat }[];
  /** The instruction that last wrote each register. */
  private readonly writers = new Map<string, Operands>();

  /** `given` has the formats in which registers, and each `mem[ADDRESS]` of `mem`, were written down. */
  constructor(
    readonly inputs: Inputs,
    private readonly given: ReadonlyMap<string, LaneFormat> = new Map(),
    mem: MemoryMap = {},
  ) {
    this.regions = Object.entries(mem).flatMap(([address, bytes]) => {
      const [start, format] = [BigInt(address), given.get(`mem[${address}]`)];
      return format ? { start, end: start + BigInt(bytes.length / 2), format } : [];
    });
  }

  /** Before the first instruction. It is `undefined` for a register that has no lanes. */
  initial(register: string): LaneFormat | undefined {
    if (!register.startsWith("z")) return this.given.get(register);
    const reader = this.inputs.readerOf(register);
    const read = reader?.formatOf(register, reader.inputs);
    const given = this.given.get(register);
    if (!given) return read ?? { size: 32, kind: "bits" };
    const isAsRead = reader && given.kind === "integer" && read?.kind === "integer" && read.size === given.size;
    return isAsRead ? withSign(read, reader, () => given.unsigned) : given;
  }

  of(register: string): LaneFormat | undefined {
    if (!register.startsWith("z")) return undefined;
    const format = this.registers.get(register) ?? this.initial(register);
    if (format) this.registers.set(register, format);
    return format;
  }

  writerOf(register: string): Operands | undefined {
    return this.writers.get(register);
  }

  /** The format of the element that was stored at this address, if one was. */
  storedAt(address: bigint): LaneFormat | undefined {
    return this.stores.get(address);
  }

  at(address: bigint): LaneFormat | undefined {
    return this.stores.get(address) ?? this.regions.find(({ start, end }) => address >= start && address < end)?.format;
  }

  /** Follows one instruction. */
  follow(operands: Operands, written: Iterable<string>, accesses: readonly Access[]): void {
    const named = [...operands.sizes.keys()].filter((name) => name.startsWith("z"));
    const isWhole = MOVES_WHOLE.test(operands.assembly);
    const sizeOf = (register: string): LaneSize | undefined => (isWhole ? undefined : operands.sizeOf(register));
    const held = named.flatMap((name) => this.registers.get(name) ?? this.of(name === "za" ? "za[0]" : name) ?? []);
    const load = accesses.find(({ isWrite }) => !isWrite);
    const sources = (load ? [this.at(load.address) ?? []].flat() : held).filter(({ kind }) => kind !== "bits");
    const source = sources.every(({ kind }) => kind === sources[0].kind) ? sources.at(-1) : undefined;
    for (const register of written) {
      const own = operands.formatOf(register);
      if (!own) continue;
      const size = sizeOf(register) ?? source?.size ?? (Math.min(own.size, isWhole ? 64 : 128) as LaneSize);
      let format = own.kind === "bits" ? resized(source, size) : own;
      if (own.kind === "integer") {
        const wasGivenUnsigned = named.some((name) => this.given.get(name)?.unsigned);
        format = withSign(own, operands, () => wasGivenUnsigned);
      }
      this.registers.set(register, format);
      if (register.startsWith("za")) this.registers.set("za", format);
      this.writers.set(register, operands);
    }
    for (const { address, size, isWrite } of accesses) {
      if (!isWrite) continue;
      const lane = sizeOf(named[0] ?? "") ?? source?.size ?? (size > 8 ? 8 : 64);
      const format = resized(source, Math.min(lane, size * 8) as LaneSize);
      for (let at = 0; at < size; at += format.size / 8) this.stores.set(address + BigInt(at), format);
    }
  }
}

/** An integer that is cut or extended is still one. Anything else becomes mere bits. */
function resized(source: LaneFormat | undefined, size: LaneSize): LaneFormat {
  if (source?.size === size) return source;
  return source?.kind === "integer" ? { size, kind: "integer", unsigned: source.unsigned } : { size, kind: "bits" };
}

/** `format`, with the sign that `otherwise` gives if the instruction does not care. */
function withSign(format: LaneFormat, operands: Operands, otherwise: () => boolean | undefined): LaneFormat {
  return {
    size: format.size,
    kind: format.kind,
    get unsigned() {
      const cares = operands.inputs !== "integer" || Object.keys(operands.signs.inputs).length > 0;
      return cares ? format.unsigned : otherwise();
    },
  };
}
