/** For each tuned function, the fingerprints of the definitions that it has been held against. */
export const VERIFIED: Readonly<Record<string, readonly string[] | undefined>> = {};
