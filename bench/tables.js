// The results as Markdown tables.

import { COMPARISONS } from "./targets.js";
import { geometricMean } from "./timing.js";

/** Three digits, or a dash where a peer was missing. */
export const digits = (value) => (Number.isFinite(value) ? String(Number(value.toPrecision(3))) : "–");
export const power = (entries) => entries.toExponential().replace("+", "");
export const megabytes = (bytes) => String(Math.round(bytes / 1e6));

export function printTable(title, headings, rows) {
  console.log(`\n## ${title}\n`);
  for (const cells of [headings, headings.map(() => "---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
}

/** `cases` are {name, entries, isTiled, times}. */
export function printTargets(cases) {
  const large = cases.filter(({ entries }) => entries >= 1e6);
  const rows = COMPARISONS.map(({ what, against, of, least, most }) => {
    const mean = (some) => {
      const value = geometricMean(some.map(({ times }) => of(times)));
      return value < least || value > most ? `**${digits(value)}**` : digits(value);
    };
    const worst = large.toSorted((a, b) => (most ? -1 : 1) * (of(a.times) - of(b.times)))[0];
    const groups = [large, large.filter(({ isTiled }) => !isTiled), large.filter(({ isTiled }) => isTiled)];
    return [
      what,
      against,
      most ? `≤ ${most}` : `≥ ${least}`,
      ...groups.map(mean),
      `${digits(of(worst.times))} (${worst.name} ${power(worst.entries)})`,
    ];
  });
  printTable("Targets", ["what", "against", "target", "all", "generated", "tiled", "worst model"], rows);
}

export function printCases(cases) {
  const shown = COMPARISONS.filter(({ short }) => short);
  const rows = cases.map(({ name, entries, times }) => [
    name,
    power(entries),
    digits(1000 * times.native1),
    ...shown.map(({ of }) => digits(of(times))),
  ]);
  printTable("By model", ["model", "entries", "isFeasible, ms", ...shown.map(({ short }) => short)], rows);
}
