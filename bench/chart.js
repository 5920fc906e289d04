// The chart in docs/speed.md: how many times faster than Eigen each model is checked, on one thread.

import { digits, power } from "./tables.js";

const [LEFT, WIDTH, TOP, ROW] = [230, 760, 56, 26];
const SERIES = [
  { title: "isFeasible", colour: "#2f6bb0", of: (times) => times.eigen1 / times.native1 },
  { title: "check", colour: "#e0912f", of: (times) => times.eigen1 / times.native1Check },
];

export function chartOf(cases) {
  const most = Math.ceil(Math.max(...cases.map(({ times }) => SERIES[0].of(times))));
  const x = (ratio) => (LEFT + ((WIDTH - LEFT - 50) * ratio) / most).toFixed(1);
  const bottom = TOP + ROW * cases.length;
  const grid = Array.from({ length: most + 1 }, (_, ratio) => {
    const line = `<line x1="${x(ratio)}" x2="${x(ratio)}" y1="${TOP - 6}" y2="${bottom}" stroke="${ratio === 1 ? "#222" : "#ddd"}"/>`;
    return `${line}<text x="${x(ratio)}" y="${bottom + 16}" text-anchor="middle">${ratio}×</text>`;
  });
  const bars = cases.flatMap(({ name, entries, times }, c) => [
    `<text x="${LEFT - 8}" y="${TOP + ROW * c + 14}" text-anchor="end">${name}, ${power(entries)}</text>`,
    ...SERIES.map(({ colour, of }, s) => {
      const y = TOP + ROW * c + 10 * s;
      const bar = `<rect x="${LEFT}" y="${y}" width="${(x(of(times)) - LEFT).toFixed(1)}" height="9" fill="${colour}"/>`;
      return `${bar}<text x="${x(of(times))}" dx="4" y="${y + 8}" font-size="9">${digits(of(times))}</text>`;
    }),
  ]);
  const legend = SERIES.map(
    ({ title, colour }, s) =>
      `<rect x="${LEFT + 110 * s}" y="32" width="10" height="10" fill="${colour}"/><text x="${LEFT + 110 * s + 15}" y="41">${title}</text>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 26}" width="${WIDTH}" font-family="sans-serif" font-size="12" fill="#222">
<rect width="100%" height="100%" fill="#fff"/>
<text x="${LEFT}" y="20" font-size="14" font-weight="bold">Speed against Eigen's inexact product and test, one thread</text>
${[...legend, ...grid, ...bars].join("\n")}
</svg>
`;
}
