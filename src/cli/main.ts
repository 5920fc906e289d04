// Exit codes: 0 and 1 are a command's answer, and 2 is bad usage or input.

import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { messageOf } from "../base/errors.js";
import { packagePath } from "../base/host/node.js";
import { printable } from "../base/text.js";
import { onOutputFailure, writeOutput } from "../present/output.js";
import { addBatch } from "./batch.js";
import { addCertificate } from "./certificate.js";
import { addCheck } from "./check.js";
import { addInfo } from "./info.js";
import { addRay } from "./ray.js";
import { addReduce } from "./reduce.js";
import { addTolerances } from "./tolerances.js";

const { version } = JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as { version: string };

/** Matches the credentials in a Redis URL, which an error message may quote if the URL was typed in the wrong place. */
const CREDENTIALS = /(rediss?:\/+).*@/gis;

function complain(message: string): void {
  process.stderr.write(`feastol: ${printable(message.replace(CREDENTIALS, "$1***@"))}\n`);
  process.exitCode = 2;
}

const program = new Command("feastol")
  .description("Checks a solver's answer: is the solution feasible and optimal, within your tolerances?")
  .version(version)
  .addHelpText(
    "after",
    `
Start with: feastol check MODEL SOLUTION
The exit code is 0 for a pass, 1 for a failure, and 2 for bad input.`,
  )
  .exitOverride()
  .configureOutput({
    writeOut: writeOutput,
    outputError: (text) =>
      complain(
        text
          .replace(/^error: /, "")
          .trim()
          .replace(/\n\(/, " ("),
      ),
  });

const COMMANDS = new Map<string, (program: Command, version: string) => void>([
  ["check", addCheck],
  ["batch", addBatch],
  ["certificate", addCertificate],
  ["ray", addRay],
  ["reduce", addReduce],
  ["tolerances", addTolerances],
  ["info", addInfo],
]);
// Describing every command would slow the start of the one that is run.
const named = COMMANDS.get(process.argv[2]);
for (const add of named ? [named] : COMMANDS.values()) add(program, version);

onOutputFailure((error) => complain(`cannot write the report: ${error.message}`));

program.parseAsync().catch((error) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else complain(messageOf(error));
});
