/** What `changes` finds. `--json` prints a `Changes` as it is, with what running the encodings showed. */
import type { Group } from "../read/spec.js";

/** A line of pseudocode that was removed, added or kept. `…` stands for lines that were kept and are not shown. */
export interface DiffLine {
  readonly mark: "-" | "+" | " " | "…";
  readonly text: string;
}

export type Aspect = "name" | "bits" | "feature gate" | "syntax" | "symbol" | "alias of";

/** One aspect of an encoding, before and after. */
export interface Replacement {
  readonly aspect: Aspect;
  readonly old: string;
  readonly new: string;
}

export interface EncodingSummary {
  readonly name: string;
  readonly bits: string;
  readonly syntax: string;
  readonly gate: string;
}

export interface EncodingChange {
  readonly name: string;
  readonly replacements: readonly Replacement[];
  readonly decode: readonly DiffLine[];
}

export type Status = "added" | "removed" | "changed";

export interface PageChange {
  readonly name: string;
  /** The page of the old spec that held its encodings, if that had another name. */
  readonly oldName?: string;
  readonly title: string;
  readonly group: Group;
  readonly status: Status;
  readonly added: readonly EncodingSummary[];
  readonly removed: readonly EncodingSummary[];
  readonly changed: readonly EncodingChange[];
  readonly sharedDecode: readonly DiffLine[];
  readonly operation: readonly DiffLine[];
}

/** Every declaration of one name in the shared pseudocode. */
export interface SharedChange {
  readonly name: string;
  readonly status: Status;
  /** Empty unless it has changed. */
  readonly lines: readonly DiffLine[];
}

/** One edit, with all the places that have it. */
export interface Edit {
  readonly part: Aspect | "decode" | "operation" | "shared";
  /** With a line on each side, from the first of its places. */
  readonly lines: readonly DiffLine[];
  readonly pages: readonly string[];
  readonly shared: readonly string[];
}

/** A shared name, with the lines that declare it in the new spec. */
export interface SharedPlace {
  readonly name: string;
  readonly lines: readonly (readonly [file: string, first: number, last: number])[];
}

/** An encoding of both specs that may not behave as it did. */
export interface Affected {
  readonly name: string;
  readonly oldName: string;
  readonly page: string;
  /** If it has no change of its own: the nearest changed name that it uses. */
  readonly through?: SharedPlace;
}

export interface Changes {
  readonly old: string;
  readonly new: string;
  readonly pages: readonly PageChange[];
  readonly shared: readonly SharedChange[];
  /** The same changes to pseudocode and to encodings, gathered by what they are. */
  readonly edits: readonly Edit[];
  /** What the user should be told, such as what could not be compared. */
  readonly notes: readonly string[];
}
