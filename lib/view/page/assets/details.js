// What the page says about one area.

const table = (rows) =>
  html("dl", {}, rows.flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]));

function measureRows(cell) {
  const range = result.ranges[cell];
  return [
    ["Observed", range && !result.counts ? range.join(" to ") : measureText(result.observed[cell])],
    ["Filtered", measureText(result.filtered[cell])],
    ["Residual", numberText(residualOf(cell), 3)],
  ];
}

const measureText = (value) => numberText(value, result.digits - 3);

function countRows(cell) {
  if (!result.counts) return [];
  return [
    [result.valueName, result.ranges[cell]?.join(" to ") ?? numberText(result.counts[cell])],
    [`${result.valueName}, filtered`, numberText(result.fittedCounts[cell], 3)],
    [result.exposureName, numberText(result.exposure[cell % result.exposure.length])],
  ];
}

function resultFacts(area, period) {
  const cell = cellOf(area, period);
  const status = statusOf(cell);
  const caption = [result.unit, result.periods[period]].filter(Boolean).join(", ");
  const region = result.regions[cell] ? [["Region", String(result.regions[cell])]] : [];
  return [
    status === OBSERVED ? "" : html("p", {}, html("em", {}, result.looks[status].label)),
    html("div", { class: "quiet" }, caption),
    table(measureRows(cell)),
    table([...countRows(cell), ...region]),
    result.periods.length > 1 ? periodsChart(area, period) : "",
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
  return [table(rows), html("div", {}, links)];
}

function showDetails(area, { view, period }, goTo) {
  if (area === null) return byId("facts").replaceChildren();
  byId("facts").replaceChildren(
    html("h2", {}, areaLabel(area)),
    hasShape(area) ? "" : html("p", {}, html("em", {}, "This area has no shape.")),
    ...(view === "graph" ? graphFacts(area, goTo) : resultFacts(area, period)),
  );
}

function showTip(area, { view, period }, pointer) {
  const tip = byId("tip");
  tip.hidden = area === null;
  if (tip.hidden) return;
  const cell = cellOf(area, period);
  const rows = view === "graph" ? [["Neighbours", neighbours[area].length]] : measureRows(cell);
  const shown = view === "residuals" ? rows.slice(2) : rows.slice(0, 2);
  tip.replaceChildren(
    html("b", {}, areaLabel(area)),
    html("div", {}, shown.map((row) => row.join(" ")).join(" · ")),
  );
  tip.style.left = `${Math.max(0, Math.min(pointer.clientX + 14, innerWidth - 300))}px`;
  tip.style.top = `${pointer.clientY + 16}px`;
}
