export * from "./case.js";
export * from "./compare.js";
export * from "./evaluate.js";
export * from "./judge.js";
export * from "./lanes.js";
export * from "./parse.js";
export { caseOf, hiddenStateOf, loadState, regionsOf, registerText } from "./state.js";
