// What the page says about one area or group.

import {
  MASKED, columns, groupLayer, hasInterval, hasOwnRisk, intervalAt, isForecast, noteAt, reader,
  valueAt, wordAt,
} from "./cells.js";
import { byId, data, hasShape, neighbours, result } from "./data.js";
import { categoryAt, themeNamed } from "./flags.js";
import { backtestChart, fanChart } from "./forecast.js";
import {
  areaLabel, button, chanceText, changeRangeText, changeText, html, numberText, rangeText,
} from "./text.js";
import { periodsCharts } from "./timeline.js";

const factList = (rows) =>
  html("dl", {}, rows.flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]));

const remark = (words) => html("p", {}, html("em", {}, words));

export const measureText = (value) => numberText(value, result.digits - 3);

/** The text of a column that follows from the count, and so is masked with it. */
export const unlessMasked = (text, cell, { layer }) =>
  layer.standingOf(cell) === MASKED ? "masked" : text;

/** What an area reported, which for a suppressed count is a range. */
export function reportedText(cell, state, text) {
  const reported = state.layer.ranges[cell]?.join(" to ") ?? text(valueAt("observed", cell, state));
  return unlessMasked(reported, cell, state);
}

const hasObserved = () => columns.has(result.measure.observed) || result.measure.isStandardised;

function measureRows(cell, state) {
  const { observed, fitted, word } = result.measure;
  const rows = [];
  if (hasObserved()) {
    const seen =
      observed === "observed"
        ? reportedText(cell, state, measureText)
        : unlessMasked(measureText(valueAt(observed, cell, state)), cell, state);
    rows.push(["Observed", seen]);
  }
  if (!columns.has(fitted)) return rows;
  rows.push([word, measureText(valueAt(fitted, cell, state))]);
  if (hasInterval(fitted)) {
    rows.push([result.intervalName, rangeText(intervalAt(fitted, cell, state), result.digits - 4)]);
  }
  return rows;
}

function riskRows(cell, state) {
  const risks = [["adjusted_risk", "Adjusted risk"]];
  if (hasOwnRisk) risks.unshift(["risk", "Relative risk"]);
  return risks
    .filter(([column]) => hasInterval(column))
    .map(([column, name]) => {
      const risk = numberText(valueAt(column, cell, state), 3);
      return [name, `${risk} (${rangeText(intervalAt(column, cell, state))})`];
    });
}

function evidenceRows(cell, state) {
  if (!columns.has("exceedance")) return [];
  return [
    [result.exceedanceName, chanceText(valueAt("exceedance", cell, state))],
    ["Signal", wordAt("signal", cell, state) || "none"],
  ];
}

function changeRows(cell, state) {
  const change = valueAt("change", cell, state);
  if (change === null) return [];
  const interval = changeRangeText(intervalAt("change", cell, state));
  return [
    [result.change.name, `${changeText(change)} (${interval})`],
    [result.change.risingName, chanceText(valueAt("rising", cell, state))],
    ["Trend", wordAt("trend", cell, state) || "none"],
  ];
}

function countRows(cell, state) {
  if (result.measure.fitted !== "rate") return [];
  const { valueName, measure } = result;
  const fitted = valueAt("filtered", cell, state);
  const crude = unlessMasked(measureText(valueAt("raw_rate", cell, state)), cell, state);
  return [
    [valueName, reportedText(cell, state, numberText)],
    [`${valueName}, ${measure.word.toLowerCase()}`, numberText(fitted, 3)],
    [result.exposureName, numberText(state.layer.exposureOf(cell))],
    ...(measure.observed === "raw_rate" ? [] : [["Crude rate", crude]]),
  ];
}

function forecastFacts(place, cell, state) {
  const text = (column) => numberText(valueAt(column, cell, state), 3);
  const rows = [
    ["Forecast count", text("forecast")],
    ["Median", text("forecast_median")],
    [result.intervalName, rangeText(intervalAt("forecast", cell, state))],
  ];
  if (result.measure.fitted !== "forecast") rows.push([result.unit, text(result.measure.fitted)]);
  return [
    fanChart(place, state),
    html("div", { class: "quiet" }, result.periods[state.period]),
    factList(rows),
    state.theme.still ? factList([mappedRow(cell, state)]) : "",
    backtestChart(place, state.layer),
  ];
}

function clusterRows(cell, state) {
  const text = (column) => numberText(valueAt(column, cell, state), 3);
  const own = [["Observed", reportedText(cell, state, numberText)], ["Expected", text("expected")]];
  if (valueAt("cluster", cell, state) === null) return [...own, ["Cluster", "none"]];
  const significant = categoryAt(themeNamed("cluster"), cell, state) === 0;
  return [
    ...own,
    ["Cluster", `${text("cluster")}, ${significant ? "" : "not "}significant`],
    ["Its risk", text("cluster_risk")],
    ["Its p-value", text("cluster_p")],
  ];
}

/** The last map's own value, for the views whose quantity is not the measure itself. */
function mappedRow(cell, state) {
  const quantity = state.theme.maps.at(-1);
  const value = reader(quantity, state)(cell);
  if (state.theme.categories) return [state.theme.categories[value]?.label ?? "No estimate"];
  if (state.theme.key === "surprise") return ["Chance of so high a count", chanceText(value)];
  if (state.theme.still) return [`Rate in ${quantity.caption} alone`, numberText(value, 3)];
  if (quantity.minus === result.measure.fitted) {
    return [quantity.caption, unlessMasked(numberText(value, 3), cell, state)];
  }
  if (quantity.column === "exceedance") return [result.exceedanceName, chanceText(value)];
  if (quantity.column === "change") return [quantity.caption, changeText(value)];
  return [quantity.caption, numberText(value, 3)];
}

function resultFacts(place, state) {
  const { layer } = state;
  const cell = layer.cellOf(place, state.period);
  const note = noteAt(cell, state) && remark(noteAt(cell, state));
  if (isForecast) return [note, ...forecastFacts(place, cell, state)];
  if (columns.has("cluster")) return [note, factList(clusterRows(cell, state))];
  const { observed, fitted } = result.measure;
  const caption = [result.unit, result.periods[state.period]].filter(Boolean).join(", ");
  const rows = measureRows(cell, state);
  if (hasObserved() && columns.has(fitted)) {
    const residual = reader({ column: observed, minus: fitted }, state)(cell);
    rows.push(["Residual", unlessMasked(numberText(residual, 3), cell, state)]);
  }
  if (state.theme.isPart || state.theme.still) rows.push(mappedRow(cell, state));
  const region = valueAt("region", cell, state);
  const curve = result.periods.length > 1 && columns.has(fitted);
  return [
    note,
    ...(curve ? periodsCharts(place, state) : []),
    html("div", { class: "quiet" }, caption),
    factList([...rows, ...riskRows(cell, state)]),
    factList(changeRows(cell, state)),
    factList(evidenceRows(cell, state)),
    factList([...countRows(cell, state), ...(region ? [["Region", String(region)]] : [])]),
  ];
}

function graphFacts(area, goTo) {
  const links = neighbours[area].map((other) =>
    html("div", {}, button(areaLabel(other), () => goTo(other))),
  );
  const rows = [
    ["Component", String(data.components[area] + 1)],
    ["Neighbours", String(links.length)],
  ];
  return [factList(rows), html("div", {}, links)];
}

const showsGroups = ({ layer }) => groupLayer !== null && layer === groupLayer;

/** `place` is one of the layer's. On the graph, it is an area. */
export function showDetails(place, state, goTo) {
  byId("facts").replaceChildren();
  if (place === null) return;
  if (showsGroups(state)) {
    const count = groupLayer.areasIn(place).length;
    byId("facts").append(
      html("h2", {}, groupLayer.label(place)),
      html("p", {}, `${groupLayer.noun} of ${numberText(count)} area${count === 1 ? "" : "s"}`),
      ...resultFacts(place, state),
    );
    return;
  }
  const area = place;
  byId("facts").append(
    html("h2", {}, areaLabel(area)),
    data.units[area] ? html("p", {}, `${data.unitName}: ${data.units[area]}`) : "",
    hasShape(area) ? "" : remark("This area has no shape."),
    ...(state.theme ? resultFacts(area, state) : graphFacts(area, goTo)),
  );
}

function tipRows(place, state) {
  if (!state.theme) return [["Neighbours", neighbours[place].length]];
  const cell = state.layer.cellOf(place, state.period);
  const look = state.layer.lookOf(cell);
  if (!look.hasPeople) return [[look.label]];
  return state.theme.key === "rate" && !isForecast
    ? measureRows(cell, state)
    : [mappedRow(cell, state)];
}

export function showTip(place, state, pointer) {
  const tip = byId("tip");
  tip.hidden = place === null;
  if (tip.hidden) return;
  tip.replaceChildren(
    html("b", {}, state.layer?.label(place) ?? areaLabel(place)),
    html("div", {}, tipRows(place, state).map((row) => row.join(" ")).join(" · ")),
  );
  tip.style.left = `${Math.max(0, Math.min(pointer.clientX + 14, innerWidth - 300))}px`;
  tip.style.top = `${pointer.clientY + 16}px`;
}
