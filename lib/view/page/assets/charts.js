// Small line charts.

import { INK } from "./pens.js";
import { html, numberText, svg } from "./text.js";

export const SERIES_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

const MANY_DOTS = 40;

/** Maps `values` onto the pixels from `start` to `end`, with round ticks. */
export function chartAxis(values, axis, start, end) {
  const { log, whole, steps = 5, format = (tick) => numberText(tick, 6) } = axis;
  let { ticks } = axis;
  const warp = log ? Math.log10 : (value) => value;
  let low = warp(values.reduce((a, b) => Math.min(a, b)));
  let high = warp(values.reduce((a, b) => Math.max(a, b)));
  const flat = high - low <= 1e-9 * Math.abs(high);
  const pad = flat ? (log || whole ? 1 : Math.abs(high) / 10 || 1) : 0.04 * (high - low);
  [low, high] = [low - pad, high + pad];
  const place = (value) => start + ((warp(value) - low) / (high - low)) * (end - start);
  if (!ticks) {
    const rough = Math.max((high - low) / steps, log || whole ? 1 : 0);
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

function seriesMarks(series, across, up) {
  const { values, colour, dotted, band, bars, joined = true, width = 1.6 } = series;
  const pixels = values.map(([x, y]) => [across.place(x), up.place(y)]);
  if (band) return [svg("polygon", { class: "band", points: pixels.join(" "), fill: colour })];
  if (bars) {
    const d = pixels.map(([x, y]) => `M${x} ${up.place(0)}V${y}`).join("");
    const thickness = Math.min(0.8 * (across.place(1) - across.place(0)), 14);
    return [svg("path", { class: "bars", d, stroke: colour, "stroke-width": thickness })];
  }
  const line = { fill: "none", stroke: colour, "stroke-width": width };
  const r = values.length > MANY_DOTS ? 1.1 : 2;
  const circles = pixels.map(([cx, cy]) => svg("circle", { cx, cy, r, fill: colour }));
  if (!joined || values.length === 1) return circles;
  // With `breaks`, the line stops at a period that has no value.
  const runs = [];
  pixels.forEach((pixel, index) => {
    const follows = index > 0 && (!series.breaks || values[index][0] === values[index - 1][0] + 1);
    if (!follows) runs.push([]);
    runs.at(-1).push(pixel);
  });
  const lines = runs.map((run) => svg("polyline", { ...line, points: run.join(" ") }));
  return [...lines, ...(dotted ? circles : [])];
}

/**
 * `series` hold [x, y] `values`, which for a `band` run around it, and which `bars` reach from 0.
 * `rings` are values to circle, and `rule` is an x to mark.
 */
export function lineChart({ title, x, y, series, rings = [], ringsName, rule, height = 190 }) {
  const fits = (value, axis) => value !== null && (!axis.log || value > 0);
  const usable = ([px, py]) => fits(px, x) && fits(py, y);
  series = series.map((one) => ({ ...one, values: one.values.filter(usable) }));
  const all = series.flatMap((one) => one.values);
  if (all.length === 0) return "";

  const [width, left, right, top] = [320, 54, 312, 20];
  const bottom = height - (x.label ? 36 : 20);
  const across = chartAxis(x.span ?? all.map(([px]) => px), x, left, right);
  const up = chartAxis([...(y.span ?? []), ...all.map(([, py]) => py)], y, bottom, top);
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
    .map(({ name, colour, band, bars, joined = true }) => {
      const sign = band || bars ? "■ " : joined ? "━ " : "● ";
      return html("span", {}, html("b", { style: `color: ${colour}` }, sign), name);
    });
  if (ringsName && rings.length > 0) keys.push(html("span", {}, `○ ${ringsName}`));
  return html("div", {}, chart, html("div", { class: "series" }, keys));
}
