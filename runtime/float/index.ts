export {
  BFAdd_ZA,
  BFSub_ZA,
  FPAdd_ZA_16,
  FPAdd_ZA_32,
  FPAdd_ZA_64,
  FPSub_ZA_16,
  FPSub_ZA_32,
  FPSub_ZA_64,
} from "./add.js";
export * from "./add-lanes.js";
export * from "./convert.js";
export * from "./dot.js";
export * from "./fp8.js";
export * from "./multiply.js";
export * from "./multiply-double.js";
export * from "./negate.js";
export * from "./select.js";
