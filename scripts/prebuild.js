// Builds the addon for linux-x64 and linux-arm64 into prebuilds/, which `npm pack` includes and git ignores.
// The other architecture needs its cross compiler: g++-aarch64-linux-gnu or g++-x86-64-linux-gnu on Debian.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildAddonIn, root } from "./addon.js";

const TOOL_PREFIXES = { x64: "x86_64-linux-gnu", arm64: "aarch64-linux-gnu" };
const destination = process.argv[2] ?? join(root, "prebuilds");

for (const [arch, prefix] of Object.entries(TOOL_PREFIXES)) {
  const folder = mkdtempSync(join(tmpdir(), "feastol-prebuild-"));
  try {
    const env = { CC: `${prefix}-gcc`, CXX: `${prefix}-g++`, AR: `${prefix}-ar` };
    const built = buildAddonIn(folder, [`--arch=${arch}`], env);
    const target = join(destination, `linux-${arch}`);
    mkdirSync(target, { recursive: true });
    execFileSync(`${prefix}-strip`, ["-o", join(target, "feastol.node"), built]);
    console.log(`built ${target}`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
