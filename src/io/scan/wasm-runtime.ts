// The scanner in WASM. Its kernels reach only their own memory, which is reserved once and never grows, since pages that
// are never touched cost nothing. Arrays are laid in it one after another.

import { host, MAY_SHARE_MEMORY } from "#host";
import { Space } from "../../backends/runtime/runtime.js";
import { BASE, MOST_BYTES, moduleOf, newMemory } from "../../backends/runtime/wasm-memory.js";
import type { ArrayType } from "../../base/host/memory.js";
import { MIB } from "../text/limits.js";
import { LEAD, type ScanRuntime, type Task } from "./runtime.js";
import { shared, single } from "./scanner.generated.js";
import { FIELD_WORDS, MOST_OPERANDS, type Operand, type Operands } from "./task.js";
import { ScanWorkerPool, TASK_WORDS } from "./worker-pool.js";

export const WASM_SCAN_FROM = MIB / 8;

/** The memory has this much for each byte of the file, and for each byte of the blocks. */
const BYTES_FOR_A_BYTE = 24;
/** The tasks beside the threads' lead: the reader's own, and three blocks that it reads or fills. */
const OWN_TASKS = 4;

/** For a file of at most about `fileBytes`. Throws where there is no WASM, or the memory cannot be had. */
export function wasmScanRuntime(fileBytes: number, blockBytes: number, helpers: number): ScanRuntime {
  const isShared = MAY_SHARE_MEMORY && host.hasWorkers();
  const count = OWN_TASKS + (isShared ? LEAD * helpers : 0);
  const size = Math.min(BYTES_FOR_A_BYTE * (fileBytes + count * blockBytes) + MIB, MOST_BYTES - BASE);
  const space = new Space();
  // The word before the first task counts the offers.
  const tasks = BASE + space.take(4 * TASK_WORDS * (count + 1)) + 4 * TASK_WORDS;
  const data = { memory: newMemory(size, isShared), module: moduleOf(isShared ? shared : single), tasks, count };
  const [{ buffer }, workers] = [data.memory, new ScanWorkerPool(data)];
  const released: Operand[] = [];
  let made = 0;

  function describe({ place }: Task, operands: Operands): number {
    for (let k = 0, at = place * TASK_WORDS + FIELD_WORDS; k < MOST_OPERANDS; k++) {
      workers.words[at++] = operands[k]?.byteOffset ?? 0;
      workers.words[at++] = operands[k]?.byteLength ?? 0;
    }
    return place * TASK_WORDS;
  }

  return {
    helpFrom: 12 * MIB,
    storesEntries: false,
    newTask() {
      if (made === count) return undefined;
      return { place: made, fields: workers.words.subarray(made * TASK_WORDS, made++ * TASK_WORDS + FIELD_WORDS) };
    },
    allocate<T extends Operand>(like: T, length: number, isSparse = false): T | undefined {
      const type = like.constructor as ArrayType<T>;
      const known = released.findIndex((array) => array.constructor === like.constructor && array.length === length);
      if (known >= 0) return released.splice(known, 1)[0].fill(0) as T;
      // Space leaves slack after each array.
      if (space.used + length * type.BYTES_PER_ELEMENT + MIB / 1024 > size) return undefined;
      const array = new type(buffer, BASE + space.take(length * type.BYTES_PER_ELEMENT), length);
      if (!isSparse) host.preferHugePages(array);
      return array;
    },
    roomFor: (bytes) => 4 * bytes,
    touchAhead() {},
    reaches: (array) => array.buffer === buffer,
    release<T extends Operand>(array: T): T {
      if (array.buffer !== buffer) return array;
      const copy = new (array.constructor as new (length: number) => T)(array.length);
      host.copyBytes(copy, array);
      released.push(array);
      return copy;
    },
    canRead: () => false,
    run: (task, operands) => workers.runNow(describe(task, operands)),
    offer: (task, operands) => workers.offer(describe(task, operands)),
    settle: ({ place }, wanted) => workers.settle(place * TASK_WORDS, wanted),
    start() {
      try {
        for (let k = 0; isShared && k < helpers; k++) host.startWorker("io/scan/helper.cjs", data);
      } catch {
        // This thread does every task that no worker takes.
      }
      return count - OWN_TASKS;
    },
    stop: () => workers.stop(),
  };
}
