// One system from start to end: propagate, put any conflict to the proof, and fix.

import { SEMI } from "../model/types.js";
import { toModelBounds } from "./domain.js";
import { fixInOrder } from "./fix.js";
import { explain } from "./proof.js";
import { propagate, type Run, type RunOptions } from "./propagate.js";
import type { Box, System } from "./system.js";
import { Trail } from "./trail.js";
import type { Outcome, ProofStep } from "./types.js";

interface SystemReduction {
  outcome: Outcome;
  box: Box;
  /** Whether there was a conflict that did not hold under the tolerance. */
  unproved: boolean;
}

function infeasible({ given }: System, { rounds }: Run, proof: ProofStep[], unproved: boolean): SystemReduction {
  return { outcome: { status: "infeasible", fixed: [], rounds, capped: false, proof }, box: given, unproved };
}

function reduced(system: System, run: Run, unproved: boolean): SystemReduction {
  const { given, kinds } = system;
  const box = fixInOrder(system, toModelBounds(system, run.box));
  const fixed: number[] = [];
  let status: Outcome["status"] = "unchanged";
  for (let j = 0; j < kinds.length; j++) {
    const slot = 2 * j;
    if (box[slot] === given[slot] && box[slot + 1] === given[slot + 1]) continue;
    status = "reduced";
    // A semi-continuous variable whose range is one point may still be zero.
    if (box[slot] + box[slot + 1] === 0 && (!(kinds[j] & SEMI) || box[slot] === 0)) fixed.push(j);
  }
  return { outcome: { status, fixed, rounds: run.rounds, capped: run.capped }, box, unproved };
}

/**
 * A conflict among the rows as they stand may be an error of 1e-16, magnified along a chain. So it only starts a
 * second run, from the given bounds, with everything widened and nothing fixed. A conflict there is a proof; and
 * without one, that run's bounds are the ones to trust.
 */
export function reduceSystem(system: System, options: Omit<RunOptions, "trail">): SystemReduction {
  const slots = system.given.length;
  const fixings = options.midpoints ? new Trail(slots) : undefined;
  const first = propagate(system, { ...options, trail: fixings });
  if (!first.conflict) return reduced(system, first, false);

  const trail = new Trail(slots);
  const second = propagate(system, { maxRounds: options.maxRounds, wide: true, trail });
  if (second.conflict)
    return infeasible(system, second, explain(system, true, trail, second.box, second.conflict), false);

  const chain = fixings ? explain(system, options.wide, fixings, first.box, first.conflict) : [];
  if (chain.some(({ kind }) => kind === "fixing")) return infeasible(system, first, chain, true);
  return reduced(system, second, true);
}
