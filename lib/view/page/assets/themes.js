// Each view gives its maps' layers and its legend. Graph colours are Okabe and Ito's.

import { OBSERVED, areaLayer, cellShownBy, numbersOf, reader, wordAt } from "./cells.js";
import { OUTSIDE, data, drawing, neighbours, paintOrder, result, sourceOf } from "./data.js";
import { numberText } from "./text.js";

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
  const { layer, theme } = state;
  const valueOf = reader(quantity, state);
  const outlines = quantity.fitted && state.outlined ? result.outlines : "";
  const ofAreas = layer === areaLayer;
  const paint = (painter) => {
    const cells = drawing.sizes.map((_, piece) => cellShownBy(piece, state));
    const fillOf = (cell) =>
      cell === null ? NO_GROUP : fillFor(scale, valueOf(cell), layer.standingOf(cell));
    painter.fillAreas((piece) => fillOf(cells[piece]), !ofAreas);
    const regions = outlines === "regions" && numbersOf("region", state);
    if (ofAreas) painter.strokeBorders(regions && ((piece) => regions[cells[piece]]));
    else painter.strokeGroups((piece) => cells[piece]);
    if (state.units) painter.strokeUnits();
    if (outlines === "signals") {
      const words = cells.map((cell) => signalAt(cell, state));
      for (const side of ["down", "up"]) {
        const marked = (piece) => words[piece] === theme.signals[side].word;
        painter.strokeAround(marked, data.lines[side], ofAreas);
      }
    }
    painter.drawLettering(state.units);
  };
  return { caption: quantity.caption, paint };
}

const signalAt = (cell, state) =>
  cell !== null && state.layer.lookOf(cell).hasPeople
    ? wordAt(state.theme.signals.column, cell, state)
    : "";

function resultKeys(state) {
  const { layer, period, theme } = state;
  const note = theme.key === "change" && result.change.notes[period];
  if (note) return [{ label: note, fill: result.looks[OBSERVED].blank }];
  const standings = layer.standings.slice(layer.cellOf(0, period), layer.cellOf(0, period + 1));
  const keys = layer.looks
    .map(({ label, blank }, standing) => ({ label, fill: blank, standing }))
    .filter(({ standing }) => standing !== OBSERVED && standings.includes(standing));
  if (layer.placeOfArea.includes(OUTSIDE)) {
    keys.push({ label: "In no group", fill: NO_GROUP.colour });
  }
  if (state.units && drawing.unitBorders.length > 0) {
    keys.push({ label: data.unitName, line: data.lines.unit });
  }
  if (!state.outlined || !theme.maps.some((quantity) => quantity.fitted)) return keys;
  if (result.outlines === "regions") {
    if (drawing.lengths.length === 0) return keys; // Points have no borders.
    return [...keys, { label: "Edge of a fused region", line: data.lines.region }];
  }
  const words = layer.ids.map((_, place) => signalAt(layer.cellOf(place, period), state));
  const signalKeys = ["up", "down"].map((side) => {
    const { word, label } = theme.signals[side];
    const count = numberText(words.filter((one) => one === word).length);
    return { label: `${label} (${count})`, line: data.lines[side] };
  });
  return [...signalKeys, ...keys];
}

export function resultView(state) {
  const { theme } = state;
  const scale = state.ownScale ? theme.periodScales[state.period] : theme.scale;
  return {
    layers: theme.maps.map((quantity) => choropleth(quantity, scale, state)),
    legend: { title: theme.legend, scale, keys: resultKeys(state) },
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
