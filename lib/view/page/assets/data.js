// The data that page.cpp wrote, and the geometry of its areas. Coordinates are in "dots", y down.
// A "piece" is an area as drawn: first come the areas themselves, then the zoom insets' copies.

export const byId = (id) => document.getElementById(id);
export const data = JSON.parse(byId("data").textContent);
export const { drawing, result } = data;
export const areaCount = data.ids.length;
export const OUTSIDE = -1;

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

export function walkRing(ring, visit) {
  for (const border of ring) walkBorder(border, visit);
}

/** The borders of the pieces that are `marked`, but for those between two of them. */
export const bordersAround = (marked) =>
  drawing.rings
    .filter((_, piece) => marked(piece))
    .flat(2)
    .map((border) => Math.max(border, ~border))
    .filter((border) => {
      const [piece, other] = [drawing.sides[2 * border], drawing.sides[2 * border + 1]];
      return other === OUTSIDE || !marked(piece) || !marked(other);
    });

export const points = new Set(drawing.points);
export const anchorOf = (piece) => [drawing.anchors[2 * piece], drawing.anchors[2 * piece + 1]];
export const sourceOf = (piece) => (piece < areaCount ? piece : drawing.copied[piece - areaCount]);

export const boxes = drawing.rings.map((rings, piece) => {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  const grow = (x, y) => {
    box.left = Math.min(box.left, x);
    box.top = Math.min(box.top, y);
    box.right = Math.max(box.right, x);
    box.bottom = Math.max(box.bottom, y);
  };
  for (const ring of rings) walkRing(ring, grow);
  if (points.has(piece)) grow(...anchorOf(piece));
  return box;
});

export const hasShape = (piece) => drawing.rings[piece].length > 0 || points.has(piece);
export const overlap = (a, b) =>
  a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;

/** Small areas come last, so that none is hidden by one that overlaps it. */
export const paintOrder = [...drawing.rings.keys()]
  .filter(hasShape)
  .sort((a, b) => drawing.sizes[b] - drawing.sizes[a]);

export const typicalSize = Math.sqrt(
  drawing.sizes.reduce((sum, size) => sum + size ** 2, 0) / drawing.sizes.length,
);

export const neighbours = data.ids.map(() => []);
for (let i = 0; i < data.links.length; i += 2) {
  neighbours[data.links[i]].push(data.links[i + 1]);
  neighbours[data.links[i + 1]].push(data.links[i]);
}

function contains(piece, x, y) {
  let winding = 0;
  for (const ring of drawing.rings[piece]) {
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
export function areaAt(x, y, reach) {
  const around = { left: x - reach, top: y - reach, right: x + reach, bottom: y + reach };
  const near = paintOrder.filter((piece) => overlap(boxes[piece], around)).reverse();
  const distance = (piece) => Math.hypot(anchorOf(piece)[0] - x, anchorOf(piece)[1] - y);
  const piece =
    near.find((one) => contains(one, x, y)) ??
    near.filter((one) => distance(one) <= reach).sort((a, b) => distance(a) - distance(b))[0];
  return piece === undefined ? null : sourceOf(piece);
}
