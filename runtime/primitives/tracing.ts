/** What a model's traced code tells the running machine's tracer. */
import { running } from "../state/context.js";
import { registerAt } from "../state/layout.js";

export function reach(point: number): void {
  running.context.tracer?.reach?.(point);
}

export function reading(address: number): void {
  running.context.tracer?.read?.(registerAt(address));
}

export function written(address: number): void {
  running.context.tracer?.write?.(registerAt(address));
}
