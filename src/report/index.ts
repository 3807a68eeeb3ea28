/** The results of `diff` as a page for people and as JUnit XML for CI. */
import type { Report } from "./types.js";

export type { CaseJson, EncodingResult, Finding, Report, ResultJson, StateJson } from "./types.js";

/** One self-contained page. */
export declare function renderHtml(report: Report): string;

/** A test suite for each page, and a test case for each encoding. */
export declare function renderJUnit(report: Report): string;
