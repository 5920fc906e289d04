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
  /** The time at which the row was read. The changes of one reading share it, and rest on the same bounds. */
  read: number;
}

/** A record is a change, then the time of the same slot's change before it, or −1. */
const FIELDS = 6;

/** Every change of a run, in order, so that a conflict can be traced to its causes. A change's time is its index. */
export class Trail {
  length = 0;
  private records = new Float64Array(64 * FIELDS);
  private readonly latest: Float64Array;
  private row = NO_ROW;
  private sign = 0;
  private read = 0;

  constructor(slots: number) {
    this.latest = new Float64Array(slots).fill(-1);
  }

  /** Names the cause of the changes that follow. */
  begin(row: number, sign: number): void {
    this.row = row;
    this.sign = sign;
    this.read = this.length;
  }

  record(slot: number, bound: number): void {
    const at = this.length * FIELDS;
    if (at === this.records.length) {
      const larger = new Float64Array(2 * at);
      larger.set(this.records);
      this.records = larger;
    }
    const { records } = this;
    records[at] = slot;
    records[at + 1] = bound;
    records[at + 2] = this.row;
    records[at + 3] = this.sign;
    records[at + 4] = this.read;
    records[at + 5] = this.latest[slot];
    this.latest[slot] = this.length++;
  }

  at(time: number): Change {
    const [slot, bound, row, sign, read] = this.records.subarray(time * FIELDS, (time + 1) * FIELDS);
    return { slot, bound, row, sign, read };
  }

  /** The time of the slot's last change before `time`, or −1 if it still had its starting bound. */
  before(slot: number, time: number): number {
    let change = this.latest[slot];
    while (change >= time) change = this.records[change * FIELDS + 5];
    return change;
  }
}
