// Each view gives its maps' layers and its legend. Graph colours are Okabe and Ito's.

import { OBSERVED, areaLayer, cellShownBy, numbersOf, reader, standingReader } from "./cells.js";
import { OUTSIDE, data, drawing, neighbours, paintOrder, result, sourceOf } from "./data.js";
import { flagKeys, markClusters, markSignals } from "./flags.js";

const NO_GROUP = { colour: "#ffffff" };

function fillFor(scale, value, standing) {
  const { blank, hasPeople } = result.looks[standing];
  if (value === null || !hasPeople || scale.colours.length === 0) {
    return { colour: blank, standing };
  }
  let index = 0;
  while (index + 1 < scale.colours.length && value + scale.slack >= scale.edges[index + 1]) index++;
  return { colour: scale.colours[index], dark: scale.dark[index], standing };
}

function choropleth(quantity, scale, state) {
  const { layer } = state;
  const valueOf = reader(quantity, state);
  const standingOf = standingReader(quantity, state);
  const outlines = quantity.fitted && state.outlined ? result.outlines : "";
  const ofAreas = layer === areaLayer;
  const paint = (painter) => {
    const cells = drawing.sizes.map((_, piece) => cellShownBy(piece, state));
    const fillOf = (cell) =>
      cell === null ? NO_GROUP : fillFor(scale, valueOf(cell), standingOf(cell));
    painter.fillAreas((piece) => fillOf(cells[piece]), !ofAreas);
    const regions = outlines === "regions" && numbersOf("region", state);
    if (ofAreas) painter.strokeBorders(regions && ((piece) => regions[cells[piece]]));
    else painter.strokeGroups((piece) => cells[piece]);
    if (state.units) painter.strokeUnits();
    if (outlines === "signals") markSignals(painter, cells, state, ofAreas);
    if (outlines === "clusters") markClusters(painter, cells, state);
    painter.drawLettering(state.units);
  };
  const caption = [quantity.caption, state.theme.still?.label].filter(Boolean).join(", ");
  return { caption, paint };
}

function resultKeys(state) {
  const { layer, period, theme } = state;
  const note = ["change", "trend"].includes(theme.key) && result.change.notes[period];
  if (note) return [{ label: note, fill: result.looks[OBSERVED].blank }];
  const standings = new Set();
  for (const standingOf of theme.maps.map((quantity) => standingReader(quantity, state))) {
    for (const place of layer.ids.keys()) standings.add(standingOf(layer.cellOf(place, period)));
  }
  const keys = layer.looks
    .map(({ label, blank }, standing) => ({ label, fill: blank, standing }))
    .filter(({ standing }) => standing !== OBSERVED && standings.has(standing));
  if (layer.placeOfArea.includes(OUTSIDE)) {
    keys.push({ label: "In no group", fill: NO_GROUP.colour });
  }
  if (state.units && drawing.unitBorders.length > 0) {
    keys.push({ label: data.unitName, line: data.lines.unit });
  }
  const hasRegions = result.outlines === "regions" && drawing.lengths.length > 0;
  if (hasRegions && state.outlined && theme.maps.some((quantity) => quantity.fitted)) {
    keys.push({ label: "Edge of a fused region", line: data.lines.region });
  }
  return [...flagKeys(state), ...keys];
}

export function resultView(state) {
  const { theme } = state;
  const scale = (state.ownScale && theme.periodScales?.[state.period]) || theme.scale;
  return {
    layers: theme.maps.map((quantity) => choropleth(quantity, scale, state)),
    legend: { title: theme.legend, scale: !theme.categories && scale, keys: resultKeys(state) },
  };
}

export function graphView(state) {
  const link = { label: "Link", line: { colour: "#0072b2", width: 1 } };
  const added = { label: "Added by --connect", line: { colour: "#009e73", width: 3 } };
  const nearMiss = {
    label: "Near miss",
    line: { colour: "#b0307f", width: 2, dash: 4 },
    marker: { colour: "#b0307f", radius: 3, square: true },
  };
  const island = { label: "Island", marker: { colour: "#d55e00", radius: 6, hollow: true } };
  const stray = { label: "Cut off from the largest component", fill: "#fbe3a6" };

  const sizes = [];
  for (const component of data.components) sizes[component] = (sizes[component] ?? 0) + 1;
  const largest = sizes.reduce((best, size, index) => (size > sizes[best] ? index : best), 0);
  const islands = paintOrder.filter((piece) => neighbours[sourceOf(piece)].length === 0);

  const paint = (painter) => {
    painter.fillAreas((piece) => ({
      colour: data.components[sourceOf(piece)] === largest ? "#f2f2f2" : stray.fill,
    }));
    painter.strokeBorders(null);
    if (state.units) painter.strokeUnits();
    painter.strokeLinks(data.links, link.line);
    painter.drawMarkers(paintOrder, { colour: link.line.colour, radius: 2 }, 16);
    painter.strokeLinks(data.addedLinks, added.line);
    painter.strokeLinks(data.nearMisses, nearMiss.line);
    painter.drawMarkers(data.nearMisses, nearMiss.marker);
    painter.drawMarkers(islands, island.marker);
    painter.drawLettering(state.units);
  };
  const keys = [
    link,
    data.addedLinks.length > 0 && added,
    data.nearMisses.length > 0 && nearMiss,
    islands.length > 0 && island,
    sizes.length > 1 && stray,
  ];
  return { layers: [{ caption: "Neighbours", paint }], legend: { keys: keys.filter(Boolean) } };
}
