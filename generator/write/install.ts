/** Puts a model in place, whole or not at all. It is written in a staging folder, then renamed. */
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { UsageError } from "../../runtime/outcome.js";
import { checkDestination, isWritable, STAGING_PREFIX } from "./destination.js";
import { type Tree, writeTree } from "./tree.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

type Move = readonly [from: string, to: string];

export async function installModel(dir: string, files: Tree): Promise<void> {
  let received: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals): void => {
    received ??= signal;
  };
  // Node hears of a signal only when its loop polls, which it does at least once between two immediates.
  const interrupted = async (): Promise<boolean> => {
    await setImmediate();
    await setImmediate();
    return received !== undefined;
  };
  for (const signal of SIGNALS) process.on(signal, hold);
  try {
    await install(dir, files, interrupted);
  } finally {
    for (const signal of SIGNALS) process.off(signal, hold);
    if (received && process.listenerCount(received) === 0) process.kill(process.pid, received);
  }
}

async function install(dir: string, files: Tree, interrupted: () => Promise<boolean>): Promise<void> {
  const target = existsSync(dir) ? realpathSync(dir) : resolve(dir);
  const inPlace = mustStay(target);
  const home = inPlace ? target : dirname(target);
  const firstCreated = mkdirSync(home, { recursive: true });
  const staging = join(home, `${STAGING_PREFIX}${basename(target).slice(0, 100)}-${process.pid}`);
  const [fresh, old] = [join(staging, "new"), join(staging, "old")];
  removeAbandoned(staging);
  try {
    writeTree(fresh, files);
    if (await interrupted()) throw new UsageError(`interrupted: ${dir} is as it was`);
    checkDestination(dir);
    if (inPlace) {
      mkdirSync(old);
      moveAll([...movesOfEntries(target, old), ...movesOfEntries(fresh, target)]);
    } else if (existsSync(target)) {
      chmodSync(fresh, statSync(target).mode);
      moveAll([
        [target, old],
        [fresh, target],
      ]);
    } else renameSync(fresh, target);
  } finally {
    rmSync(staging, { recursive: true, force: true });
    if (firstCreated) removeIfEmpty(home, firstCreated);
  }
}

/** A folder that can't be renamed, or that the user's shell is in, has its entries exchanged instead. */
function mustStay(folder: string): boolean {
  if (!existsSync(folder)) return false;
  const isMountPoint = statSync(folder).dev !== statSync(dirname(folder)).dev;
  return isMountPoint || !isWritable(dirname(folder)) || folder === realpathSync(".");
}

function movesOfEntries(from: string, to: string): Move[] {
  const names = readdirSync(from).filter((name) => !name.startsWith(STAGING_PREFIX));
  return names.map((name) => [join(from, name), join(to, name)]);
}

/** Makes every move, or none. */
function moveAll(moves: readonly Move[]): void {
  for (const [index, [from, to]] of moves.entries()) {
    try {
      renameSync(from, to);
    } catch (error) {
      for (const [back, moved] of moves.slice(0, index).reverse()) renameSync(moved, back);
      throw error;
    }
  }
}

/** Removes the staging folders for the same target whose runs were killed outright, and so could not. */
function removeAbandoned(staging: string): void {
  const prefix = basename(staging).replace(/\d+$/, "");
  for (const name of readdirSync(dirname(staging))) {
    const pid = name.startsWith(prefix) && /^\d+$/.test(name.slice(prefix.length)) && Number(name.slice(prefix.length));
    if (pid && (pid === process.pid || !isRunning(pid)))
      rmSync(join(dirname(staging), name), { recursive: true, force: true });
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Removes `folder` and those above it, up to `top`, as far as they are empty. */
function removeIfEmpty(folder: string, top: string): void {
  for (let at = folder; at.length >= top.length && readdirSync(at).length === 0; at = dirname(at)) rmdirSync(at);
}
