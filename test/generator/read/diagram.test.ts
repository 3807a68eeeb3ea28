import fc from "fast-check";
import { expect, test } from "vitest";
import { Diagram } from "../../../generator/read/diagram.js";
import { plainSource } from "../../../generator/syntax/source.js";

const span = { source: plainSource("test", "", "asl0"), start: 0, end: 0 };
const digits = fc.stringMatching(/^[01x]{3}$/);
const term = fc.record({
  field: fc.constantFrom("a" as const, "b" as const),
  operator: fc.constantFrom("==", "!=", "IN"),
  values: fc.array(digits, { minLength: 1, maxLength: 3 }),
});
type Term = typeof term extends fc.Arbitrary<infer T> ? T : never;

const listed = ({ operator, values }: Term) => (operator === "IN" ? values : [values[0]]);
const spell = (one: Term) =>
  `${one.field} ${one.operator} ${one.operator === "IN" ? `{${one.values}}` : one.values[0]}`;
const holds = (one: Term, fields: { a: number; b: number }) =>
  listed(one).some((value) =>
    RegExp(value.replaceAll("x", ".")).test(fields[one.field].toString(2).padStart(3, "0")),
  ) !==
  (one.operator === "!=");

test("a condition admits exactly the words for which it holds", () => {
  const terms = fc.array(term, { maxLength: 2 });
  const property = fc.property(terms, terms, (plain, negated) => {
    const diagram = new Diagram();
    diagram.name({ name: "a", low: 29, width: 3 }, span);
    diagram.name({ name: "b", low: 0, width: 3 }, span);
    const words = Array.from({ length: 64 }, (_, index) => ({ a: index >> 3, b: index & 7 }));
    const expected = words.filter(
      (word) => plain.every((one) => holds(one, word)) && !(negated.length && negated.every((one) => holds(one, word))),
    );
    const condition = [...plain.map(spell), ...(negated.length ? [`!(${negated.map(spell).join(" && ")})`] : [])];
    const admitted = () => {
      diagram.constrain(condition.join(" && "), span);
      const { excluded, ...fixed } = diagram.finish(span);
      return words.filter(({ a, b }) => {
        const matches = ({ mask, value }: { mask: number; value: number }) => (((a << 29) | b) & mask) >>> 0 === value;
        return matches(fixed) && !excluded.some(matches);
      });
    };
    try {
      expect(admitted()).toEqual(expected);
    } catch (error) {
      // Only a condition that no word meets may be refused.
      if (expected.length > 0 || (error as Error).name !== "SpecError") throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
