import { failed } from "../outcome.js";
import { numberOf } from "./links.js";
import { fromBase64, instantiate, type Kernel } from "./wasm.js";

/** The parts of one page's operations that the generator also compiled to WebAssembly. */
export class Kernels {
  run: readonly Kernel[] = [];
  private isLoaded = false;

  /** The lists hold the messages of the module's checks, its strings, and the functions that it calls. */
  constructor(
    private readonly base64: string,
    private readonly failures: readonly string[],
    private readonly texts: readonly string[] = [],
    private readonly callOuts: readonly unknown[] = [],
  ) {}

  /** Whether this host can run them. The first call compiles them. */
  ready(): boolean {
    if (!this.isLoaded) this.load();
    return this.run.length > 0;
  }

  private load(): void {
    const functions = [(failure: number) => failed(this.failures[failure]), ...this.callOuts];
    this.run = instantiate(fromBase64(this.base64), { functions, globals: this.texts.map(numberOf) });
    this.isLoaded = true;
  }
}
