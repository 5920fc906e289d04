// Joins the compiled command into one file, and the parts that it loads only when needed into a few more.
// The folder is as deep as dist/base/host/, from which the package finds its own files.

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "rolldown";

/** Leaves each WASM module's text in a file of its own, to be read only if it is needed. */
const lazyModules = {
  name: "lazy-modules",
  transform(code, id) {
    if (!id.endsWith(".generated.js")) return undefined;
    return code.replace(/const (\w+) = \(\) => "(.*)"/g, (_, name, source) => {
      const fileName = `${basename(id, ".generated.js")}-${name}.base64`;
      this.emitFile({ type: "asset", fileName, source });
      return `const ${name} = () => require("node:fs").readFileSync(__dirname + "/${fileName}", "latin1")`;
    });
  },
};

/** Node's modules that few runs use are loaded on first use. The text is made ASCII, which V8 holds in half the room. */
const quickToLoad = {
  name: "quick-to-load",
  generateBundle(_, files) {
    for (const file of Object.values(files).filter(({ type }) => type === "chunk")) {
      file.code = file.code
        .replace(
          /require\(["`]node:(child_process|stream|worker_threads|zlib)["`]\)/g,
          // The proxy is the prototype, which the bundler keeps when it copies a module for a default import.
          "Object.create(new Proxy({}, { get: (_, name) => $&[name] }))",
        )
        .replace(/[\u0080-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
    }
  },
};

const LICENCE = `/* Includes commander.\n${readFileSync("node_modules/commander/LICENSE")}*/`;

const settings = {
  plugins: [lazyModules, quickToLoad],
  platform: "node",
  // Every run needs commander, so it is taken in. Other packages are loaded when they are needed.
  external: (id) => !/^([.#/]|[a-z]:|commander$)/i.test(id),
  transform: { define: { "import.meta.webpack": "undefined" } },
  onwarn(warning) {
    throw new Error(warning.message);
  },
  output: {
    dir: "dist/cli/bundle",
    format: "cjs",
    entryFileNames: "[name].cjs",
    chunkFileNames: "[name]-[hash].cjs",
    dynamicImportInCjs: false,
    comments: false,
    // The main file is a function for bin/load.js to call, which spares that a copy of the text.
    postBanner: ({ name }) =>
      name === "main" ? `${LICENCE}(function (exports, require, module, __filename, __dirname) {` : "",
    postFooter: ({ name }) => (name === "main" ? "})" : ""),
    minify: { compress: false, mangle: true, codegen: { removeWhitespace: true } },
  },
};

// Each is built alone, or what they share would become one more file for the command to load.
await build({ ...settings, input: "dist/cli/main.js" });
await build({ ...settings, input: { "batch-process": "dist/batch/checking/process.js" } });

// A thread starts sooner from one CommonJS file.
await build({
  input: "dist/io/scan/helper.js",
  platform: "node",
  output: { file: "dist/io/scan/helper.cjs", format: "cjs" },
});
