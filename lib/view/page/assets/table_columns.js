// What the tables list.

import {
  areaLayer, columns, hasInterval, hasOwnRisk, intervalAt, isForecast, noteAt, valueAt, wordAt,
} from "./cells.js";
import { data, result } from "./data.js";
import { measureText, reportedText, unlessMasked } from "./details.js";
import { chanceText, changeRangeText, changeText, html, numberText, rangeText } from "./text.js";

const keyOf = (name) => (cell, state) => valueAt(name, cell, state);
const withInterval = (value, range) => [value, html("span", { class: "quiet" }, ` (${range})`)];

/** A column has a heading, the `text` of a cell, and the `keys` that it sorts by, in turn. */
function numberColumn(name, heading, digits = 3) {
  const key = keyOf(name);
  const text = (cell, state) => {
    const value = numberText(key(cell, state), digits);
    if (!hasInterval(name) || key(cell, state) === null) return value;
    return withInterval(value, rangeText(intervalAt(name, cell, state), digits));
  };
  return { name, heading, text, keys: [key] };
}

const wordColumn = (heading, text) =>
  ({ heading, text, keys: [text], isText: true, ascends: true });
const fieldColumn = (name, heading) =>
  wordColumn(heading, (cell, state) => wordAt(name, cell, state));

/** Where chances are equal, as when several are all but certain, the interval's low end decides. */
const chanceColumn = (name, heading, lower) => ({
  name,
  heading,
  text: (cell, state) => chanceText(valueAt(name, cell, state)),
  keys: [name, lower].map(keyOf),
});

function changeColumn() {
  const text = (cell, state) => {
    const change = valueAt("change", cell, state);
    if (change === null) return changeText(change);
    return withInterval(changeText(change), changeRangeText(intervalAt("change", cell, state)));
  };
  return { ...numberColumn("change", result.change.name), text };
}

/** Which place it is, and what it reported. */
function leadingColumns(layer) {
  const heading = result.measure.fitted === "rate" ? result.valueName : "Observed";
  const unitOf = (cell) => data.units[layer.placeOf(cell)];
  return [
    wordColumn(layer.noun, (cell) => layer.label(layer.placeOf(cell))),
    layer === areaLayer && data.units.length > 0 && wordColumn(data.unitName, unitOf),
    columns.has("observed") && {
      ...numberColumn("observed", heading),
      text: (cell, state) => reportedText(cell, state, measureText),
    },
  ];
}

function fittedColumn() {
  const { fitted, word, isStandardised } = result.measure;
  const kind = isStandardised ? ", standardised" : "";
  const heading = fitted === "rate" ? `${word} ${result.rateName}${kind}` : word;
  return columns.has(fitted) && numberColumn(fitted, heading, result.digits - 4);
}

function observedRateColumn() {
  const { observed, isStandardised } = result.measure;
  const heading = `Observed ${result.rateName}${isStandardised ? ", standardised" : ""}`;
  const column = numberColumn(observed, heading, result.digits - 4);
  return { ...column, text: (cell, state) => unlessMasked(column.text(cell, state), cell, state) };
}

const noteColumn = (layer) =>
  (/[^0]/.test(layer.standings) || layer.numbers("reliable")?.includes(0)) &&
  wordColumn("Note", noteAt);

const forecastColumns = () => [
  numberColumn("forecast", "Forecast count"),
  numberColumn("forecast_median", "Median"),
  result.measure.fitted !== "forecast" && numberColumn(result.measure.fitted, result.unit),
];

const clusterColumns = () => [
  numberColumn("expected", "Expected"),
  numberColumn("observed_ratio", "Observed over expected"),
  { ...numberColumn("cluster", "Cluster"), ascends: true },
  numberColumn("cluster_risk", "Cluster's risk"),
  { ...numberColumn("cluster_p", "Cluster's p-value"), ascends: true },
];

export function allColumns(layer) {
  if (isForecast || columns.has("cluster")) {
    const own = isForecast ? forecastColumns() : clusterColumns();
    return [...leadingColumns(layer), ...own, noteColumn(layer)].filter(Boolean);
  }
  const exposure = {
    heading: result.exposureName,
    text: (cell) => numberText(layer.exposureOf(cell)),
    keys: [(cell) => layer.exposureOf(cell)],
  };
  const lower = hasInterval("risk") ? "risk_lower" : "filtered_lower";
  return [
    ...leadingColumns(layer),
    layer.exposure.length > 0 && exposure,
    result.measure.fitted === "rate" && observedRateColumn(),
    fittedColumn(),
    hasOwnRisk && numberColumn("risk", "Relative risk"),
    columns.has("adjusted_risk") && numberColumn("adjusted_risk", "Adjusted risk"),
    columns.has("exceedance") && chanceColumn("exceedance", result.exceedanceName, lower),
    columns.has("signal") && fieldColumn("signal", "Signal"),
    ...(result.change ? [changeColumn(), fieldColumn("trend", "Trend")] : []),
    ...result.themes
      .filter((theme) => theme.isPart)
      .map(({ maps: [{ column, caption }] }) => numberColumn(column, caption)),
    noteColumn(layer),
  ].filter(Boolean);
}

export const risingColumns = (layer) =>
  [
    ...leadingColumns(layer),
    fittedColumn(),
    changeColumn(),
    chanceColumn("rising", result.change.risingName, "change_lower"),
    noteColumn(layer),
  ].filter(Boolean);
