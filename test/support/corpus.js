// The shared corpus of real models and solutions. It is read in place, and suites that need it skip without it.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const folder = process.env.FEASTOL_CORPUS ?? fileURLToPath(new URL("../../../shared/corpus", import.meta.url));

export const corpusPath = (relative) => join(folder, relative);
export const hasCorpus = existsSync(corpusPath("manifest.json"));
export const manifest = hasCorpus ? JSON.parse(readFileSync(corpusPath("manifest.json"), "utf8")) : [];
