/** Every file of a model's folder, in memory. */
import { join } from "node:path";
import { transform } from "sucrase";
import { MODEL_FORMAT, type ModelInfo } from "../../runtime/definition.js";
import { MANIFEST, type Manifest } from "./destination.js";
import { packageRoot } from "./package-root.js";
import { readTree, type Tree } from "./tree.js";

const PACKAGE = { private: true, type: "module", main: "all.js" };

const TSCONFIG = {
  compilerOptions: {
    target: "es2023",
    lib: ["es2023", "dom"],
    module: "nodenext",
    types: [],
    strict: true,
    verbatimModuleSyntax: true,
    noEmit: true,
  },
  include: ["**/*.ts"],
};

function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** Only blanks out the types, which is several times quicker than `tsc`, and leaves each line where it was. */
export function toJavaScript(filePath: string, text: string): [path: string, text: string] {
  const { code } = transform(text, {
    filePath,
    transforms: ["typescript"],
    disableESTransforms: true,
    keepUnusedImports: true,
  });
  return [filePath.replace(/\.ts$/, ".js"), code];
}

/** The generated TypeScript and a copy of the runtime, the JavaScript of each, and the files that describe the folder. */
export function modelContents(
  generated: Tree,
  info: ModelInfo,
  onProgress?: (done: number, total: number, file: string) => void,
): Tree {
  const sources = new Map(generated);
  for (const [path, text] of readTree(join(packageRoot(), "runtime"))) {
    if (path.endsWith(".ts")) sources.set(`runtime/${path}`, text);
  }
  const files = new Map(sources);
  for (const [done, [path, text]] of [...sources].entries()) {
    onProgress?.(done, sources.size, path);
    if (path.endsWith(".ts") && !files.has(path.replace(/ts$/, "js"))) files.set(...toJavaScript(path, text));
  }
  files.set("package.json", json(PACKAGE)).set("tsconfig.json", json(TSCONFIG));
  const { release, inputHash, reference } = info;
  const manifest: Manifest = { aslmodel: MODEL_FORMAT, release, inputHash, reference, files: [...files.keys()].sort() };
  return files.set(MANIFEST, json(manifest));
}
