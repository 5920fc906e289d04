import type { Warning } from "../base/errors.js";
import { figure } from "../base/text.js";
import type { RayReport } from "../checks/optimality/rays.js";
import type { RayKind } from "../io/ray.js";
import type { ModelView } from "../model/sparse.js";
import { adviceLines, paint, print, textTable, warningLine } from "./terminal.js";
import { type Advice, sizeOf } from "./wording.js";

const WORDS: Record<RayKind, { title: string; claim: string }> = {
  farkas: { title: "the Farkas ray", claim: "the model is infeasible" },
  primal: { title: "the primal ray", claim: "the model is unbounded, if it has a feasible point" },
};

function headline({ kind, pass, proven, objective }: RayReport & { kind: RayKind }): [result: string, reason: string] {
  const { title, claim } = WORDS[kind];
  if (proven) return ["PROVEN", `${title} shows in exact arithmetic that ${claim}`];
  if (pass) return ["PASSES", `${title} is within its tolerance, which does not settle whether ${claim}`];
  return [
    "FAILS",
    `${title} ${objective > 0 ? "is too far from feasible for the size of its objective" : "has no positive objective"}`,
  ];
}

export function printRay(
  report: RayReport & { kind: RayKind; warnings: Warning[] },
  model: ModelView,
  isEnough: boolean,
  advice: Advice | undefined,
): void {
  const [result, reason] = headline(report);
  const shortfall = report.pass && !isEnough ? " (proven is required)" : "";
  print(
    [`${paint(result, isEnough ? "green" : "red")}${shortfall}: ${reason}`],
    textTable(
      [
        ["objective", figure(report.objective, 15)],
        ["infeasibility", figure(report.infeasibility)],
      ],
      "ll",
    ),
    report.warnings.map(warningLine),
    [sizeOf(model)],
    adviceLines(advice),
  );
}
