/** The symbols in an instruction's operands: constants, labels, and the parts of an address that `:lo12:` and the like take. */
import type { Encoder } from "../encode.js";
import { AssemblyError, quote } from "../error.js";
import { needExpression, parseExpression, type Value } from "./expression.js";
import { splitAtCommas } from "./scanner.js";
import { type Bound, type Symbols, Undefined } from "./symbols.js";

/** Gives the value of an address. One that only a linker knows is noted, and has `outside` set. */
export type Link = (address: Bound, isCall: boolean) => Value;

/** An operand's text, once its symbols have values. */
type Piece = string | ((link: Link) => string);

const REGISTER = /^(?:(?:pn|[zpvxwbhsdqc])\d+|za\d*[hv]?|zt0|w?sp|[wx]zr|lr|fp)(?:\.|$)/i;
const RELOCATION = /^#? ?:(\w+): ?(.*)$/;
const ATOM = /((?<=, ?)#? ?:\w+:[^,\]]+|[^,[\]{}: ][^,[\]{}:]*)/;
const PREFIXED = /^((?:(?:ls[lr]|asr|ror|msl|mul|[su]xt[bhwx])\b ?)?#?)(.*)$/i;

export class Operands {
  constructor(
    private readonly encoder: Encoder,
    private readonly symbols: Symbols,
  ) {}

  /** Gives the word of the instruction at `address`, or throws Undefined while it needs a later symbol. */
  bind(mnemonic: string, written: string, address: bigint): (link: Link) => number {
    const { encoder } = this;
    // Apple's spelling of the two halves of an address.
    const operands = written
      .replace(/([^\s,#[]+)@(GOT)?PAGEOFF\b/g, (_, name, got) => `:${got ? "got_" : ""}lo12:${name}`)
      .replace(/([^\s,#[]+)@(GOT)?PAGE\b/g, (_, name, got) => `${got ? ":got:" : ""}${name}`);
    const unit = operands.includes("[") ? undefined : encoder.labelOf(mnemonic);
    const word = unit ? undefined : encoder.tryEncode(mnemonic, operands);
    if (word !== undefined) return () => word;
    if (!unit && !encoder.has(mnemonic)) return () => encoder.encode(mnemonic, operands);

    const items = splitAtCommas(operands);
    const target = unit && items.at(-1) ? this.target(items.pop() as string, address, unit, mnemonic === "bl") : [];
    const head = target.length > 0 ? items.map((item) => `${item}, `).join("") : operands;
    const missing: string[] = [];
    const pieces = head.split(ATOM).map((text, index) => (index % 2 ? this.atom(text, missing, head) : text));
    return (link) => {
      missing.length = 0;
      const text = [...pieces, ...target].map((piece) => (typeof piece === "string" ? piece : piece(link))).join("");
      try {
        return encoder.encode(mnemonic, text, written);
      } catch (error) {
        if (!(error instanceof AssemblyError) || missing.length === 0) throw error;
        throw new Undefined(missing[0], `the symbol ${quote(missing[0])} is not defined (${error.message})`);
      }
    };
  }

  /** A label becomes its offset. A plain number is one already. */
  private target(operand: string, address: bigint, unit: "byte" | "page", isCall: boolean): Piece[] {
    const [, operator, rest = operand] = RELOCATION.exec(operand) ?? [];
    const parsed = parseExpression(rest.replace(/^#|@plt$/gi, ""));
    if (!parsed) return [operand];
    const bound = this.symbols.bind(parsed);
    const isDirect = !operator || /^pg_hi21/i.test(operator);
    const base = (value: bigint): bigint => (unit === "page" ? value & ~0xfffn : value);
    return [
      (link) => {
        const { number, labels, outside } = link(isDirect ? bound : throughLinker(rest), isCall);
        if (outside) return "0";
        if (labels !== 0 && labels !== 1)
          throw new AssemblyError(`${quote(operand)} is neither an address nor an offset`);
        return String(labels ? BigInt.asIntN(64, base(number) - base(address)) : number);
      },
    ];
  }

  /** What stands between two marks of the syntax. It is replaced if it is a number in terms of known symbols. */
  private atom(text: string, missing: string[], operands: string): Piece {
    const [, operator, symbol] = RELOCATION.exec(text) ?? [];
    if (operator) return this.part(operator.toLowerCase(), symbol, /\blsl\b/i.test(operands));
    const [, prefix, rest] = PREFIXED.exec(text) ?? [];
    const parsed = /^mul vl ?$/i.test(text) ? undefined : parseExpression(rest);
    const isRegister = (name: string): boolean => REGISTER.test(name) && !(prefix && this.symbols.has(name));
    if (!parsed || parsed.names.some(isRegister)) return text;
    const bound = this.symbols.bind(parsed);
    return () => {
      try {
        const { number, labels, outside } = bound();
        return labels || outside ? text : `${prefix} ${number}`;
      } catch (error) {
        if (!(error instanceof Undefined)) throw error;
        if (text.includes("#") || !this.encoder.vocabulary.has(error.symbol.toLowerCase())) missing.push(error.symbol);
        return text;
      }
    };
  }

  private part(operator: string, symbol: string, isShifted: boolean): Piece {
    const group = /_g([0-3])(?:_nc|_s)?$/.exec(operator)?.[1];
    const shift = group ? 16 * Number(group) : operator.endsWith("hi12") ? 12 : 0;
    const isDirect = /^(?:lo12|abs_g\d(?:_nc)?)$/.test(operator);
    if (!isDirect && !/^(?:got|abs|prel|d?tprel|tlsdesc)/.test(operator)) {
      throw new AssemblyError(`${quote(`:${operator}:`)} is no part of an address that is known here`);
    }
    const bound = isDirect ? this.symbols.bind(needExpression(symbol)) : throughLinker(symbol);
    return (link) => {
      const value = BigInt.asUintN(64, link(bound, false).number) >> BigInt(shift);
      const bits = group ? (operator.endsWith("_nc") ? value & 0xffffn : value) : value & 0xfffn;
      return `${bits}${shift && !isShifted ? `, lsl ${shift}` : ""}`;
    };
  }
}

/** An entry of a table that the linker makes, such as the GOT. */
const throughLinker =
  (symbol: string): Bound =>
  () => ({ number: 0n, labels: 1, outside: symbol.trim() });
