// The small tables about the run as a whole, with their charts.

import { areaLayer, isForecast, numbersOf, wholeLayer } from "./cells.js";
import { SERIES_COLOURS, lineChart } from "./charts.js";
import { byId, data, result } from "./data.js";
import { backtestChart, fanChart } from "./forecast.js";
import { areaLabel, html, numberText, withFlagsMarked } from "./text.js";

const pairs = (xs, ys) => xs.map((x, row) => [x, ys[row]]);

function calibrationChart({ nominal, covered }) {
  const share = { span: [0, 1], format: (tick) => `${numberText(100 * tick)} %` };
  return lineChart({
    title: "The share of held-out counts that each interval covered",
    x: { ...share, label: "The interval's level" },
    y: { ...share, label: "Covered" },
    series: [
      { name: "As promised", values: [[0, 0], [1, 1]], colour: "#999999", width: 1 },
      { name: "Found", values: pairs(nominal, covered), colour: SERIES_COLOURS[0], dotted: true },
    ],
  });
}

function residualPatternChart({ links, moran, lower, upper }) {
  const band = [...pairs(links, lower), ...pairs(links, upper).reverse()];
  return lineChart({
    title: "How alike the residuals are, by the links between their areas",
    x: { label: "Links apart", whole: true },
    y: { label: "Moran's I", span: [0] },
    series: [
      { name: "With no pattern left", values: band, colour: "#dddddd", band: true },
      { name: "Found", values: pairs(links, moran), colour: SERIES_COLOURS[0], dotted: true },
    ],
  });
}

const listingCharts = { calibration: calibrationChart, residual_pattern: residualPatternChart };

function areasInCluster(number) {
  const areas = new Set();
  numbersOf("cluster", { layer: areaLayer }).forEach((found, cell) => {
    if (found === number) areas.add(areaLayer.placeOf(cell));
  });
  return [...areas];
}

/** The areas that a row is about, if any. */
function areasOfRow({ name, columns: printed, numbers }, row) {
  if (name === "clusters") return areasInCluster(numbers.cluster[row]);
  const area = data.ids.indexOf(printed.find((column) => column.name === "id")?.cells[row]);
  return area < 0 ? [] : [area];
}

function listingRow(listing, row, goToAreas) {
  const areas = areasOfRow(listing, row);
  const entries = listing.columns.map(({ name, cells, isText }, index) => {
    const text = name === "id" && areas.length > 0 ? areaLabel(areas[0]) : cells[row];
    // The button is for the keyboard: its click reaches the row, as any other does.
    const isLink = index === 0 && areas.length > 0;
    const content = isLink ? html("button", { type: "button" }, text) : text;
    return html("td", { class: isText ? "words" : "" }, content);
  });
  const line = html("tr", {}, entries);
  const verdicts = listing.columns.find(({ name }) => name === "significant");
  line.classList.toggle("quiet", verdicts?.cells[row] === "no");
  line.classList.toggle("inert", areas.length === 0);
  if (areas.length > 0) line.addEventListener("click", () => goToAreas(areas));
  return line;
}

function listingTable(listing, goToAreas) {
  if (listing.columns.length === 0) return "";
  const headings = listing.columns.map(({ heading, isText }) =>
    html("th", { scope: "col", class: isText ? "words" : "" }, heading),
  );
  const rows = listing.columns[0].cells.map((_, row) => listingRow(listing, row, goToAreas));
  return html(
    "div",
    { class: "scrolls", tabindex: 0, role: "region", "aria-label": `Table: ${listing.heading}` },
    html("table", {}, html("thead", {}, html("tr", {}, headings)), html("tbody", {}, rows)),
  );
}

const listingSection = (id, heading, ...parts) =>
  html("section", { id: `listing-${id}` }, html("h2", {}, heading), ...parts);

/** The whole map's fan stands beside the map until a place is picked. */
function showWholeForecast() {
  const fan = fanChart(0, { layer: wholeLayer });
  const backtest = backtestChart(0, wholeLayer);
  byId("overview").append(html("h2", {}, wholeLayer.label(0)), fan, backtest);
  byId("overview").classList.add("gives-way");
}

export function showListings(goToAreas) {
  for (const listing of result?.listings ?? []) {
    const { name, heading, caption, numbers } = listing;
    const words = html("p", { class: "quiet" }, withFlagsMarked(caption));
    const chart = listingCharts[name]?.(numbers) ?? "";
    const table = listingTable(listing, goToAreas);
    if (name === "clusters") byId("overview").append(listingSection(name, heading, table, words));
    else byId("listings").append(listingSection(name, heading, words, chart, table));
  }
  if (isForecast && wholeLayer) showWholeForecast();
  if (isForecast) byId("tables").before(byId("listings"));
  byId("stage").classList.toggle("with-overview", byId("overview").hasChildNodes());
}
