/** Limits on a spec's size. A full archive from Arm unpacks to a few hundred MB; its largest page is under 10 MB. */
const MB = 1024 * 1024;

/** One `.asl` file, or one page of a release. */
export const MAX_FILE_BYTES = 64 * MB;
/** Everything in an archive, once unpacked. */
export const MAX_UNPACKED_BYTES = 1024 * MB;
/** Entries in an archive, or under a folder. */
export const MAX_ENTRIES = 200_000;
/** Elements inside one another, in XML or XHTML. */
export const MAX_MARKUP_DEPTH = 200;
/** Characters in the name of a page, an encoding or a field. */
export const MAX_NAME_LENGTH = 100;
/** Characters in one condition on the bits of an encoding. */
export const MAX_CONDITION_LENGTH = 1000;
/** Patterns that one such condition may expand to. */
export const MAX_CONDITION_PATTERNS = 256;

export function megabytes(bytes: number): string {
  return `${bytes / MB} MB`;
}
