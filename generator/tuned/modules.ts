/** Where each tuned function is, so that a page loads only the arithmetic that it uses. */
import * as add from "../../runtime/float/add.js";
import * as addLanes from "../../runtime/float/add-lanes.js";
import * as convert from "../../runtime/float/convert.js";
import * as dot from "../../runtime/float/dot.js";
import * as fp8 from "../../runtime/float/fp8.js";
import * as multiply from "../../runtime/float/multiply.js";
import * as multiplyDouble from "../../runtime/float/multiply-double.js";
import * as negate from "../../runtime/float/negate.js";
import * as select from "../../runtime/float/select.js";

const MODULES: Readonly<Record<string, object>> = {
  add,
  "add-lanes": addLanes,
  convert,
  dot,
  fp8,
  multiply,
  "multiply-double": multiplyDouble,
  negate,
  select,
};

/** The path in the runtime of the module that exports `name`. */
export function moduleExporting(name: string): string {
  return `float/${Object.keys(MODULES).find((module) => name in MODULES[module]) ?? "index"}`;
}
