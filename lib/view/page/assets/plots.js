// The charts that the page draws from its data.

import { SERIES_COLOURS, chartAxis, lineChart } from "./charts.js";
import { neighbours, result } from "./data.js";
import { html, numberText, rangeText, svg } from "./text.js";

/** For each order, a curve in β through its best model; the other models tried are grey. */
function selectionChart() {
  const { candidates } = result;
  const point = ({ beta, score }) => [beta, score];
  const others = new Set(candidates);
  const curves = [...new Set(candidates.map((one) => one.order))].map((order, index) => {
    const tried = candidates.filter((one) => one.order === order);
    const { areaEffects, betaTime } = tried.reduce((a, b) =>
      (b.score ?? Infinity) < (a.score ?? Infinity) ? b : a,
    );
    const curve = tried.filter(
      (one) => one.areaEffects === areaEffects && one.betaTime === betaTime,
    );
    for (const one of curve) others.delete(one);
    const name =
      `Order ${order}` +
      (areaEffects ? `, area effects ${numberText(areaEffects, 2)}` : "") +
      (betaTime ? `, β over time ${numberText(betaTime, 2)}` : "");
    const values = curve.map(point).sort(([a], [b]) => a - b);
    return { name, values, colour: SERIES_COLOURS[index % SERIES_COLOURS.length], dotted: true };
  });
  const rest = { name: "Other settings", colour: "#aaaaaa", joined: false };
  return lineChart({
    title: "Prediction error against β",
    x: { label: "β", log: true },
    y: { label: "Prediction error" },
    series: others.size > 0 ? [{ ...rest, values: [...others].map(point) }, ...curves] : curves,
    rings: candidates.filter((one) => one.chosen).map(point),
  });
}

function convergenceChart() {
  if (result.gaps.length < 2) return "";
  return lineChart({
    title: "The certificate at each iteration",
    x: { label: "Iteration", whole: true },
    y: { label: "Gap", log: true, format: (tick) => tick.toExponential(0).replace("e+0", "") },
    series: [{ values: result.gaps, colour: SERIES_COLOURS[0] }],
  });
}

function degreesChart() {
  const counts = [];
  for (const { length } of neighbours) counts[length] = (counts[length] ?? 0) + 1;
  const values = Array.from(counts, (count, degree) => [degree, count ?? 0]);
  return lineChart({
    title: "Areas by their number of neighbours",
    x: { label: "Neighbours", whole: true },
    y: { label: "Areas", whole: true },
    series: [{ values, colour: SERIES_COLOURS[0], dotted: true }],
  });
}

/** A row for each covariate: its slope as a dot on its interval, beside a line at zero. */
function slopesChart() {
  const slopes = result.slopes.filter(({ lower, upper }) => lower !== null && upper !== null);
  const [width, height] = [320, 16];
  const ends = slopes.flatMap(({ lower, upper }) => [lower, upper]);
  const { place, ticks } = chartAxis([0, ...ends], {}, 12, width - 12);
  const strip = (attributes, ...marks) =>
    svg("svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, ...attributes }, ...marks);
  const rows = slopes.map(({ name, estimate, lower, upper }) => {
    const colour = lower > 0 || upper < 0 ? SERIES_COLOURS[0] : "#777777";
    const words = `${numberText(estimate, 3)} (${rangeText([lower, upper])})`;
    return [
      html("div", {}, html("b", {}, name), ` ${words}`),
      strip(
        { "aria-hidden": "true" },
        svg("path", { d: `M${place(0)} 0V${height}`, stroke: "#999999" }),
        svg("path", { d: `M${place(lower)} 8H${place(upper)}`, stroke: colour, "stroke-width": 2 }),
        svg("circle", { cx: place(estimate), cy: 8, r: 4, fill: colour }),
      ),
    ];
  });
  const axis = ticks.map(([x, label]) => svg("text", { x, y: 12, "text-anchor": "middle" }, label));
  return html("div", { id: "slopes" }, rows.flat(), strip({ "aria-hidden": "true" }, axis));
}

function spectrumCharts() {
  const { eigenvalues, coefficients, responses } = result.spectrum;
  const dotted = (values) => [{ values, colour: SERIES_COLOURS[0], joined: false }];
  return [
    lineChart({
      title: "The eigenvalue of each mode",
      x: { label: "Mode", whole: true },
      y: { label: "Eigenvalue λ" },
      series: dotted(eigenvalues.map((value, mode) => [mode + 1, value])),
    }),
    lineChart({
      title: "The size of each Fourier coefficient",
      x: { label: "Eigenvalue λ" },
      y: { label: "Size of the coefficient" },
      series: dotted(coefficients.map((value, mode) => [eigenvalues[mode], Math.abs(value)])),
    }),
    lineChart({
      title: "The gain at each eigenvalue",
      x: { label: "Eigenvalue λ" },
      y: { label: "Gain" },
      series: responses.map((one, index) => ({
        ...one,
        colour: SERIES_COLOURS[index % SERIES_COLOURS.length],
      })),
    }),
  ];
}

export const charts = {
  selection: selectionChart,
  convergence: convergenceChart,
  degrees: degreesChart,
  slopes: slopesChart,
  spectrum: spectrumCharts,
};
