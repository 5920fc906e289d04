/** In place of a row, for a bound that comes from a fixing. */
export const NO_ROW = -1;

/** Where a run met a contradiction: a side of a row that cannot be met, or a slot that crosses its opposite. */
export type Conflict = { row: number; sign: number; crossed: boolean } | { slot: number };

/** A bound that was tightened, and the side of the row that did it. */
export interface Change {
  slot: number;
  bound: number;
  row: number;
  sign: number;
}

/** A record is a change, then the time of the same slot's change before it, or −1. */
const FIELDS = 5;

/** Every change of a run, in order, so that a conflict can be traced to its causes. A change's time is its index. */
export class Trail {
  length = 0;
  private records = new Float64Array(64 * FIELDS);
  private readonly latest: Float64Array;

  constructor(slots: number) {
    this.latest = new Float64Array(slots).fill(-1);
  }

  record(slot: number, bound: number, row: number, sign: number): void {
    const at = this.length * FIELDS;
    if (at === this.records.length) {
      const larger = new Float64Array(2 * at);
      larger.set(this.records);
      this.records = larger;
    }
    const { records } = this;
    records[at] = slot;
    records[at + 1] = bound;
    records[at + 2] = row;
    records[at + 3] = sign;
    records[at + 4] = this.latest[slot];
    this.latest[slot] = this.length++;
  }

  at(time: number): Change {
    const [slot, bound, row, sign] = this.records.subarray(time * FIELDS, (time + 1) * FIELDS);
    return { slot, bound, row, sign };
  }

  /** The time of the slot's last change before `time`, or −1 if it still had its starting bound. */
  before(slot: number, time: number): number {
    let change = this.latest[slot];
    while (change >= time) change = this.records[change * FIELDS + 4];
    return change;
  }
}
