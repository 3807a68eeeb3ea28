/** The results of `diff` as a page for people and as JUnit XML for CI. */
export { renderJUnit } from "./junit.js";
export { renderHtml } from "./page.js";
export type { CaseJson, EncodingResult, Finding, Report, ResultJson, StateJson } from "./types.js";
