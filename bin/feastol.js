#!/usr/bin/env node

import { existsSync } from "node:fs";

const main = new URL("../dist/cli/main.js", import.meta.url);
if (existsSync(main)) {
  await import(main);
} else {
  console.error(
    'feastol: this copy is not built, as happens when it is installed from git with scripts off. Allow scripts, or install the tarball that "npm pack" makes in a clone.',
  );
  process.exitCode = 2;
}
