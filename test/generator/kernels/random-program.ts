/** Random loops over lanes. Each piece is both ASL and a closure that works it out with BigInts. */
import type { Random } from "../../../src/vectors/random.js";
import { Failure, type Inputs, type Program, withBits } from "./support.js";

type Scope = Inputs & { variables: Record<string, bigint> };
type Piece<T> = { asl: string; of: (scope: Scope) => T };
type Integer = Piece<bigint>;

const modulo = (a: bigint, b: bigint) => ((a % b) + b) % b;
const OPERATORS: Record<string, (a: bigint, b: bigint) => bigint> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  MOD: modulo,
  DIVRM: (a, b) => (a - modulo(a, b)) / b,
};
const BITWISE: typeof OPERATORS = { AND: (a, b) => a & b, OR: (a, b) => a | b, XOR: (a, b) => a ^ b };
const COMPARISONS: Record<string, (a: bigint, b: bigint) => boolean> = {
  "<": (a, b) => a < b,
  ">=": (a, b) => a >= b,
  ">": (a, b) => a > b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
};

const literal = (value: number | bigint): Integer => ({ asl: `(${value})`, of: () => BigInt(value) });
const named = (name: string): Integer => ({ asl: name, of: ({ variables }) => variables[name] });
const infix = (a: Integer, symbol: string, b: Integer | number): Integer => {
  const right = typeof b === "number" ? literal(b) : b;
  return { asl: `(${a.asl} ${symbol} ${right.asl})`, of: (s) => OPERATORS[symbol](a.of(s), right.of(s)) };
};
const [e, count, k] = ["e", "count", "k"].map(named);

function fail(): never {
  throw new Failure();
}

export function randomProgram(random: Random): Program {
  const step = random.pick([8, 16, 32, 32, 64, 64, 128]);
  /** How often to do something that keeps a loop from being vectorised. */
  const oddity = random.pick([0, 0, 0.05, 0.3]);
  const isOdd = () => random.chance(oddity);
  const widths = [8, 16, 32, 64].filter((width) => width <= step);
  let names = 0;

  function index(width: number): Integer {
    const ratio = Math.floor(step / width);
    if (isOdd()) return infix(value([], 1), "MOD", Math.floor(128 / width));
    const part = random.chance(0.7) ? literal(random.below(ratio)) : infix(k, "MOD", ratio);
    const plain = () => infix(infix(literal(ratio), "*", e), "+", part);
    return random.weighted<() => Integer>([
      [20, plain],
      [6, () => infix(infix(part, "*", count), "+", e)],
      [4, () => infix(infix(infix(e, "-", infix(e, "MOD", random.pick([2, 4, 8]))), "*", ratio), "+", part)],
      [3, () => infix(infix(count, "-", 1), "-", e)],
      [2, () => infix(e, ">>", random.between(1, 3))],
      [2, () => infix(e, "MOD", random.pick([2, 8, 32]))],
      [2, () => part],
      [1, () => infix(e, "+", random.pick([-1, 1]))],
    ])();
  }

  /** Some bits of a vector. `of` gives the number of the lowest. */
  function place(vector: string): Piece<number> & { width: number } {
    const isSlice = isOdd();
    const width = isSlice ? random.between(1, Math.min(step, 64)) : random.pick(widths);
    const at = isSlice ? infix(infix(e, "*", step), "+", random.below(step - width + 1)) : index(width);
    const of = (s: Scope) => {
      const low = Number(at.of(s)) * (isSlice ? 1 : width);
      return low < 0 || low + width > s.VL ? fail() : low;
    };
    return { asl: `${vector}[${at.asl} ${isSlice ? "+:" : "*:"} ${width}]`, width, of };
  }

  function extended(bits: string, width: number, of: Integer["of"]): Integer {
    const isSigned = random.chance(0.5);
    const extend = isSigned ? BigInt.asIntN : BigInt.asUintN;
    return { asl: `${isSigned ? "SInt" : "UInt"}(${bits})`, of: (s) => extend(width, of(s)) };
  }

  function element(): Integer {
    const vector = random.pick(["a", "a", "b", "b", "result"] as const);
    const { asl, width, of } = place(vector);
    return extended(asl, width, (s) => s[vector] >> BigInt(of(s)));
  }

  function value(known: string[], depth: number): Integer {
    const inner = () => value(known, depth - 1);
    const width = random.chance(0.8) ? random.pick(widths) : random.between(1, 70);
    const low = ({ asl }: Integer) => `(${asl})[0 +: ${width}]`;
    const places = () =>
      isOdd()
        ? infix(inner(), "MOD", 70)
        : random.chance(0.3)
          ? infix(k, "MOD", width)
          : literal(random.below(width + 2));
    const leaves: [number, () => Integer][] = [
      [8, element],
      [known.length > 0 ? 6 : 0, () => named(random.pick(known))],
      [
        2,
        () => literal(random.pick([0n, 1n << BigInt(width - 1), -1n << BigInt(width - 1)]) - BigInt(random.below(3))),
      ],
      [1, () => random.pick([e, k, count])],
      [1, () => extended(`x[0 +: ${Math.min(width, 64)}]`, Math.min(width, 64), (s) => s.x)],
    ];
    if (depth === 0 || random.chance(0.2)) return random.weighted(leaves)();
    const [a, b] = [inner(), inner()];
    const [logic, isMin] = [random.pick(Object.keys(BITWISE)), random.chance(0.5)];
    const digits = (s: Scope) => BigInt.asUintN(width, a.of(s)).toString(2);
    return random.weighted<() => Integer>([
      [8, () => infix(a, random.pick(["+", "-", "*"]), b)],
      [4, () => infix(a, random.pick(["<<", ">>", ">>"]), places())],
      [3, () => extended(low(a), width, a.of)],
      [3, () => extended(`${low(a)} ${logic} ${low(b)}`, width, (s) => BITWISE[logic](a.of(s), b.of(s)))],
      [
        3,
        () => ({
          asl: `${isMin ? "Min" : "Max"}(${a.asl}, ${b.asl})`,
          of: (s) => (a.of(s) < b.of(s) === isMin ? a : b).of(s),
        }),
      ],
      [1, () => ({ asl: `BitCount(${low(a)})`, of: (s) => BigInt(digits(s).replaceAll("0", "").length) })],
      [
        oddity * 5,
        () => ({ asl: `HighestSetBit(${low(a)})`, of: (s) => BigInt(digits(s).replace(/^0/, "").length - 1) }),
      ],
      [oddity * 10, () => infix(a, random.pick(["MOD", "DIVRM"]), infix(infix(b, "MOD", 8), "+", 1))],
      [2, () => either(condition(known, depth - 1), a, b)],
    ])();
  }

  function either(test: Piece<boolean>, a: Integer, b: Integer): Integer {
    return { asl: `(if ${test.asl} then ${a.asl} else ${b.asl})`, of: (s) => (test.of(s) ? a : b).of(s) };
  }

  function condition(known: string[], depth: number): Piece<boolean> {
    if (depth > 0 && random.chance(0.25)) {
      const [a, b] = [condition(known, depth - 1), condition(known, depth - 1)];
      if (random.chance(0.5)) return { asl: `(${a.asl} && ${b.asl})`, of: (s) => a.of(s) && b.of(s) };
      return { asl: `(${a.asl} || ${b.asl})`, of: (s) => a.of(s) || b.of(s) };
    }
    if (random.chance(0.4)) {
      const at = index(8);
      const of = (s: Scope) => (at.of(s) < 0n || at.of(s) >= s.VL / 8 ? fail() : ((s.mask >> at.of(s)) & 1n) === 1n);
      return { asl: `(mask[${at.asl}] == '1')`, of };
    }
    const [a, b, symbol] = [value(known, depth), value(known, 0), random.pick(Object.keys(COMPARISONS))];
    return { asl: `(${a.asl} ${symbol} ${b.asl})`, of: (s) => COMPARISONS[symbol](a.of(s), b.of(s)) };
  }

  function assignment(keyword: string, name: string, { asl, of }: Integer): Piece<unknown> {
    const run = (s: Scope) => Object.assign(s.variables, { [name]: of(s) });
    return { asl: keyword ? `${keyword} ${name} : integer = ${asl};` : `${name} = ${asl};`, of: run };
  }

  function store(stored: Integer, { asl, width, of } = place("result")): Piece<unknown> {
    const run = (s: Scope) => Object.assign(s, { result: withBits(s.result, of(s), width, stored.of(s)) });
    return { asl: `${asl} = (${stored.asl})[0 +: ${width}];`, of: run };
  }

  const usual = place("result");

  function block(outer: string[], depth: number): Piece<unknown> {
    const known = [...outer];
    const statements = Array.from({ length: random.between(1, 3) }, (): Piece<unknown> => {
      const mutable = known.filter((name) => name.startsWith("var"));
      if (depth > 0 && random.chance(0.35)) {
        const [test, yes] = [condition(known, 1), block(known, depth - 1)];
        const no = random.chance(0.5) ? block(known, depth - 1) : { asl: "pass;", of: () => {} };
        return {
          asl: `if ${test.asl} then\n${yes.asl}\nelse\n${no.asl}\nend;`,
          of: (s) => (test.of(s) ? yes : no).of(s),
        };
      }
      if (random.chance(0.03)) {
        const test = condition(known, 0);
        return { asl: `assert ${test.asl};`, of: (s) => test.of(s) || fail() };
      }
      if (random.chance(0.25)) return store(value(known, 1), random.chance(0.7) ? usual : undefined);
      if (mutable.length > 0 && random.chance(0.6)) {
        const next = value(known, 1);
        return assignment(
          "",
          random.pick(mutable),
          extended(`(${next.asl})[0 +: ${usual.width}]`, usual.width, next.of),
        );
      }
      const keyword = random.pick(["let", "var"]);
      const declaration = assignment(keyword, `${keyword}${++names}`, value(known, 2));
      known.push(`${keyword}${names}`);
      return declaration;
    });
    if (depth === 2)
      statements.push(
        store(
          known
            .slice(-3)
            .map(named)
            .reduce((sum, each) => infix(sum, "+", each), value(known, 1)),
          usual,
        ),
      );
    return { asl: statements.map(({ asl }) => asl).join("\n"), of: (s) => statements.map(({ of }) => of(s)) };
  }

  const body = block(random.chance(0.2) ? ["varOuter"] : [], 2);
  const [first, spare, isDown] = [random.pick([0, 0, 0, 1, 2]), random.pick([1, 1, 1, 2]), isOdd()];
  const range = isDown ? `count - ${spare} downto ${first}` : `${first} to count - ${spare}`;
  return {
    asl: `let count = VL DIV ${step};\nvar varOuter : integer = 0;\nfor e = ${range} do\n${body.asl}\nend;`,
    run(inputs) {
      const variables = { count: BigInt(inputs.VL / step), k: BigInt(inputs.k), varOuter: 0n };
      const scope: Scope = { ...inputs, variables };
      const turns = Array.from({ length: inputs.VL / step - spare - first + 1 }, (_, turn) => BigInt(first + turn));
      for (const turn of isDown ? turns.reverse() : turns) {
        scope.variables.e = turn;
        body.of(scope);
      }
      return scope.result;
    },
  };
}
