// A forecast's fan, and its backtest against what happened.

import { valueAt } from "./cells.js";
import { lineChart } from "./charts.js";
import { result } from "./data.js";
import { INK } from "./pens.js";
import { bandOf, courseOf } from "./timeline.js";

const FORECAST_COLOUR = "#08519c";
const MEAN_COLOUR = "#d55e00";
const FAN_COLOURS = ["#d6e6f4", "#abcfe5", "#6baed6"];
const countAxis = (what) => ({ label: `${result.valueName}: ${what}`, whole: true, span: [0] });

/** The widest first. Each is [its level in per cent, what ends its columns' names]. */
function fanLevels() {
  const levels = new Map([[80, "_80"], [50, "_50"], [parseFloat(result.intervalName), ""]]);
  return [...levels].sort(([a], [b]) => b - a);
}

const periodAxis = (periods) => {
  const span = [0, periods.length - 1];
  return { label: "", span, ticks: span, format: (period) => periods[period] };
};

function observedSeries(place, layer) {
  const values = layer ? courseOf("observed", place, { layer }) : [];
  return { name: "Observed", values, colour: INK, width: 1, dotted: true, breaks: true };
}

/** The latest counts, and then the forecast's intervals. The periods are `layer`'s. */
export function fanChart(place, { layer, period }) {
  // A long past would squeeze the fan, and an old wave would flatten it.
  const room = Math.max(12, 4 * layer.periods.length);
  const allPast = layer.past?.periods ?? [];
  const past = allPast.slice(-room);
  const shifted = (course, by) => course.map(([at, value]) => [at + by, value]);
  const seen = observedSeries(place, layer.past);
  seen.values = shifted(seen.values, past.length - allPast.length).filter(([at]) => at >= 0);
  // A lone period's band would have no width.
  const widened = (course) =>
    layer.periods.length > 1
      ? course
      : course.flatMap(([, y], end) => (end === 0 ? [[-0.3, y], [0.3, y]] : [[0.3, y], [-0.3, y]]));
  const bands = fanLevels().map(([level, ending], index) => ({
    name: `${level} %`,
    values: shifted(widened(bandOf("forecast", place, { layer }, ending)), past.length),
    colour: FAN_COLOURS[index],
    band: true,
  }));
  const [mean, median] = ["forecast", "forecast_median"].map((name) =>
    shifted(courseOf(name, place, { layer }), past.length),
  );
  return lineChart({
    title: `${layer.label(place)}: the latest counts and the forecast`,
    x: periodAxis([...past, ...layer.periods]),
    y: countAxis("the forecast"),
    series: [
      ...bands.filter(({ values }) => values.length > 0),
      { name: "Mean", values: mean, colour: MEAN_COLOUR, width: 1.2 },
      { name: "Median", values: median, colour: FORECAST_COLOUR, dotted: true },
      seen,
    ],
    rule: period === undefined ? undefined : past.length + period,
    height: 170,
  });
}

/** Nothing unless there was a backtest. The counts that fell outside their interval are ringed. */
export function backtestChart(place, { backtest: layer }) {
  if (!layer || layer.periods.length < 2) return "";
  const seen = observedSeries(place, layer);
  const isOutside = ([period, count]) => {
    const [lower, upper] = ["forecast_lower", "forecast_upper"].map((name) =>
      valueAt(name, layer.cellOf(place, period), { layer }),
    );
    return lower !== null && (count < lower || count > upper);
  };
  const band = bandOf("forecast", place, { layer });
  const forecasts = courseOf("forecast", place, { layer });
  return lineChart({
    title: `${layer.label(place)}: past forecasts and what happened`,
    x: periodAxis(layer.periods),
    y: countAxis("past forecasts"),
    series: [
      { name: result.intervalName, values: band, colour: FAN_COLOURS[0], band: true },
      { name: "Forecast, one period ahead", values: forecasts, colour: FORECAST_COLOUR },
      { ...seen, joined: false },
    ],
    rings: seen.values.filter(isOutside),
    ringsName: "Outside its interval",
    height: 170,
  });
}
