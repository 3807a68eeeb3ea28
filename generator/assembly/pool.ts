import type { Part, Sequence } from "../../common/assembly/syntax.js";
import type { Piece } from "./layout.js";

/** Holds each distinct part once, since most operands recur in hundreds of encodings. */
export class PartPool {
  readonly parts: Part[] = [];
  private readonly indexes = new Map<string, number>();

  sequence(pieces: readonly Piece[]): Sequence {
    return pieces.map((piece) => this.indexOf(this.partOf(piece)));
  }

  private partOf(piece: Piece): Part {
    if (typeof piece === "string" || piece.kind === "value" || piece.kind === "tiles") return piece;
    if (piece.kind === "list") return { ...piece, members: piece.members.map((member) => this.sequence(member)) };
    return { ...piece, options: piece.options.map((option) => ({ ...option, parts: this.sequence(option.parts) })) };
  }

  private indexOf(part: Part): number {
    const key = JSON.stringify(part);
    const index = this.indexes.get(key) ?? this.parts.push(part) - 1;
    this.indexes.set(key, index);
    return index;
  }
}
