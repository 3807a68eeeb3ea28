/** The registers in a line of QEMU's log. */
import { InputError, quoted } from "../../../common/text/errors.js";
import { BANKS, type BankName, type Register, registerNamed, VECTOR_LENGTHS } from "../../../runtime/state/layout.js";
import { readDigits } from "./digits.js";

export interface Field {
  readonly register: Register;
  readonly text: string;
  readonly bytes: Uint8Array;
  /** The register's size in bytes, where it shows a vector length. */
  readonly size: number | undefined;
}

const FIELD = /\b([XZQP]\d\d|ZA\[\d+\]|PC|SP|PSTATE|SVCR|FPCR|FPSR|FPMR|FFR)=(\S*)/gi;

/** The banks in the order in which a state lists them. Those after NZCV may be left out. */
const ORDER: readonly BankName[] = [
  "PC",
  "X",
  "SP",
  "NZCV",
  "SVCR",
  "FPCR",
  "FPSR",
  "FPMR",
  "P",
  "FFR",
  "Z",
  "ZAvector",
];

const registers = new Map<string, Register>();

function registerOf(name: string): Register {
  let register = registers.get(name);
  if (register) return register;
  const lower = name.toLowerCase().replace(/0*(\d+)/, "$1");
  register = registerNamed(lower === "pstate" ? "nzcv" : lower.replace("q", "z"));
  if (!register || name.length > "ZA[255]".length) throw new InputError(`there is no register ${quoted(name)}`);
  registers.set(name, register);
  return register;
}

/** `after` is the field before the line. `earlier` gives a register's last field, which is used again if it is the same. */
export function readFields(
  line: string,
  after: Field | undefined,
  earlier: (register: Register) => Field | undefined,
): Field[] {
  const fields: Field[] = [];
  FIELD.lastIndex = 0;
  for (let match = FIELD.exec(line); match; match = FIELD.exec(line)) {
    const register = registerOf(match[1]);
    const last = fields.at(-1) ?? after;
    if (last && !follows(last, register)) {
      throw new InputError(`the state is damaged: ${register.name} comes after ${last.register.name}`);
    }
    const old = earlier(register);
    fields.push(old?.text === match[2] ? old : readField(register, match[1], match[2]));
  }
  if (fields.length === 0) throw new InputError(`the state is damaged: ${quoted(line)}`);
  return fields;
}

function readField(register: Register, name: string, text: string): Field {
  const digits = text.replace(/^0x|:/gi, "");
  if (!/^[\da-f]+$/i.test(digits)) throw new InputError(`the value of ${name} is not hex: ${quoted(text)}`);
  const { stride } = BANKS[register.bank];
  const fits =
    stride > 8
      ? VECTOR_LENGTHS.includes(digits.length * (stride === BANKS.P.stride ? 32 : 4))
      : digits.length === 16 || (digits.length < 16 && ORDER.indexOf(register.bank) > ORDER.indexOf("SP"));
  if (!fits) throw new InputError(`${name} can't have ${digits.length * 4} bits`);
  const { bytes } = readDigits(digits, stride > 8 ? undefined : 8);
  return { register, text, bytes, size: stride > 8 && !/^q/i.test(name) ? bytes.length : undefined };
}

function endsBank({ register: { bank, index }, bytes }: Field): boolean {
  return index === (bank === "ZAvector" ? bytes.length : BANKS[bank].count) - 1;
}

/** Whether a state can end with this field. */
export function endsState(field: Field): boolean {
  return endsBank(field) && !["PC", "X", "SP", "P", "FFR"].includes(field.register.bank);
}

function follows(last: Field, { bank, index }: Register): boolean {
  if (!endsBank(last)) return bank === last.register.bank && index === last.register.index + 1;
  const [from, to] = [ORDER.indexOf(last.register.bank), ORDER.indexOf(bank)];
  return index === 0 && to > from && (to === from + 1 || from >= ORDER.indexOf("NZCV"));
}
