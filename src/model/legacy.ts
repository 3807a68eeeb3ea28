/**
 * Model folders of format 1. Their code is bound to their own copy of an older runtime, so each instruction runs there,
 * on a copy of the registers and on the memory of today's machine.
 */
import { Core } from "../../runtime/core.js";
import type { Decoder, EncodingInfo, ModuleLoader } from "../../runtime/definition.js";
import type { Machine } from "../../runtime/machine.js";
import { PseudocodeError, Stop } from "../../runtime/outcome.js";
import { Choose, noteUnknown } from "../../runtime/primitives/choices.js";
import { loadBytes, storeBytes } from "../../runtime/primitives/memory.js";
import { CurrentNSVL, CurrentSVL } from "../../runtime/primitives/platform.js";
import { type Context, running } from "../../runtime/state/context.js";
import { BANKS, type Register } from "../../runtime/state/layout.js";
import { views } from "../../runtime/state/workspace.js";
import type { Tracer } from "../../runtime/trace.js";
import { readBytes, writeBytes } from "../../runtime/values/bytes.js";

const { U8 } = views;

/** `old` is the core that the folder's own runtime made. */
export class LegacyCore extends Core {
  private readonly twins = new WeakMap<Context, Machine>();
  private readonly decoder: Decoder = { decode: (word) => () => this.step(word) };

  constructor(
    private readonly old: Core,
    load: ModuleLoader,
  ) {
    super(old.info, load);
  }

  override decoderOf(encoding: EncodingInfo, traced: boolean): Decoder {
    // A damaged page is reported as it is for any other model.
    this.old.decoderOf(encoding, traced);
    return this.decoder;
  }

  private step(word: number): void {
    const { context } = running;
    const known = this.twins.get(context);
    const twin = known?.svl === CurrentSVL() && known.vl === CurrentNSVL() ? known : this.twinOf(context);
    twin.state.set(U8.subarray(0, twin.state.length));
    let outcome: ReturnType<Machine["step"]>;
    try {
      outcome = twin.step(word);
    } catch (thrown) {
      const isOld = thrown instanceof Error && thrown.name === "PseudocodeError";
      throw isOld ? new PseudocodeError(thrown.message) : thrown;
    }
    for (const { name, value } of twin.choices) if (value === undefined) noteUnknown(name);
    if (outcome !== "ok") throw new Stop(outcome, twin.detail);
    U8.set(twin.state);
  }

  private twinOf(context: Context): Machine {
    const twin: Machine = this.old.createMachine({
      svl: CurrentSVL(),
      vl: CurrentNSVL(),
      without: this.info.features.filter((feature) => context.without.has(feature)),
      tracer: context.tracer && relay(context.tracer, () => twin.state),
    });
    const addressOf = (high: number, low: number): bigint => (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
    Object.assign(twin.memory, {
      load: (high: number, low: number, size: number, to: Uint8Array): void =>
        writeBytes(to, 0, size, loadBytes(addressOf(high, low), size)),
      store: (high: number, low: number, size: number, from: Uint8Array): void =>
        storeBytes(addressOf(high, low), size, readBytes(from, 0, size)),
    });
    Object.assign(Reflect.get(twin, "context"), { choices: { get: Choose } });
    this.twins.set(context, twin);
    return twin;
  }
}

/** A tracer looks at today's machine, and may set a register there before it is read. */
function relay(tracer: Tracer, state: () => Uint8Array): Tracer {
  const bytesOf = (all: Uint8Array, { bank, offset }: Register): Uint8Array =>
    all.subarray(offset, offset + BANKS[bank].stride);
  /** Shows the tracer the twin's value of a register, and takes back whatever it sets. */
  const show = (hook: "read" | "write") => (register: Register) => {
    const [own, twins] = [bytesOf(U8, register), bytesOf(state(), register)];
    const before = own.slice();
    own.set(twins);
    tracer[hook]?.(register);
    if (own.every((byte, at) => byte === twins[at])) own.set(before);
    else twins.set(own);
  };
  return { reach: (point) => tracer.reach?.(point), read: show("read"), write: show("write") };
}
