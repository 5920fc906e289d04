import { newDoubles, pagedArray } from "../../base/host/memory.js";
import type { ScanKernel } from "../scan/kernel.js";

/** Values for some or all of the rows, or of the columns. */
export class PartialVector {
  size = 0;
  private readonly length: number;
  /** The arrays are allocated on first use, since most files have no duals. */
  private arrays?: { values: Float64Array; has: Uint8Array };
  /** Set while the scanner's kernels hold the arrays. */
  kernel?: ScanKernel;

  constructor(length: number) {
    this.length = length;
  }

  private get made(): { values: Float64Array; has: Uint8Array } {
    this.arrays ??= { values: newDoubles(this.length), has: pagedArray<Uint8Array>(Uint8Array, this.length) };
    return this.arrays;
  }

  get values(): Float64Array {
    return this.made.values;
  }

  get has(): Uint8Array {
    return this.made.has;
  }

  set(index: number, value: number): void {
    const { values, has } = this.made;
    this.size += 1 - has[index];
    has[index] = 1;
    values[index] = value;
  }

  /** The arrays, moved to where the scanner's kernels can reach them until `release`. */
  heldBy(kernel: ScanKernel): [values: Float64Array, has: Uint8Array] {
    this.kernel = kernel;
    this.arrays = { values: kernel.hold(this.values), has: kernel.hold(this.has) };
    kernel.touchAhead(this.values);
    return [this.values, this.has];
  }

  release(): void {
    const { kernel } = this;
    if (kernel)
      [this.arrays, this.kernel] = [{ values: kernel.release(this.values), has: kernel.release(this.has) }, undefined];
  }

  get isWhole(): boolean {
    return this.size === this.length;
  }
}
