/** The one part of the host's files that a program can reach. Paths here have a character for each byte. */
import { lstatSync, readlinkSync, realpathSync, type Stats, statSync } from "node:fs";
import { resolve, sep } from "node:path";
import { UsageError } from "../../../runtime/outcome.js";
import { fail } from "./errno.js";

const MAX_LINKS = 40;

/** Where a path leads. Every name but the last is a real folder under the root, and none is a link. */
export interface Found {
  readonly place: readonly string[];
  /** The host's path. */
  readonly path: Buffer;
  /** Absent if nothing has that name. */
  readonly stats: Stats | undefined;
}

const namesOf = (path: string): string[] => path.split("/").filter((name) => name !== "");
const asBytes = (text: string): string => Buffer.from(text).toString("latin1");

export class Folder {
  /** The program's working folder. */
  current: readonly string[] = [];

  private readonly root: string;
  /** The host's own names for the root, which the program may use too. */
  private readonly aliases: readonly string[][];

  constructor(
    dir: string,
    private readonly note: (text: string) => void,
  ) {
    if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory()) throw new UsageError(`--dir: ${dir} is not a folder`);
    this.root = asBytes(realpathSync(dir));
    this.aliases = [this.root, asBytes(resolve(dir))].map(namesOf);
  }

  /** Walks a path name by name, so that the host never follows a link or a `..` on the program's behalf. */
  find(path: string, from: readonly string[], followLast: boolean): Found {
    if (path === "") fail("ENOENT");
    const place: string[] = [];
    // The way to `from` is walked again, since a folder on it may have been renamed.
    let rest = path.startsWith("/") ? this.underRoot(path) : [...from, ...namesOf(path)];
    const mustBeFolder = path.endsWith("/");
    for (let links = 0, name = rest.shift(); name !== undefined; name = rest.shift()) {
      if (name === ".") continue;
      if (name === "..") {
        if (place.pop() === undefined) this.refuse();
        continue;
      }
      if (sep !== "/" && /[\\:]/.test(name)) this.refuse();
      const { path: hostPath, stats } = this.at([...place, name]);
      if (stats?.isSymbolicLink() && (rest.length > 0 || followLast || mustBeFolder)) {
        if (++links > MAX_LINKS) fail("ELOOP");
        const target = readlinkSync(hostPath, "latin1");
        if (target.startsWith("/")) place.length = 0;
        rest = [...(target.startsWith("/") ? (this.byAlias(target) ?? this.refuse()) : namesOf(target)), ...rest];
        continue;
      }
      if (!stats && rest.length > 0) fail("ENOENT");
      if (stats && !stats.isDirectory() && (rest.length > 0 || mustBeFolder)) fail("ENOTDIR");
      place.push(name);
    }
    return this.at(place);
  }

  private at(place: readonly string[]): Found {
    const path = Buffer.from([this.root, ...place].join("/"), "latin1");
    return { place, path, stats: lstatSync(path, { throwIfNoEntry: false }) };
  }

  private underRoot(absolute: string): string[] {
    return this.byAlias(absolute) ?? namesOf(absolute);
  }

  private byAlias(absolute: string): string[] | undefined {
    const names = namesOf(absolute);
    const alias = this.aliases.find((prefix) => prefix.every((name, index) => names[index] === name));
    return alias && names.slice(alias.length);
  }

  private refuse(): never {
    this.note("a path led out of --dir, and got EACCES");
    return fail("EACCES");
  }
}
