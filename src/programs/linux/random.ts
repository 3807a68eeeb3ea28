import { Random } from "../../vectors/random.js";

/** A program's randomness, which follows from the seed alone. It is no good for keys. */
export class RandomBytes {
  private readonly random: Random;

  constructor(seed: number) {
    this.random = new Random(seed);
  }

  bytes(size: number): Buffer {
    const bytes = Buffer.alloc(size);
    for (let index = 0; index < size; index++) bytes[index] = this.random.next();
    return bytes;
  }
}
