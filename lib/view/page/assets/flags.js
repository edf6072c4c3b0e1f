// What is flagged on a map: signals, trends and clusters.

import { valueAt } from "./cells.js";
import { drawing, points, result } from "./data.js";
import { numberText } from "./text.js";

export const themeNamed = (key) => result?.themes.find((theme) => theme.key === key);

/** A cell's place among the categories of `theme`, or null. */
export const categoryAt = (theme, cell, state) =>
  cell !== null && state.layer.lookOf(cell).hasPeople
    ? valueAt(theme.maps[0].column, cell, state)
    : null;

/** How many places are in each of the theme's categories. */
export function categoryCounts(theme, state) {
  const counts = theme.categories.map(() => 0);
  for (const place of state.layer.ids.keys()) {
    const category = categoryAt(theme, state.layer.cellOf(place, state.period), state);
    if (category !== null) counts[category]++;
  }
  return counts;
}

/** So many marks would hide the map. */
export function tooManyToMark(state) {
  const verdicts = themeNamed(state.theme?.verdicts);
  if (!verdicts) return false;
  const [upward, downward] = categoryCounts(verdicts, state);
  return upward + downward > result.mostMarked;
}

export function markSignals(painter, cells, state, amongAreas) {
  const verdicts = themeNamed(state.theme.verdicts);
  if (!verdicts) return;
  const categories = cells.map((cell) => categoryAt(verdicts, cell, state));
  for (const [category, pointing] of [[1, -1], [0, 1]]) {
    const { line } = verdicts.categories[category];
    const marked = (piece) => categories[piece] === category;
    painter.strokeAround(marked, line, amongAreas);
    painter.drawTriangles(marked, line.colour, pointing);
  }
}

/** The lists of pieces that touch, the largest first. Points make one list. */
function partsOf(pieces) {
  const parts = [[...pieces].filter((piece) => points.has(piece))];
  const left = new Set([...pieces].filter((piece) => !points.has(piece)));
  for (const first of left) {
    const part = [first];
    left.delete(first);
    for (const piece of part) {
      for (const border of drawing.rings[piece].flat()) {
        const at = 2 * Math.max(border, ~border);
        part.push(...drawing.sides.slice(at, at + 2).filter((side) => left.delete(side)));
      }
    }
    parts.push(part);
  }
  const areaOf = (part) => part.reduce((sum, piece) => sum + drawing.sizes[piece] ** 2, 0);
  return parts.sort((a, b) => areaOf(b) - areaOf(a));
}

export function markClusters(painter, cells, state) {
  const theme = themeNamed("cluster");
  const clusters = new Map();
  cells.forEach((cell, piece) => {
    const number = valueAt("cluster", cell, state);
    if (number === null) return;
    const { line } = theme.categories[valueAt(theme.maps[0].column, cell, state)];
    if (!clusters.has(number)) clusters.set(number, { number, line, pieces: new Set() });
    clusters.get(number).pieces.add(piece);
  });
  const ranked = [...clusters.values()].sort((a, b) => a.number - b.number);
  for (const { line, pieces } of [...ranked].reverse()) {
    painter.strokeAround((piece) => pieces.has(piece), line, true);
  }
  for (const { number, line, pieces } of ranked) {
    for (const part of partsOf(pieces).slice(0, result.mostNumbered)) {
      painter.drawNumber(number, part, line);
    }
  }
}

/** The legend's keys for the theme's own categories, or else for the marks on it. */
export function flagKeys(state) {
  const { theme, outlined } = state;
  const clusters = themeNamed("cluster");
  const flagged = theme.categories ? theme : clusters ?? themeNamed(theme.verdicts);
  if (!flagged) return [];
  const counts = categoryCounts(flagged, state);
  const keys = flagged.categories.map(({ label, fill, line }, category) => ({
    label: `${label} (${numberText(counts[category])})`,
    fill: flagged === theme && fill,
    line: outlined && (flagged !== theme || clusters) && line,
    pointing: clusters || flagged === theme ? 0 : 1 - 2 * category,
    isWanted: !clusters || counts[category] > 0,
  }));
  if (flagged === theme || outlined) {
    return keys.filter(({ fill, line, isWanted }) => isWanted && (fill || line));
  }
  if (clusters) return [];
  return [{ label: `${keys[0].label}. ${keys[1].label}. The ${flagged.tab} tab maps them.` }];
}
