/** What `changes` finds. `--json` prints a `Changes` as it is. */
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

export interface Changes {
  readonly old: string;
  readonly new: string;
  readonly pages: readonly PageChange[];
  readonly shared: readonly SharedChange[];
  /** What the user should be told, such as what could not be compared. */
  readonly notes: readonly string[];
}
