/** ASL0's blocks, which indentation marks. A statement runs to its semicolon, however its later lines are indented. */
import type { Stmt } from "../syntax/ast.js";
import type { Rule } from "./base.js";
import { StatementGrammar } from "./statements.js";
import * as T from "./tokens.js";

const BLOCK_ENDS = new Set([T.Else, T.Elsif, T.When, T.Otherwise, T.Until, T.Catch]);

export abstract class Asl0Layout extends StatementGrammar {
  /** Positive, zero or negative, as the next token's line is indented more than `other`'s, as much, or less. */
  private depthFrom(other: T.Token): number {
    const next = this.peek();
    const narrow = Math.sign(next.line.indent - other.line.indent);
    const wide = Math.sign(next.line.wideIndent - other.line.wideIndent);
    if (narrow !== wide) {
      const { line } = this.report.source.locate(other.startOffset);
      const message = `tabs and spaces are mixed: how this line nests with line ${line} depends on the width of a tab`;
      this.misplaced(message, "indent with spaces alone, or with tabs alone");
    }
    return Math.max(narrow, wide);
  }

  /** One error for a line is enough. */
  private misplaced(message: string, suggestion: string): void {
    this.complain(this.peek(), message, suggestion);
    this.peek().line.damaged = true;
  }

  /** Whether the next token is in the block under `heading`. */
  protected isUnder(heading: T.Token): boolean {
    return !this.peek().first || this.depthFrom(heading) > 0;
  }

  /** Each line of a block starts under the first. */
  private align(first: T.Token): void {
    if (!this.peek().first || this.depthFrom(first) === 0) return;
    const { line } = this.report.source.locate(first.startOffset);
    if (this.depthFrom(first) > 0) {
      this.misplaced(`this line is indented more than line ${line}, but no block opens here`, "line the two up");
    } else
      this.misplaced(
        "this line's indentation matches no enclosing block",
        `line it up with line ${line}, or with an outer line`,
      );
  }

  protected atTopLevel(first: T.Token): boolean {
    this.align(first);
    return true;
  }

  /** Items on the lines under `heading`, while `isItem` holds. */
  protected indented<Item>(rule: Rule<Item | Item[]>, heading: T.Token, isItem: () => boolean): Item[] {
    let first: T.Token | undefined;
    return this.sequence(rule, () => {
      if (!isItem() || !this.isUnder(heading)) return false;
      if (first) this.align(first);
      else if (this.peek().first) first = this.peek();
      return true;
    });
  }

  /** A block that begins on its heading's line ends with that line, except after `when` and `otherwise`. */
  protected readonly block = this.RULE("block", (heading: T.Token): Stmt[] => {
    const isArm = heading?.tokenType === T.When || heading?.tokenType === T.Otherwise;
    const start = this.peek();
    const isInline = !start.first && !isArm;
    if (isInline && this.sees(T.If) && this.sees(T.Then, 0)) this.innerIfs.add(start);
    this.enter();
    const body = this.indented(this.statement, heading, () => {
      const next = this.peek();
      return !BLOCK_ENDS.has(next.tokenType) && !(isInline && next.first);
    });
    if (!this.RECORDING_PHASE && !isArm && this.peek() === start) {
      this.complain(heading, "nothing is indented under this line", "indent the statements that belong to it");
    }
    return this.leave(body);
  });

  protected belongsTo(start: T.Token): boolean {
    if (!this.peek().first) return true;
    const depth = this.depthFrom(start);
    return depth > 0 || (depth === 0 && !this.innerIfs.has(start));
  }

  /** Each `if` that follows a `then` on its line: an `else` at the start of a line belongs to the outer one. */
  private readonly innerIfs = new WeakSet<T.Token>();

  protected close(): void {}

  protected openLoop(): void {
    this.OPTION8(() => this.CONSUME(T.Do));
  }
}
