// The table from evidence to advice. Its rows are tried in order, and the first whose evidence is there ends the report.

import { figure, label, quote } from "../../base/text.js";
import { allPass, meets } from "../../checks/context/report.js";
import { deniesRounding, meaningOf } from "../../checks/optimality/status.js";
import { STOPS } from "../../checks/optimality/unproven.js";
import type { Profile } from "../../tolerances/profiles.js";
import { type Advice, isAccepted } from "../wording.js";
import {
  type CheckCase,
  failsByGlpksPresolve,
  failsByIpoptsMove,
  failsOnly,
  isCertifiable,
  leakingTerm,
  listsOnlyIntegers,
  offenders,
  passesProfile,
  passingReading,
  type RayCase,
  SOLVERS_INTEGRALITY,
  warningOf,
  writerOf,
} from "./evidence.js";

/** A row of the table gives its advice if its evidence is there. */
type Row<Case> = (checked: Case) => Advice | false | "" | undefined;

/** For each solver that writes files: its name, its profile, and its options that tighten feasibility. */
const SOLVERS: Record<string, { name: string; profile?: Profile; tighter?: string } | undefined> = {
  cbc: { name: "CBC" },
  glpk: { name: "GLPK", profile: "glpk" },
  highs: { name: "HiGHS", profile: "highs" },
  ipopt: { name: "Ipopt", profile: "ipopt", tighter: "constr_viol_tol=1e-9 and bound_relax_factor=0" },
  scip: { name: "SCIP", profile: "scip", tighter: "numerics/feastol = 1e-9" },
  soplex: { name: "SoPlex" },
};

const DUALS_APART = "Write each row's name and dual to a file, and add --duals FILE.";

/** How to get the duals from each writer of files that can leave them out. */
const DUALS_FROM: Record<string, string | undefined> = {
  cbc: 'Put "printingOptions all" before "solution" in the command of CBC or CLP.',
  highs: "Have HiGHS write the solution with write_solution_style = 0.",
  json: `${DUALS_APART} In JSON of your own, they may stand under "rowDual" instead.`,
  lp_solve: "Run lp_solve with -S4, which prints the duals.",
  scip: "SCIP prints duals only in its log. Solve with the command in docs/recipes.md, and add --duals LOG.",
  soplex: "Have SoPlex write the duals with -y=FILE, and add --duals FILE.",
};

/** The profiles that are looser than the default, tightest first. */
const LOOSE_PROFILES: Profile[] = ["scip", "pdlp", "miplib", "osqp"];

const solverOf = (checked: CheckCase): (typeof SOLVERS)[string] => SOLVERS[writerOf(checked) ?? ""];

/** The other tolerance flags override a profile, so they must go. */
function profileFlag({ options: { tolerances } }: CheckCase, profile: Profile): string {
  const isChanged = typeof tolerances === "object" && Object.keys(tolerances).some((key) => key !== "profile");
  return `--profile ${profile}${isChanged ? " in place of your own tolerances" : ""}`;
}

/** A row whose evidence is a warning. */
const warned =
  (code: string, ...advice: Advice): Row<CheckCase> =>
  (checked) =>
    warningOf(checked, code) && advice;

const OUT_OF_WORK: Advice = [
  "The search for a proof reached its limit of work.",
  "Check again with --prove, which has no limit.",
];
const STAY_IN_DOMAIN = "Bound that function's argument away from the edge of its domain, and solve again.";
const LOWER_M = "Lower that coefficient to the least that the model needs, and solve again.";

const leak = warned(
  "rounding-breaks-rows",
  "A big-M leak: a large coefficient multiplies an integer column that is slightly off its integer. The warning names both.",
  LOWER_M,
);

const smallRow = warned(
  "small-row",
  "The row in the warning is scaled so small that the tolerance does not test it, so the objective may be far from the true optimum.",
  "Multiply that row by a constant that brings its terms near 1, and solve again.",
);

const realProof = (checked: CheckCase): string =>
  isCertifiable(checked)
    ? "For a proof, have SCIP solve with exact/enable = TRUE, presolving/maxrounds = 0 and certificate/filename set, and pass that file with --certificate."
    : "Pass the solver's best bound with --bound. It is taken on trust: no proof is available for this kind of model.";

const mipDuals: Row<CheckCase> = (checked) =>
  checked.isMip &&
  checked.report.verdict === "feasible" &&
  checked.report.bound?.source === "duals" &&
  !warningOf(checked, "objective-beats-bound") && [
    "The duals of a MIP bound only its relaxation, so even an optimal point may not meet them.",
    realProof(checked),
  ];

const mipStart: Row<CheckCase> = (checked) =>
  listsOnlyIntegers(checked) && [
    "The file lists only integer columns, as a MIP start does, and the other columns were taken as 0.",
    "Check again with --partial, which takes them as unknown.",
  ];

const fewDigits: Row<CheckCase> = (checked) => {
  const { rounding } = checked.solution;
  if (!rounding || checked.options.allowRounding || !warningOf(checked, "rounded-input")) return undefined;
  return [
    `The solution is printed to only ${rounding.digits} digits.`,
    `${rounding.advice} To allow for the missing digits instead, check again with --allow-rounding.`,
  ];
};

const asWritten = warned(
  "as-written",
  "The files' decimals and fractions were rounded to doubles, and that is enough to explain the shortfall.",
  "Check again with --as-written.",
);

const solversTolerances: Row<CheckCase> = (checked) => {
  const { name, profile, tighter } = solverOf(checked) ?? {};
  if (!profile || !passesProfile(checked, profile)) return undefined;
  const accept = profileFlag(checked, profile);
  return [
    `The solution passes ${name}'s own tolerances, which are looser here than those of this check.`,
    tighter && checked.report.verdict === "infeasible"
      ? `Solve again with ${tighter}, or accept the answer with ${accept}.`
      : `If ${name}'s tolerances are enough for you, check again with ${accept}.`,
  ];
};

const cutShort = warned(
  "cut-short",
  "The solution's file seems to be cut short.",
  "Have the solver write the file again.",
);

/** Signs that the values were given to the wrong columns. */
const MISREAD: Row<CheckCase>[] = [
  warned(
    "column-order",
    "The solution has no names, and its order does not match this model's.",
    "Check against the very file that the solver read.",
  ),
  warned(
    "value-column",
    "The values may have been taken from the wrong column of the table.",
    "Save the table with only the names and the values.",
  ),
];

const otherNames = warned(
  "extra-columns",
  "Some of the solution's names are not in the model. If those columns were renamed, their values were lost.",
  "Write the model and the solution from the same run, so that their names match.",
);

const ADVICE: Record<"accepted" | "infeasible" | "wrongObjective" | "unproven", Row<CheckCase>[]> & {
  ray: Row<RayCase>[];
} = {
  /** The report is what was asked for, but it may mislead. These rows read only the report, so they cost nothing. */
  accepted: [leak, smallRow, mipDuals],

  infeasible: [
    ({ solution: { status = "" }, isMip }) =>
      deniesRounding(meaningOf(status, isMip)) && [
        `The solver did not claim a feasible point: its status is ${quote(status)}.`,
        'Look for a conflict in the model with "feastol reduce", or check the solver\'s Farkas ray with "feastol ray".',
      ],
    cutShort,
    ({ solution: { x }, model, options }) => {
      const j = x.findIndex((value) => !Number.isFinite(value) && !(options.partial && Number.isNaN(value)));
      return (
        j >= 0 && [
          `The value of ${label("column", j, model.colNames)} is ${x[j]}, so the solver broke down, or gave that column no value.`,
          Number.isNaN(x[j]) && !options.asWritten
            ? "Look for the cause in the solver's log. If the value is only unknown, check again with --partial."
            : "Look for the cause in the solver's log.",
        ]
      );
    },
    mipStart,
    warned(
      "undecided-cone",
      "The cone in the warning lies too near the edge of its tolerance to be decided.",
      "Check again with a slightly larger --abs.",
    ),
    asWritten,
    fewDigits,
    (checked) =>
      (solverOf(checked)?.name ?? "Ipopt") === "Ipopt" &&
      failsByIpoptsMove(checked) && [
        "The violations are just the size by which Ipopt moves bounds outward before it solves.",
        `Solve again with Ipopt's option bound_relax_factor=0${passesProfile(checked, "ipopt") ? `, or accept the answer with ${profileFlag(checked, "ipopt")}` : ""}.`,
      ],
    (checked) => {
      const term = leakingTerm(checked);
      return (
        term && [
          `A big-M leak: ${term.column} has the coefficient ${figure(term.coefficient)} in ${term.row}, so a fraction that the solver took for 0 was enough to satisfy that row.`,
          LOWER_M,
        ]
      );
    },
    // A solver that rounds its integer columns also makes its activities disagree, so a leak is looked for first.
    ...MISREAD,
    solversTolerances,
    ({ solution: { status = "" } }) =>
      /limit|stopped|interrupt|maximum number/i.test(status) && [
        `The solver stopped early: its status is ${quote(status)}.`,
        "Raise the solver's limit, and solve again.",
      ],
    (checked) =>
      failsByGlpksPresolve(checked) && [
        "GLPK's presolver drops rows like these, which move a bound by less than 0.001.",
        "Solve again with glpsol --nopresol --nointopt, to turn the presolver off.",
      ],
    (checked) =>
      failsOnly(checked, "integrality") &&
      checked.report.tests.integrality.maxViolation > 100 * SOLVERS_INTEGRALITY && [
        "Only integrality fails, and by far, so the solver probably solved the relaxation.",
        "Solve again as a MIP, or check again with --relaxation if the relaxation was meant.",
      ],
    otherNames,
    warned(
      "undefined-row",
      "The point lies outside the domain of a function in the row that the warning names.",
      STAY_IN_DOMAIN,
    ),
    (checked) => {
      const profile = LOOSE_PROFILES.find((loose) => passesProfile(checked, loose));
      return (
        profile && [
          "The violations are small, as a solver with looser tolerances leaves them.",
          `Tighten the solver's feasibility tolerance, or accept the answer with ${profileFlag(checked, profile)}.`,
        ]
      );
    },
    (checked) => {
      const [[row], [column], [cone]] = (["rows", "bounds", "cones"] as const).map((name) => offenders(checked, name));
      const { rowNames, colNames } = checked.model;
      const place =
        (row && label("row", row.index, rowNames)) ??
        (column && `the bounds of ${label("column", column.index, colNames)}`) ??
        (cone && label("cone", cone.index, { at: () => cone.name })) ??
        "what fails";
      return [
        "No profile of a solver's tolerances explains the failures. Either the solver read another model, or its answer is wrong.",
        `Compare ${place} in this file with the model that the solver was given.`,
      ];
    },
  ],

  /** The point is feasible, but its objective is not the one that is claimed. */
  wrongObjective: [
    warned("undefined-objective", "The point lies outside the domain of a function in the objective.", STAY_IN_DOMAIN),
    cutShort,
    ...MISREAD,
    mipStart,
    fewDigits,
    warned(
      "solver-reading",
      "The solver read the model's file in another way, which the warning describes.",
      "Write the model in another format, and solve and check that file.",
    ),
    otherNames,
    () => [
      "The claimed objective belongs to another point or to another objective.",
      "Compare the costs and the constant in this file with the model that the solver was given.",
    ],
  ],

  /** The point is feasible, but more was required. */
  unproven: [
    warned(
      "partial",
      "A partial point cannot be shown to be optimal.",
      "Have the solver write every column, and check again without --partial.",
    ),
    warned(
      "duals-negated",
      "The solver gives its duals the opposite signs.",
      "Check again with --negate-duals, or without it if it was given.",
    ),
    (checked) =>
      warningOf(checked, "opposite-sense") && [
        "The solver optimised in the opposite direction, as happens when a file loses the objective's sense.",
        `If the solver was right, check again with --sense ${checked.model.sense === "max" ? "min" : "max"}.`,
      ],
    asWritten,
    fewDigits,
    leak,
    smallRow,
    ({ report }) =>
      report.warnings.some(({ code }) => /^certificate-(?!count)/.test(code)) && [
        "The certificate does not prove a bound for this model. The warning says why.",
        "Have exact SCIP write it again from this very file, with presolving/maxrounds = 0.",
      ],
    warned(
      "objective-beats-bound",
      "The objective is better than the bound. Either the bound belongs to another model, or the point gains from the tolerances.",
      "Solve this very file again with a tighter feasibility tolerance, and take the point and the bound from that run.",
    ),
    mipDuals,
    solversTolerances,
    ({ report: { bound, tests, objective } }) =>
      bound &&
      bound.source !== "duals" &&
      !allPass(tests.optimality) && [
        `The solver stopped with a gap of ${figure(Math.abs(objective - bound.value))} between the objective and its bound.`,
        "Set the solver's gap limit to 0 and solve again, or accept the gap with --gap and --require near-optimal.",
      ],
    (checked) =>
      checked.isMip &&
      checked.required !== "stationary" && [
        checked.solution.rowDual
          ? "The duals of a MIP bound only its relaxation, so they seldom show that a point is optimal."
          : "A MIP's solution holds nothing that proves it optimal.",
        realProof(checked),
      ],
    (checked) =>
      checked.report.dualObjective === undefined &&
      !warningOf(checked, "no-gradient") && [
        "The solution has no row duals, and only they can show that it is optimal.",
        DUALS_FROM[writerOf(checked) ?? ""] ?? DUALS_APART,
      ],
    warned(
      "no-gradient",
      "The model is not smooth at this point, so its duals cannot be tested.",
      "Rewrite the function that the warning names in a smooth form, and solve again.",
    ),
    ({ report: { stationary, convexity, verdict } }) =>
      stationary &&
      verdict === "feasible" &&
      (convexity === "unknown"
        ? [
            "The point is stationary, which shows an optimum only in a convex model.",
            "If you know that the model is convex, check again with --convex. If not, --require stationary accepts the point.",
          ]
        : convexity === "nonconvex" && [
            "The point is stationary, but the model is not convex, so a better point may exist.",
            "Pass a global solver's bound with --bound, or accept the point with --require stationary.",
          ]),
    (checked) => warningOf(checked, "optimality-unproven")?.includes(STOPS.steps) && OUT_OF_WORK,
    ({ report }) =>
      report.verdict === "optimal" &&
      !meets(report, "stationary") &&
      report.bound?.source === "claimed" && [
        "The verdict rests on a claimed bound, which cannot be verified.",
        "Take the row duals from the solver's optimum, and add --duals FILE.",
      ],
    ({ report }) =>
      report.verdict === "optimal" && [
        "The duals pass their tolerances, but no bound that holds in exact arithmetic was found from them.",
        "If the tolerances are enough for you, check again with --require optimal.",
      ],
    ({ options: { prove, asWritten }, model }) => [
      "The duals do not show that this point is optimal. Either the solver stopped short, or the duals are inaccurate.",
      prove === true || asWritten || model.nonlinear || model.cones
        ? "Solve again with a tighter optimality tolerance."
        : "Check again with --prove, which repairs the duals. If that finds no proof, solve again with a tighter optimality tolerance.",
    ],
  ],

  ray: [
    (checked) => {
      const found = passingReading(checked);
      if (!found) return undefined;
      const { kind, negate, tolerance } = checked.given;
      const changes = [
        found.kind !== kind && [
          `as a ${found.kind === "farkas" ? "Farkas" : "primal"} ray`,
          `with --kind ${found.kind}`,
        ],
        found.negate !== negate && ["with its signs reversed", `${found.negate ? "with" : "without"} --negate`],
        found.tolerance !== tolerance && [
          "with a looser tolerance",
          `with --tolerance ${found.tolerance?.toExponential()}`,
        ],
      ].filter((change) => change !== false);
      const [how, flags] = [0, 1].map((part) => changes.map((change) => change[part]).join(" and "));
      return [
        `The ray ${checked.recheck(found, "limited").proven ? "is a proof" : "passes"} ${how}.`,
        `Check again ${flags}.`,
      ];
    },
    (checked) => warningOf(checked, "ray-unproven") === STOPS.steps && OUT_OF_WORK,
    ({ report, hasCones }) =>
      report.pass &&
      hasCones && [
        "The ray is not exact, and a ray of a model with cones cannot be repaired into a proof.",
        "If the tolerance is enough for you, check again with --require pass.",
      ],
    ({ report }) =>
      report.pass && [
        "No exact ray was found near this one, so the model may miss the claim by a rounding.",
        "Have an exact solver, such as SoPlex in its rational mode, settle the model.",
      ],
    () => [
      "The values are no ray of this model with either sign, even at a loose tolerance. They may belong to the presolved model.",
      "Solve again with presolve off, and write that ray.",
    ],
  ],
};

function firstOf<Case>(rows: Row<Case>[], checked: Case): Advice | undefined {
  for (const row of rows) {
    const advice = row(checked);
    if (advice) return advice;
  }
  return undefined;
}

export function adviseCheck(checked: CheckCase): Advice | undefined {
  const { report, required } = checked;
  if (isAccepted(report, required)) return firstOf(ADVICE.accepted, checked);
  if (report.verdict === "infeasible") return firstOf(ADVICE.infeasible, checked);
  return firstOf(allPass(report.tests.objective) ? ADVICE.unproven : ADVICE.wrongObjective, checked);
}

/** Advises on a ray that is short of what was required. */
export function adviseRay(checked: RayCase): Advice | undefined {
  return firstOf(ADVICE.ray, checked);
}
