import { failed } from "../outcome.js";
import { instantiate, type Kernel } from "./wasm.js";

/** The parts of one page's operations that the generator also compiled to WebAssembly. */
export class Kernels {
  run: readonly Kernel[] = [];
  private isLoaded = false;

  /** `failures` are the messages of the checks in the module. */
  constructor(
    private readonly base64: string,
    private readonly failures: readonly string[],
  ) {}

  /** Whether this host can run them. The first call compiles them. */
  ready(): boolean {
    if (!this.isLoaded) this.load();
    return this.run.length > 0;
  }

  private load(): void {
    const text = atob(this.base64);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    this.run = instantiate(bytes, (failure) => failed(this.failures[failure]));
    this.isLoaded = true;
  }
}
