/** What a model's traced code tells the running machine's tracer. */
import { running } from "../state/context.js";
import { registerAt, stateSize } from "../state/layout.js";
import { CurrentSVL } from "./platform.js";

export function reach(point: number): void {
  running.context.tracer?.reach?.(point);
}

export function reading(address: number): void {
  running.context.tracer?.read?.(registerAt(address));
}

export function written(address: number): void {
  // The pseudocode clears the rows that ZA would have at the longest length.
  if (address < stateSize(CurrentSVL())) running.context.tracer?.write?.(registerAt(address));
}
