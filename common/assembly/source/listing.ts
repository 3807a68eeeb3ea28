/** Assembles a text line by line. A word is given as soon as it, and all before it, can be known. */
import type { Encoder } from "../encode.js";
import { AssemblyError, quote } from "../error.js";
import { dataOf, LINKING, type Sections, SILENT, sectionsAfter } from "./directives.js";
import { NAME, type Value } from "./expression.js";
import { Expander } from "./macros.js";
import { type Link, Operands } from "./operands.js";
import { LiteralPool } from "./pool.js";
import { headOf, LineScanner } from "./scanner.js";
import { littleEndian, type Origin, Section } from "./section.js";
import { type Bound, Symbols } from "./symbols.js";

/** The most characters in an instruction, not counting comments and runs of spaces. */
export const MAX_INSTRUCTION_LENGTH = 1000;

export interface Placed extends Origin {
  readonly word: number;
  readonly address: bigint;
}

export interface Placement {
  /** Where the code starts. By default, 0. */
  readonly address?: bigint;
  /** Where the sections of data start. Without it they are skipped, and their labels are unresolved. */
  readonly dataAddress?: bigint;
}

const ASSIGNMENT = new RegExp(`^(?:(${NAME}) ?=(?!=)|\\.(?:equ|equiv|set) (${NAME}) ?,)(.*)$`, "i");
const NICKNAME = /^([\w$]+) \.req (\S+)$/i;

export class Listing {
  /** Symbols that only a linker could resolve, each with the line that first names it. Their bits are left zero. */
  readonly unresolved = new Map<string, number>();
  readonly data: Uint8Array[] = [];
  /** The address after the last statement of the code, once the text is finished. */
  end = 0n;
  readonly symbols: Symbols = new Symbols((name) => this.here(name));
  private readonly scanner = new LineScanner((text) => this.isInstruction(text));
  private readonly expander = new Expander(this.symbols, (text) => this.statement(text));
  private readonly code: Section;
  private readonly dataSection: Section | undefined;
  private sections: Sections = [true, true];
  private readonly nicknames = new Map<string, string>();
  private readonly pool = new LiteralPool(this.symbols);
  private ready: Placed[] = [];
  private partial: number[] = [];
  private emitted: bigint;
  private isForLinker = false;
  private hasEnded = false;

  constructor(
    private readonly encoder: () => Encoder,
    { address = 0n, dataAddress }: Placement = {},
  ) {
    this.emitted = address;
    this.code = new Section(address, (bytes, origin) => this.pack(bytes, origin));
    this.dataSection =
      dataAddress === undefined ? undefined : new Section(dataAddress, (bytes) => this.data.push(bytes));
  }

  /** The line, from 1, that opened a block comment which is not yet closed. */
  get openComment(): number | undefined {
    return this.scanner.openComment;
  }

  /** The words that the next line completes. Throws an AssemblyError. */
  assemble(line: string): readonly number[] {
    return this.place(line).map(({ word }) => word);
  }

  /** The same, with their places. */
  place(line: string): readonly Placed[] {
    try {
      for (const statement of this.scanner.scan(this.hasEnded ? "" : line)) {
        this.expander.feed(statement, this.scanner.lineNumber);
      }
    } catch (error) {
      if (error instanceof AssemblyError) error.line ??= this.scanner.lineNumber;
      throw error;
    }
    return this.drain(false);
  }

  /** The words that waited for the end of the text. */
  finish(): readonly Placed[] {
    const { open } = this.expander;
    if (this.openComment) throw new AssemblyError("this /* comment is not closed", this.openComment);
    if (open) throw new AssemblyError(`this ${open.name} is not closed`, open.line);
    this.sections = [true, true];
    this.end = this.code.address;
    this.placePool();
    this.pad(4, { line: this.scanner.lineNumber, text: "" });
    return this.drain(true);
  }

  private get section(): Section | undefined {
    return this.sections[0] ? this.code : this.dataSection;
  }

  private here(name: string): Value {
    return { number: this.section?.address ?? 0n, labels: 1, ...(!this.section && { outside: name }) };
  }

  private drain(isLast: boolean): Placed[] {
    for (const section of [this.code, this.dataSection]) section?.drain(isLast, (name) => this.symbols.has(name));
    return this.ready.splice(0);
  }

  private pack(bytes: Uint8Array, origin: Origin): void {
    for (const byte of bytes) {
      if (this.partial.push(byte) < 4) continue;
      const word = this.partial.reduceRight((high, low) => high * 256 + low);
      this.ready.push({ word, address: this.emitted, ...origin });
      [this.partial, this.emitted] = [[], this.emitted + 4n];
    }
  }

  private isInstruction(text: string): boolean {
    const [name, operands] = headOf(text);
    const encoder = this.encoder();
    if (this.expander.isMacro(name)) return true;
    if (!/^[a-z]/.test(name) || !encoder.has(name)) return false;
    if (/^\S*$|^[^ ,]+ ?,/.test(operands) && (operands === "" || operands.includes(",") || encoder.labelOf(name)))
      return true;
    return encoder.tryEncode(name, operands) !== undefined;
  }

  private statement(text: string): void {
    const [name, operands] = headOf(text);
    const origin = { line: this.scanner.lineNumber, text };
    const assignment = ASSIGNMENT.exec(text);
    const nickname = NICKNAME.exec(text);
    if (assignment) this.symbols.set(assignment[1] ?? assignment[2], assignment[3]);
    else if (nickname) this.nicknames.set(nickname[1].toLowerCase(), this.withRegisters(nickname[2]));
    else if (name.startsWith(".")) this.directive(name, operands, origin);
    else this.instruction(name, operands, origin);
  }

  private directive(name: string, operands: string, origin: Origin): void {
    const sections = sectionsAfter(name, operands, this.sections);
    if (SILENT.test(name)) return;
    if (sections) this.sections = sections;
    else if (LINKING.test(name)) this.isForLinker = true;
    else if (name === ".unreq") this.nicknames.delete(operands.toLowerCase());
    else if (name === ".ltorg" || name === ".pool") this.placePool();
    else if (name === ".end") this.hasEnded = true;
    else if (name === ".error" || name === ".err") throw new AssemblyError(`${name} ${quote(operands)}`);
    else if (this.section) {
      const data = dataOf(name, operands, this.symbols, this.section.address, this.sections[0]);
      if (!data) throw new AssemblyError(`the directive ${quote(name)} is not supported`);
      for (const datum of data) {
        if (datum instanceof Uint8Array) this.section.add(datum.length, origin, () => datum);
        else this.integer(datum.size, datum.value, origin);
      }
    }
  }

  private integer(size: number, value: Bound, origin: Origin): void {
    const isWord = /^\.inst\b/i.test(origin.text);
    const most = (1n << BigInt(8 * size)) - 1n;
    this.section?.add(size, origin, (isLast) => {
      const { number } = isWord ? value() : this.linker(isLast, origin)(value, false);
      if (number <= most && number >= (isWord ? 0n : ~(most >> 1n))) return littleEndian(number, size);
      const wanted = `${isWord ? "a word" : "a number"} of 0x0-0x${most.toString(16)}`;
      throw new AssemblyError(`${quote(origin.text)}: expected ${wanted}, found ${number}`);
    });
  }

  private instruction(mnemonic: string, written: string, origin: Origin): void {
    const { text } = origin;
    if (text.length > MAX_INSTRUCTION_LENGTH) {
      throw new AssemblyError(`an instruction may have ${MAX_INSTRUCTION_LENGTH} characters; this has ${text.length}`);
    }
    if (mnemonic === "") throw new AssemblyError(`expected a mnemonic, found ${quote(text)}`);
    if (/^(0x[\da-f_]+|[\da-f]{8})$/.test(mnemonic)) {
      throw new AssemblyError(
        `${quote(mnemonic)} is a word, not assembly: write .inst 0x${mnemonic.replace("0x", "")}`,
      );
    }
    if (!this.sections[0]) throw new AssemblyError("an instruction in a section of data: put .text before it");
    if (this.code.address % 4n) throw new AssemblyError("this instruction is not aligned: put .balign 4 before it");
    const [name, operands] = this.pool.respell(mnemonic, this.withRegisters(written), origin);
    const encode = new Operands(this.encoder(), this.symbols).bind(name, operands, this.code.address);
    this.code.add(4, origin, (isLast) => littleEndian(BigInt(encode(this.linker(isLast, origin))), 4));
  }

  private withRegisters(operands: string): string {
    if (this.nicknames.size === 0) return operands;
    return operands.replace(/(?<![\w.$#/:])[\w$]+/g, (name) => this.nicknames.get(name.toLowerCase()) ?? name);
  }

  /** A symbol that the text does not define is a slip, unless it is called or the text is meant for a linker. */
  private linker(isLast: boolean, { line }: Origin): Link {
    return (address, isCall) => {
      const isOutside = (name: string): boolean => isLast && (isCall || this.isForLinker) && !/^(?:\d|\.L)/.test(name);
      const value = address((name) => (isOutside(name) ? { number: 0n, labels: 1, outside: name } : undefined));
      if (value.outside && !this.unresolved.has(value.outside)) this.unresolved.set(value.outside, line);
      return value;
    };
  }

  private placePool(): void {
    for (const { label, size, value, origin } of this.pool.take()) {
      this.pad(size, origin);
      this.symbols.label(label);
      this.integer(size, value, origin);
    }
  }

  private pad(unit: number, origin: Origin): void {
    const gap = Number(-this.code.address & BigInt(unit - 1));
    this.code.add(gap, origin, () => new Uint8Array(gap));
  }
}
