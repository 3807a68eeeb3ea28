/** The bundled model of aslmodel 0.1.0 had today's statements and branches, and numbered them in another order. */

import { createHash } from "node:crypto";
import type { Point } from "../../runtime/trace.js";
import type { CoverageData } from "../coverage/index.js";

/** For each of the old numbers, the place of its point once all are sorted by `keyOf`. */
const PLACES: readonly number[] = [
  2, 1, 0, 3, 6, 5, 4, 7, 8, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 11, 10, 9, 12, 15,
  14, 13, 16, 17, 38, 37, 36, 39, 42, 41, 40, 43, 44, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63, 64, 65, 66, 67, 68, 69,
  70, 71, 72, 47, 46, 45, 48, 51, 50, 49, 52, 53, 75, 74, 73, 76, 79, 78, 77, 80, 81, 91, 92, 93, 94, 95, 96, 97, 98,
  99, 100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 84, 83, 82, 85, 88, 87, 86, 89, 90, 112, 111, 110, 113, 114,
  120, 121, 122, 123, 124, 125, 126, 127, 128, 129, 130, 131, 132, 133, 134, 135, 136, 137, 117, 116, 115, 118, 119,
  140, 139, 138, 141, 142, 148, 149, 150, 151, 152, 153, 154, 155, 156, 157, 158, 159, 160, 161, 162, 163, 164, 165,
  145, 144, 143, 146, 147, 168, 167, 166, 169, 172, 171, 170, 173, 174, 175, 198, 199, 200, 201, 202, 203, 204, 205,
  206, 207, 208, 209, 210, 211, 212, 213, 214, 178, 177, 176, 179, 180, 181, 184, 183, 182, 185, 188, 187, 186, 189,
  190, 191, 194, 193, 192, 195, 196, 197, 217, 216, 215, 218, 221, 220, 219, 222, 223, 224, 247, 248, 249, 250, 251,
  252, 253, 254, 255, 256, 257, 258, 259, 260, 261, 262, 263, 227, 226, 225, 228, 229, 230, 233, 232, 231, 234, 237,
  236, 235, 238, 239, 240, 243, 242, 241, 244, 245, 246, 266, 265, 264, 267, 270, 269, 268, 271, 272, 282, 283, 284,
  285, 286, 287, 288, 289, 290, 291, 292, 293, 294, 295, 296, 297, 298, 299, 275, 274, 273, 276, 279, 278, 277, 280,
  281, 302, 301, 300, 303, 306, 305, 304, 307, 308, 318, 319, 320, 321, 322, 323, 324, 325, 326, 327, 328, 329, 330,
  331, 332, 333, 334, 335, 336, 311, 310, 309, 312, 315, 314, 313, 316, 317, 339, 338, 337, 340, 343, 342, 341, 344,
  345, 355, 356, 357, 358, 359, 360, 361, 362, 363, 364, 365, 366, 367, 368, 369, 370, 371, 372, 373, 348, 347, 346,
  349, 352, 351, 350, 353, 354,
];

function keyOf({ page, line, text, arm }: Point): string {
  return JSON.stringify([page, line, text, arm]);
}

/** `data` in the numbering of `points`, whose hash is `hash`. Nothing if it is not of those points in the old order. */
export function renumbered(data: CoverageData, points: readonly Point[], hash: string): CoverageData | undefined {
  if (points.length !== PLACES.length) return undefined;
  const keys = points.map(keyOf);
  const sorted = [...keys.keys()].sort((a, b) => Number(keys[a] > keys[b]) - Number(keys[a] < keys[b]));
  const numbers = PLACES.map((place) => sorted[place]);
  const oldHash = createHash("sha256").update(numbers.map((number) => keys[number]).join(""));
  if (oldHash.digest("hex").slice(0, 16) !== data.points) return undefined;
  const before = Buffer.from(data.reached, "base64");
  const after = Buffer.alloc(before.length);
  for (const [old, number] of numbers.entries())
    after[number >> 3] |= ((before[old >> 3] >> (old & 7)) & 1) << (number & 7);
  return { points: hash, reached: after.toString("base64") };
}
