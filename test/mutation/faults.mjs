/** The faults that can be planted in the peer, each with the encodings in which it can show. */
const ALL = /./;
const INTEGER = /^(add|sub)_/;
const FLOAT = /^b?f(add|sub)_/;
const HALF = /^f(add|sub)_.*_16$/;
const WIDE = /^(bf.*|f.*x\d)$/;
const BFLOAT = /^bf/;

export const FAULTS = {
  "fz-for-fz16": HALF,
  "fiz-flushes-half": HALF,
  "ahp-honoured": HALF,
  "fz16-flushes-all": WIDE,
  "fiz-ignored": WIDE,
  "ah-ignored-for-inputs": WIDE,
  "ah-ignored-for-nan": FLOAT,
  "results-not-flushed": WIDE,
  "flush-loses-sign": FLOAT,
  "up-and-down-swapped": FLOAT,
  "ties-away": FLOAT,
  "sticky-bit-lost": FLOAT,
  "overflow-always-infinite": FLOAT,
  "cancellation-always-positive": FLOAT,
  "negative-zeros-sum-positive": FLOAT,
  "infinities-do-not-clash": FLOAT,
  "nan-propagates": FLOAT,
  "inexact-flag-raised": FLOAT,
  "bfloat-ignores-rmode": BFLOAT,
  "bfloat-flushes-without-ebf": BFLOAT,
  "carry-lost-at-bit-32": INTEGER,
  "signed-saturation": INTEGER,
  "result-accumulates": /_zz[vw]_/,
  "operands-swapped": /sub_/,
  "no-register-wrap": /_zzv_/,
  "top-bit-of-zm-ignored": /_zzv_/,
  "signed-select": ALL,
  "select-read-as-double": ALL,
  "offset-added-after-wrap": ALL,
  "last-lane-missed-at-2048": ALL,
  "vl-for-svl": ALL,
  "no-trap-when-za-off": ALL,
  "no-trap-when-not-streaming": ALL,
  "trap-before-undefined": ALL,
  "sme2-gate-missed": ALL,
  "wide-gate-on-narrow-lanes": /^(add|sub|f).*x\d$/,
  "b16b16-gate-missed": BFLOAT,
  "stray-write-to-next-row": ALL,
  "stray-write-to-source": ALL,
  "select-loses-high-bits": ALL,
  "nzcv-cleared": ALL,
  "fpsr-cleared": ALL,
};
