/** Which statements and branches of a model's ASL a set of cases reached. */
export { Coverage, type CoverageData } from "./coverage.js";
export { formatCoverage } from "./format.js";
export type { CoverageSummary, MissedPoint, Tally, UnitCoverage } from "./summary.js";
