export { type CaseOptions, type DrawnCases, drawCases } from "./cases.js";
export { createVectors, type VectorOptions, type Vectors } from "./draw.js";
export { parseShard, type Shard, shardRange, WHOLE_RUN } from "./shard.js";
