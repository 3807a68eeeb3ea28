/** The pseudocode's own global variables. They last until the machine is reset. */
import { running } from "../state/context.js";

export function getGlobal<T>(key: string, unset: T): T {
  return (running.context.globals.get(key) ?? unset) as T;
}

export function setGlobal(key: string, value: unknown): void {
  const { context } = running;
  if (!context.globalsBefore) {
    context.globalsBefore = context.globals;
    context.globals = new Map(context.globals);
  }
  context.globals.set(key, value);
}
