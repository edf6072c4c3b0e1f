// Small line charts.

const SERIES_COLOURS = ["#0072b2", "#d55e00", "#009e73"];

/** Maps `values` onto the pixels from `start` to `end`, with round ticks. */
function chartAxis(values, axis, start, end) {
  let { log, whole, ticks, format = (tick) => numberText(tick, 6) } = axis;
  const warp = log ? Math.log10 : (value) => value;
  let low = warp(values.reduce((a, b) => Math.min(a, b)));
  let high = warp(values.reduce((a, b) => Math.max(a, b)));
  const flat = high - low <= 1e-9 * Math.abs(high);
  const pad = flat ? (log || whole ? 1 : Math.abs(high) / 10 || 1) : 0.04 * (high - low);
  [low, high] = [low - pad, high + pad];
  const place = (value) => start + ((warp(value) - low) / (high - low)) * (end - start);
  if (!ticks) {
    const rough = Math.max((high - low) / 5, log || whole ? 1 : 0);
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
    ticks = [];
    for (let i = Math.ceil(low / step); i * step <= high; i++) {
      ticks.push(log ? 10 ** (i * step) : i * step);
    }
    if (ticks.length === 0) ticks = [values[0]];
  }
  return { place, ticks: ticks.map((tick) => [place(tick), format(tick)]) };
}

function seriesMarks({ points, colour, dotted, joined = true }, across, up) {
  const pixels = points.map(([x, y]) => [across.place(x), up.place(y)]);
  const line = { points: pixels.join(" "), fill: "none", stroke: colour, "stroke-width": 1.6 };
  const circles = pixels.map(([cx, cy]) => svg("circle", { cx, cy, r: 2, fill: colour }));
  if (!joined || points.length === 1) return circles;
  return [svg("polyline", line), ...(dotted ? circles : [])];
}

/** `series` hold [x, y] points; `rings` are points to circle; `rule` is an x to mark. */
function lineChart({ title, x, y, series, rings = [], rule }) {
  const fits = (value, axis) => value !== null && (!axis.log || value > 0);
  const usable = ([px, py]) => fits(px, x) && fits(py, y);
  series = series.map((one) => ({ ...one, points: one.points.filter(usable) }));
  const points = series.flatMap((one) => one.points);
  if (points.length === 0) return "";

  const [width, height, left, right, top, bottom] = [320, 190, 54, 312, 20, 154];
  const across = chartAxis(x.span ?? points.map(([px]) => px), x, left, right);
  const up = chartAxis(points.map(([, py]) => py), y, bottom, top);
  const text = (px, py, anchor, words) =>
    svg("text", { x: px, y: py, "text-anchor": anchor }, words);
  const stroke = (d, colour) => svg("path", { d, stroke: colour });
  const ring = ([px, py]) =>
    svg("circle", { cx: across.place(px), cy: up.place(py), r: 6, fill: "none", stroke: INK });
  const tickAnchor = (index) => (x.ticks ? (index === 0 ? "start" : "end") : "middle");

  const chart = svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
    up.ticks.flatMap(([at, label]) => [
      stroke(`M${left} ${at}H${right}`, "#e4e4e4"),
      text(left - 5, at + 4, "end", label),
    ]),
    across.ticks.flatMap(([at, label], index) => [
      stroke(`M${at} ${bottom}v4`, "#777777"),
      text(at, bottom + 15, tickAnchor(index), label),
    ]),
    stroke(`M${left} ${bottom}H${right}`, "#777777"),
    rule === undefined ? [] : stroke(`M${across.place(rule)} ${top}V${bottom}`, "#999999"),
    series.flatMap((one) => seriesMarks(one, across, up)),
    rings.filter(usable).map(ring),
    text(0, 11, "start", y.label),
    text((left + right) / 2, height - 5, "middle", x.label),
  );
  const keys = series
    .filter((one) => one.name)
    .map(({ name, colour, joined = true }) =>
      html("span", {}, html("b", { style: `color: ${colour}` }, joined ? "━ " : "● "), name),
    );
  return html("div", {}, chart, html("div", { class: "series" }, keys));
}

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
    const points = curve.map(point).sort(([a], [b]) => a - b);
    return { name, points, colour: SERIES_COLOURS[index % SERIES_COLOURS.length], dotted: true };
  });
  const rest = { name: "Other settings", colour: "#aaaaaa", joined: false };
  return lineChart({
    title: "Prediction error against β",
    x: { label: "β", log: true },
    y: { label: "Prediction error" },
    series: others.size > 0 ? [{ ...rest, points: [...others].map(point) }, ...curves] : curves,
    rings: candidates.filter((one) => one.chosen).map(point),
  });
}

function convergenceChart() {
  if (result.gaps.length < 2) return "";
  return lineChart({
    title: "The certificate at each iteration",
    x: { label: "Iteration", whole: true },
    y: { label: "Gap", log: true, format: (tick) => tick.toExponential(0).replace("e+0", "") },
    series: [{ points: result.gaps, colour: SERIES_COLOURS[0] }],
  });
}

function degreesChart() {
  const counts = [];
  for (const { length } of neighbours) counts[length] = (counts[length] ?? 0) + 1;
  const points = Array.from(counts, (count, degree) => [degree, count ?? 0]);
  return lineChart({
    title: "Areas by their number of neighbours",
    x: { label: "Neighbours", whole: true },
    y: { label: "Areas", whole: true },
    series: [{ points, colour: SERIES_COLOURS[0], dotted: true }],
  });
}

function periodsChart(area, period) {
  const { periods } = result;
  const over = (cells) => periods.map((_, index) => [index, cells[cellOf(area, index)]]);
  const span = [0, periods.length - 1];
  return lineChart({
    title: "This area in each period",
    x: { label: "", span, ticks: span, format: (index) => periods[index] },
    y: { label: result.unit },
    series: [
      { name: "Observed", points: over(result.observed), colour: "#777777", joined: false },
      { name: "Filtered", points: over(result.filtered), colour: "#bd0026" },
    ],
    rule: period,
  });
}

const charts = { selection: selectionChart, convergence: convergenceChart, degrees: degreesChart };
