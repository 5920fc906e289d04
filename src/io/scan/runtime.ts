// What runs the scanner's kernels: the native addon or WASM.

import type { Operand, Operands } from "./task.js";

/** A regular file that is open for reading. */
export interface OpenFile {
  descriptor: number;
  inode: number;
  size: number;
  /** When it was last written, in milliseconds. */
  changed: number;
}

/** The fields of a task, and its number among the runtime's tasks. */
export interface Task {
  place: number;
  fields: Int32Array;
}

export interface ScanRuntime {
  /** The file size from which threads repay the time that they take to start. */
  readonly helpFrom: number;
  /** Whether a task can store the entries of its block in any array. */
  readonly storesEntries: boolean;

  /** Undefined once the runtime has no more. */
  newTask(): Task | undefined;
  /** A zeroed array that the kernels can reach, or undefined if there is no room. One that `isSparse` is mostly left untouched. */
  allocate<T extends Operand>(like: T, length: number, isSparse?: boolean): T | undefined;
  /** How many bytes to give an array that has grown to `bytes`. Many save copies, where untouched memory costs nothing. */
  roomFor(bytes: number): number;
  /** Tells idle threads that the array is about to be written up to this element. */
  touchAhead(array: Operand, end: number): void;
  reaches(array: Operand): boolean;
  /** Gives up an array that no task refers to. Returns its contents, in an array that is the caller's own. */
  release<T extends Operand>(array: T): T;

  /** Whether a task can read its own part of this file. */
  canRead(file: OpenFile): boolean;
  run(task: Task, operands: Operands): void;
  /** Lets any thread run the task. Its fields may not be touched until it has been settled. */
  offer(task: Task, operands: Operands): void;
  /** Takes the task back, and returns whether it is done. If it is `wanted`, this thread works until it is. */
  settle(task: Task, wanted: boolean): boolean;
  /** Starts up to this many threads beside the caller's, and returns how many blocks they should be given ahead. */
  start(helpers: number): number;
  stop(): void;
}

/** A runtime whose threads are started has this many blocks on offer for each, beside the one that the reader waits for. */
export const LEAD = 3;
