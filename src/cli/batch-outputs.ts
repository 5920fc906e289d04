// The files and the summary that a batch writes when it ends.

import { accessSync, constants } from "node:fs";
import { dirname, resolve } from "node:path";
import { FeastolError } from "../base/errors.js";
import { printable } from "../base/text.js";
import type { Campaign } from "../batch/input/campaign.js";
import { summaryCsv } from "../batch/output/csv.js";
import { summaryJson } from "../batch/output/json.js";
import { summaryJunit } from "../batch/output/junit.js";
import { summaryText } from "../batch/output/text.js";
import { summaryPage } from "../batch/page/page.js";
import type { BatchSummary } from "../batch/summary.js";
import { causeOf, statsOf } from "../batch/task/files.js";
import { inChunks } from "../present/chunks.js";
import { outputStream } from "../present/output.js";
import type { BatchFlags } from "./batch-flags.js";
import { writeWhole } from "./write-file.js";

const WRITERS = { csv: summaryCsv, junit: summaryJunit, html: summaryPage };
const FORMATS = Object.keys(WRITERS) as (keyof typeof WRITERS)[];

function* inputsOf(list: string, campaign: Campaign): Generator<string> {
  yield list;
  for (let model = 0; model < campaign.models.length; model++)
    yield resolve(campaign.folder, campaign.models.text(model));
  for (let pair = 0; pair < campaign.size; pair++) {
    const { model: _, ...answer } = campaign.at(pair);
    for (const name of Object.values(answer)) yield resolve(campaign.folder, name);
  }
}

/** Refuses, before the long work, a file that could not be written or must not be. */
export function expectOutputs(flags: BatchFlags, list: string, campaign: Campaign): void {
  const refuse = (path: string, reason: string): never => {
    throw new FeastolError("invalid-option", `cannot write ${printable(path)}: ${reason}`);
  };
  const paths = [flags.results, ...FORMATS.map((format) => flags[format])].filter((path) => path !== undefined);
  const existing = new Map<string, string>();
  for (const [k, path] of paths.entries()) {
    const stats = statsOf(path);
    if (path === "-") refuse(path, "standard output carries the summary, so give a file's name");
    if (stats?.isDirectory()) refuse(path, "it is a folder");
    if (paths.slice(0, k).some((other) => resolve(other) === resolve(path))) refuse(path, "two flags name it");
    if (stats?.isFile()) existing.set(`${stats.dev} ${stats.ino}`, path);
    try {
      accessSync(stats ? path : dirname(path), constants.W_OK);
    } catch (error) {
      refuse(path, causeOf(error));
    }
  }
  if (existing.size === 0) return;
  for (const input of inputsOf(list, campaign)) {
    const stats = statsOf(input);
    const path = stats && existing.get(`${stats.dev} ${stats.ino}`);
    if (path) refuse(path, "it is one of the files being checked");
  }
}

export async function writeOutputs(flags: BatchFlags, summary: BatchSummary): Promise<void> {
  for (const format of FORMATS) {
    const path = flags[format];
    if (path !== undefined) await writeWhole(path, inChunks(WRITERS[format](summary, flags.checkWords)));
  }
  for (const chunk of inChunks(flags.json ? summaryJson(summary) : summaryText(summary))) {
    if (await new Promise((resolve) => outputStream().write(chunk, resolve))) return;
  }
}
