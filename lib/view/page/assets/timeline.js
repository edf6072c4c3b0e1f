// Curves over the periods: the whole map's above the slider, and one place's in the panel.

import {
  MASKED, hasInterval, intervalAt, isForecast, valueAt, wholeLayer, wordAt,
} from "./cells.js";
import { lineChart } from "./charts.js";
import { byId, result } from "./data.js";
import { INK } from "./pens.js";
import { changeRangeText, changeText, html, numberText, rangeText, svg } from "./text.js";

const [CURVE_COLOUR, BAND_COLOUR] = ["#bd0026", "#f2c4c4"];
const ofWholeMap = { layer: wholeLayer };

/** A [period, value] for each period that has a value. */
export const courseOf = (column, place, state) =>
  state.layer.periods
    .map((_, period) => [period, valueAt(column, state.layer.cellOf(place, period), state)])
    .filter(([, value]) => value !== null);

/** Along the lower limit, and back along the upper. */
export const bandOf = (column, place, state, ending = "") => [
  ...courseOf(`${column}_lower${ending}`, place, state),
  ...courseOf(`${column}_upper${ending}`, place, state).reverse(),
];

/** A suppressed count is a pale bar up to the most that it can be. */
function countSeries(place, state) {
  const { layer } = state;
  const hidden = result.periods.flatMap((_, period) => {
    const range = layer.ranges[layer.cellOf(place, period)];
    return range ? [[period, range[1]]] : [];
  });
  const counts = { values: courseOf("observed", place, state), colour: "#777777", bars: true };
  const most = { name: "Suppressed: at most", values: hidden, colour: "#cccccc", bars: true };
  const masked = result.periods
    .map((_, period) => [period, 0])
    .filter(([period]) => layer.standingOf(layer.cellOf(place, period)) === MASKED);
  const name = layer.looks[MASKED].label;
  const marks = { name, values: masked, colour: "#0072b2", joined: false };
  return [counts, ...[most, marks].filter(({ values }) => values.length > 0)];
}

export function periodsCharts(place, state) {
  const { periods, measure } = result;
  const over = (column) => courseOf(column, place, state);
  const span = [0, periods.length - 1];
  const x = { label: "", span, ticks: span, format: (period) => periods[period] };
  const series = [
    { name: "Observed", values: over(measure.observed), colour: "#777777", joined: false },
    { name: measure.word, values: over(measure.fitted), colour: CURVE_COLOUR },
  ];
  if (hasInterval(measure.fitted)) {
    const values = bandOf(measure.fitted, place, state);
    series.unshift({ name: result.intervalName, values, colour: BAND_COLOUR, band: true });
  }
  if (wholeLayer) {
    const values = courseOf(measure.fitted, 0, ofWholeMap);
    series.push({ name: wholeLayer.label(0), values, colour: "#0072b2", width: 0.9 });
  }
  const common = { x, rule: state.period };
  const title = `${state.layer.label(place)} in each period`;
  const y = { label: result.shortUnit };
  const curve = lineChart({ ...common, title, y, series, height: 170 });
  if (measure.fitted !== "rate") return [curve];
  const counts = lineChart({
    ...common,
    title: `${title}: counts`,
    y: { label: result.valueName, whole: true, steps: 3, span: [0] },
    series: countSeries(place, state),
    height: 90,
  });
  return [curve, counts];
}

/** Draws the whole map's curve, on which a click moves the slider. */
export function setUpCourse() {
  const { fitted } = result?.measure ?? {};
  if (!wholeLayer || isForecast || result.periods.length < 2) return;
  const band = bandOf(fitted, 0, ofWholeMap);
  const values = band.map(([, value]) => value);
  const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
  const low = fitted === "rate" ? 0 : values.reduce((a, b) => Math.min(a, b), Infinity);
  const last = result.periods.length - 1;
  const points = (course) =>
    course.map(([period, value]) => [period, (high - value) / (high - low || 1)]).join(" ");
  const curve = points(courseOf(fitted, 0, ofWholeMap));
  const [course, slider] = [byId("course"), byId("period")];
  course.append(
    html("span", { class: "quiet" }, numberText(high, 3)),
    svg(
      "svg",
      { viewBox: `0 0 ${last} 1`, preserveAspectRatio: "none", "aria-hidden": "true" },
      svg("path", { d: `M0 0H${last}M0 1H${last}`, stroke: "#e4e4e4" }),
      svg("polygon", { points: points(band), fill: BAND_COLOUR }),
      svg("polyline", { points: curve, fill: "none", stroke: CURVE_COLOUR, "stroke-width": 1.6 }),
      svg("path", { id: "course-rule", stroke: INK }),
    ),
  );
  course.addEventListener("click", ({ clientX }) => {
    const { left, width } = course.getBoundingClientRect();
    slider.value = Math.round((last * (clientX - left)) / width);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  });
  course.hidden = byId("course-words").hidden = false;
  byId("time").classList.add("with-course");
}

export function showCourse({ period }) {
  if (byId("course").hidden) return;
  byId("course-rule").setAttribute("d", `M${period} 0V1`);
  const { fitted } = result.measure;
  const digits = result.digits - 4;
  const value = numberText(valueAt(fitted, period, ofWholeMap), digits);
  const range = rangeText(intervalAt(fitted, period, ofWholeMap), digits);
  let words = ` ${result.unit}: ${value} (${range}).`;
  const change = valueAt("change", period, ofWholeMap);
  if (change !== null) {
    const interval = changeRangeText(intervalAt("change", period, ofWholeMap));
    const trend = wordAt("trend", period, ofWholeMap) || "no clear trend";
    words += ` ${changeText(change)} (${interval}) on ${result.change.baseline}: ${trend}.`;
  }
  byId("course-words").replaceChildren(html("b", {}, "Whole map."), words);
}
