// Flags that several commands share, and what they turn into.

import { promises } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import { BACKEND_NAMES } from "../backends/select.js";
import { expectObject } from "../base/arguments.js";
import { FeastolError, messageOf } from "../base/errors.js";
import { printable } from "../base/text.js";
import { DIALECT_OPTIONS, type Dialect, type DialectOption, dialectFlag } from "../io/models/dialects.js";
import { MODEL_FORMATS, type ModelFormat } from "../io/options.js";
import { readModel } from "../io/read.js";
import type { Model } from "../model/types.js";
import { withProgress } from "../present/terminal.js";
import { PROFILE_NAMES, type Profile } from "../tolerances/profiles.js";
import { resolveTolerances, type TolerancesInput } from "../tolerances/resolve.js";

export function toFinite(text: string): number {
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("It must be a finite number.");
}

export function toNonNegative(text: string): number {
  if (toFinite(text) < 0) throw new InvalidArgumentError("It must not be negative.");
  return Number(text);
}

export function toWhole(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

export function choice(flag: string, help: string, values: readonly string[]): Option {
  return new Option(flag, help).choices(values);
}

export function backendFlag(): Option {
  return choice("--backend <name>", "the code that does the arithmetic; all give the same verdict", [
    "auto",
    ...BACKEND_NAMES,
  ]);
}

export interface ToleranceFlags {
  profile?: Profile;
  tolerances?: string;
  abs?: number;
  rel?: number;
  int?: number;
}

/** `shortcuts` adds the flags for the feasibility tests. */
export function addToleranceFlags(command: Command, shortcuts: boolean): void {
  command
    .optionsGroup("Tolerances:")
    .addOption(choice("--profile <name>", "use a solver's default tolerances", PROFILE_NAMES))
    .option("--tolerances <file>", 'read tolerances from a JSON file, such as {"rows": {"absolute": 1e-7}}');
  if (!shortcuts) return;
  command
    .option("--abs <T>", "absolute tolerance of rows, bounds and cones", toNonNegative)
    .option("--rel <T>", "relative tolerance of rows, bounds and cones", toNonNegative)
    .option("--int <T>", "absolute tolerance of integrality", toNonNegative);
}

async function readTolerances(file: string): Promise<Exclude<TolerancesInput, string>> {
  try {
    const bytes = await promises.readFile(file);
    const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
    const input = JSON.parse(new TextDecoder(encoding).decode(bytes));
    expectObject("invalid-option", "its content", input);
    resolveTolerances(input, false);
    return input;
  } catch (cause) {
    throw new FeastolError("invalid-option", `${printable(file)}: ${messageOf(cause)}`, { file, cause });
  }
}

/** Merges the tolerance flags. The file's groups override the profile, and --abs, --rel and --int override both. */
export async function tolerancesFrom({
  profile,
  tolerances: file,
  abs,
  rel,
  int,
}: ToleranceFlags): Promise<TolerancesInput> {
  const input = file === undefined ? {} : await readTolerances(file);
  if (profile !== undefined) input.profile = profile;
  for (const group of ["rows", "bounds", "integerBounds", "cones"] as const) {
    if (abs !== undefined) input[group] = { ...input[group], absolute: abs };
    if (rel !== undefined) input[group] = { ...input[group], relative: rel };
  }
  if (int !== undefined) input.integrality = { ...input.integrality, absolute: int };
  return input;
}

export interface ModelFlags extends Dialect {
  modelFormat?: ModelFormat;
}

const DIALECT_NAMES = Object.keys(DIALECT_OPTIONS) as DialectOption[];

export function addModelFlags(command: Command): void {
  command
    .optionsGroup("Reading files:")
    .addOption(choice("--model-format <format>", "the model's format (default: detected)", MODEL_FORMATS));
  for (const name of DIALECT_NAMES) {
    const { help, values } = DIALECT_OPTIONS[name];
    command.addOption(choice(`${dialectFlag(name)} <${name === "sense" ? "sense" : "how"}>`, help, values));
  }
}

export function dialectFrom(flags: ModelFlags): Dialect {
  return Object.fromEntries(DIALECT_NAMES.map((name) => [name, flags[name]]));
}

export function modelFrom(path: string, flags: ModelFlags): Promise<Model> {
  const options = { ...dialectFrom(flags), format: flags.modelFormat };
  return withProgress((show) => readModel(path, { ...options, onProgress: (progress) => show(path, progress) }));
}
