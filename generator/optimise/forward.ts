/** A loop that fills a buffer, only for it to be copied to a register, fills the register itself. */
import { add, int, is, multiply, ONE, read, same } from "../mir/make.js";
import type { Access, Expr, Region, Stmt, StmtOf, Variable } from "../mir/mir.js";
import type { Block } from "../mir/walk.js";
import * as walk from "../mir/walk.js";

export function forwardResults(body: Block): Block {
  const reads = new Map<Region, number>();
  const registers = new Set<Variable>();
  walk.eachStatement(body, (stmt) => {
    for (const region of walk.regionsRead(stmt)) reads.set(region, (reads.get(region) ?? 0) + 1);
    if (stmt.kind === "let" && stmt.value.kind === "register") registers.add(stmt.variable);
  });
  const isRegister = (address: Expr): boolean =>
    address.kind === "register" || (address.kind === "variable" && registers.has(address.variable));

  const forwarded = (loop: StmtOf<"for">, copy: StmtOf<"copy">): Block | undefined => {
    const store = loop.body.at(-1);
    const { to, from, bytes } = copy;
    const bank = to.region;
    if (typeof bank !== "string") return undefined;
    if (store?.kind !== "store" || from.address.kind !== "buffer" || reads.get(from.region) !== 1) return undefined;
    const isLane = ({ index, width, isElement }: Access): boolean =>
      isElement && same(index, read(loop.variable)) && same(width, store.width);
    const fills = is(loop.from, 0n) && same(multiply(add(loop.to, ONE), store.width), multiply(bytes, int(8)));
    if (!fills || !isLane(store) || !same(store.place.address, from.address) || !isRegister(to.address))
      return undefined;

    // Each turn may read only its own lane of any register that might be the destination.
    const assigned = walk.assignedIn(loop.body);
    let isSafe = !walk.somePart(
      to.address,
      (part) => part.kind === "load" || (part.kind === "variable" && assigned.has(part.variable)),
    );
    walk.eachExpression(loop.body, (expr) => {
      if (expr.kind === "load" && expr.place.region === to.region)
        isSafe &&= isLane(expr) && isRegister(expr.place.address);
    });
    const interferes = (stmt: Stmt): boolean =>
      stmt.kind === "copy" ||
      stmt.kind === "break" ||
      (stmt.kind === "call" && stmt.callee.effects.has(`read ${bank}`));
    if (!isSafe || walk.writes(loop.body, to.region) || walk.someStatement(loop.body, interferes)) return undefined;

    const name = from.address.buffer.name;
    const variable: Variable = { name, sort: "integer", mutable: false, temporary: false };
    const direct: Stmt = { ...store, place: { region: to.region, address: read(variable) } };
    return [
      { kind: "let", variable, value: to.address, span: copy.span },
      { ...loop, body: [...loop.body.slice(0, -1), direct] },
    ];
  };

  const visit = (block: Block): Block => {
    const result: Stmt[] = [];
    for (const stmt of block) {
      const last = result.at(-1);
      const fused = last?.kind === "for" && stmt.kind === "copy" ? forwarded(last, stmt) : undefined;
      if (fused) result.splice(-1, 1, ...fused);
      else result.push(walk.withBlocks(stmt, visit));
    }
    return result;
  };
  return visit(body);
}
