// The data that page.cpp wrote, and the geometry of its areas. Coordinates are in "dots", y down.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { drawing, result } = data;
const areaCount = data.ids.length;
const OUTSIDE = -1;
const OBSERVED = 0;

const dots = Int32Array.from(drawing.steps);
for (let i = 2; i < dots.length; i++) dots[i] += dots[i - 2];
const borderStarts = [0];
for (const length of drawing.lengths) borderStarts.push(borderStarts.at(-1) + 2 * length);

/** Visits the points of a border, which runs backwards if its number is complemented. */
function walkBorder(border, visit) {
  if (border >= 0) {
    for (let i = borderStarts[border]; i < borderStarts[border + 1]; i += 2) {
      visit(dots[i], dots[i + 1]);
    }
  } else {
    for (let i = borderStarts[~border + 1] - 2; i >= borderStarts[~border]; i -= 2) {
      visit(dots[i], dots[i + 1]);
    }
  }
}

function walkRing(ring, visit) {
  for (const border of ring) walkBorder(border, visit);
}

const boxes = drawing.rings.map((rings) => {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  const grow = (x, y) => {
    box.left = Math.min(box.left, x);
    box.top = Math.min(box.top, y);
    box.right = Math.max(box.right, x);
    box.bottom = Math.max(box.bottom, y);
  };
  for (const ring of rings) walkRing(ring, grow);
  return box;
});

const hasShape = (area) => drawing.rings[area].length > 0;
const anchorOf = (area) => [drawing.anchors[2 * area], drawing.anchors[2 * area + 1]];
const overlap = (a, b) =>
  a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;

/** Small areas come last, so that none is hidden by one that overlaps it. */
const paintOrder = [...data.ids.keys()]
  .filter(hasShape)
  .sort((a, b) => drawing.sizes[b] - drawing.sizes[a]);

const typicalSize = Math.sqrt(drawing.sizes.reduce((sum, size) => sum + size ** 2, 0) / areaCount);

const neighbours = data.ids.map(() => []);
for (let i = 0; i < data.links.length; i += 2) {
  neighbours[data.links[i]].push(data.links[i + 1]);
  neighbours[data.links[i + 1]].push(data.links[i]);
}

function contains(area, x, y) {
  let winding = 0;
  for (const ring of drawing.rings[area]) {
    let x0, y0;
    walkRing(ring, (x1, y1) => {
      if (y0 !== undefined && y0 < y !== y1 < y && x < x0 + ((y - y0) / (y1 - y0)) * (x1 - x0)) {
        winding += y1 > y0 ? 1 : -1;
      }
      x0 = x1;
      y0 = y1;
    });
  }
  return winding !== 0;
}

/** The area at a point, or else one whose middle is within `reach` of it, or else null. */
function areaAt(x, y, reach) {
  const around = { left: x - reach, top: y - reach, right: x + reach, bottom: y + reach };
  const near = paintOrder.filter((area) => overlap(boxes[area], around)).reverse();
  const isClose = (area) => Math.hypot(anchorOf(area)[0] - x, anchorOf(area)[1] - y) <= reach;
  return near.find((area) => contains(area, x, y)) ?? near.find(isClose) ?? null;
}

const cellOf = (area, period) => period * areaCount + area;
const statusOf = (cell) => Number(result.status[cell]);
const difference = (a, b) => (a === null || b === null ? null : a - b);
const residualOf = (cell) => difference(result.observed[cell], result.filtered[cell]);
