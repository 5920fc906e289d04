// Preloaded into a batch's processes, it makes things happen when they read a file of a certain name.

const fs = require("node:fs");
const { basename } = require("node:path");

const die = () => process.kill(process.pid, "SIGKILL");

const MISHAPS = {
  heap() {
    for (const held = []; ; ) held.push(new Array(1e5).fill(held));
  },
  buffers() {
    const construct = () => {
      throw new RangeError("Array buffer allocation failed");
    };
    globalThis.Float64Array = new Proxy(Float64Array, { construct });
  },
  killed: die,
  /** As a process that the kernel kills for another's greed. */
  bystander(path) {
    if (fs.existsSync(`${path}.seen`)) return;
    fs.writeFileSync(`${path}.seen`, "");
    die();
  },
  counted: (path) => fs.appendFileSync(`${path}.seen`, "x"),
  /** Waits for as long as there is a file beside it that ends in .hold. */
  held(path) {
    fs.appendFileSync(`${path}.seen`, "x");
    while (fs.existsSync(`${path}.hold`)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  },
};

const { fstatSync, openSync } = fs;
const openPaths = new Map();
fs.openSync = (path, ...rest) => {
  const descriptor = openSync(path, ...rest);
  openPaths.set(descriptor, String(path));
  return descriptor;
};

/**
 * A file named "rewritten" gets the content of the file beside it that ends in .next, just as its reader starts. One named
 * "restless" grows every time. A reader starts by asking for the open file's size, which hashing does not.
 */
fs.fstatSync = (descriptor, ...rest) => {
  const path = openPaths.get(descriptor) ?? "";
  const name = basename(path).split(".")[0];
  if (name === "restless") fs.appendFileSync(path, "\n");
  if (name === "rewritten" && fs.existsSync(`${path}.next`)) {
    fs.writeFileSync(path, fs.readFileSync(`${path}.next`));
    fs.rmSync(`${path}.next`);
  }
  return fstatSync(descriptor, ...rest);
};

// CLOCK_TICK=coarse stands for a file system whose clock has not ticked since the files were written. With "fine", they
// were written long ago.
if (process.env.CLOCK_TICK) {
  const { statSync } = fs;
  const began = Date.now() + 3_600_000;
  fs.statSync = (...words) => {
    const stats = statSync(...words);
    if (!stats) return stats;
    if (process.env.CLOCK_TICK === "coarse") return Object.assign(stats, { mtimeMs: began, ctimeMs: began });
    return Object.assign(stats, { ctimeMs: stats.ctimeMs - 3_600_000 });
  };
}

const { readFileSync } = fs;
fs.readFileSync = (path, ...rest) => {
  // This stands for a machine with too little memory for any check.
  if (process.env.SMALL_MEMORY && /\.sol$/.test(path)) die();
  if (typeof path === "string" && /\.(lp|sol)$/.test(path)) MISHAPS[basename(path).split(".")[0]]?.(path);
  return readFileSync(path, ...rest);
};
