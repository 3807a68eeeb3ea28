import { expect, it } from "vitest";
import { detectDialect } from "../../../generator/parse/dialect.js";

it.each([
  ["integer d = UInt(Zd);", "asl0"],
  ["if a then UNDEFINED;", "asl0"],
  ["x = y<3:0>; // let z = a :: b; end;", "asl0"],
  ["let d : integer = UInt(Zd);", "asl1"],
  ["if a then F(); end; /* integer d = 1; UNDEFINED; */", "asl1"],
  ["x = F(y);", undefined],
])("%s", (text, dialect) => expect(detectDialect(text)).toBe(dialect));
