/** A spec's assembler, made without compiling its pseudocode. */

import { bitCount, settingsOf } from "../../common/assembly/bits.js";
import { type Assembler, createAssembler } from "../../common/assembly/index.js";
import { deriveSyntax } from "../../generator/assembly/index.js";
import { separate } from "../../generator/decoder.js";
import { readSpec } from "../../generator/read/index.js";
import type { Page } from "../../generator/read/spec.js";
import type { Diagnostic } from "../../generator/syntax/diagnostic.js";
import { Core } from "../../runtime/core.js";
import { type EncodingInfo, MODEL_FORMAT, type ModuleLoader } from "../../runtime/definition.js";
import type { Random } from "../../src/vectors/random.js";

export interface SpecAssembler {
  readonly core: Core;
  readonly assembler: Assembler;
  readonly problems: readonly Diagnostic[];
}

export async function assemblerOf(paths: readonly string[], only: readonly string[] = []): Promise<SpecAssembler> {
  const { pages } = await readSpec(paths, only.length > 0 ? { only } : {});
  return assemblerOfPages(pages);
}

export function assemblerOfPages(pages: readonly Page[]): SpecAssembler {
  const entries = pages.flatMap((page) => (page.isAlias ? [] : page.encodings.map((encoding) => ({ page, encoding }))));
  const { excluded } = separate(entries);
  const encodings = entries.map(({ page: { name: page, group }, encoding }): EncodingInfo => {
    const { name, mask, value, shouldBe } = encoding;
    return { name, page, group, mask, value, excluded: excluded.get(encoding), shouldBe, fields: [], features: [] };
  });
  const { syntax, problems } = deriveSyntax(pages, new Set(encodings.map(({ name }) => name)));
  // A model holds its syntax as JSON.
  const module = { syntax: JSON.parse(JSON.stringify(syntax)) };
  const info = { format: MODEL_FORMAT, release: "", inputHash: "", reference: false, features: [], encodings };
  const core = new Core(info, (() => module) as unknown as ModuleLoader);
  return { core, assembler: createAssembler(core), problems };
}

/** `count` different words of an encoding, or all of them if it has no more. */
export function wordsOf(core: Core, encoding: EncodingInfo, count: number, random: Random): number[] {
  const { mask, value, shouldBe = { mask: 0, value: 0 } } = encoding;
  const free = ~(mask | shouldBe.mask) >>> 0;
  const words = new Set<number>();
  const add = (bits: number): void => {
    const word = (value | shouldBe.value | (bits & free)) >>> 0;
    if (core.encodingOf(word) === encoding) words.add(word);
  };
  if (2 ** bitCount(free) <= count) for (const bits of settingsOf(free)) add(bits);
  else for (let tries = 0; words.size < count && tries < 20 * count; tries++) add(leaning(random));
  return [...words];
}

/** Random bits. One draw in two leans to zeros or to ones, where the special registers and the defaults are. */
function leaning(random: Random): number {
  const rare = random.next() & random.next() & random.next();
  return random.chance(0.5) ? random.next() : random.pick([rare, ~rare]);
}
