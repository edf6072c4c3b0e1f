// Draws a map on a canvas. Leaflet's own vector layers keep an object for each point, which is
// too slow for tens of thousands of areas.

import { OBSERVED } from "./cells.js";
import {
  OUTSIDE, anchorOf, bordersAround, boxes, data, drawing, hasShape, overlap, paintOrder, points,
  result, typicalSize, walkRing,
} from "./data.js";
import { INK, drawHaloed, drawMarker, drawTriangle, setLine, texture } from "./pens.js";

const TEXT_HEIGHT = 11;
const BADGE_RADIUS = 10;

export class Painter {
  /** `box` is the part of the drawing that the canvas shows, at `scale` pixels to the dot. */
  constructor(context, box, scale) {
    Object.assign(this, { context, box, scale });
    this.grain = devicePixelRatio > 1.5 ? 0.6 : 1;
    this.visible = boxes.map((other) => overlap(box, other));
    this.lettered = []; // The boxes, in pixels, that text has taken.
  }

  pixel(x, y) {
    return [(x - this.box.left) * this.scale, (y - this.box.top) * this.scale];
  }

  pixelsAcross(piece) {
    return drawing.sizes[piece] * this.scale;
  }

  discRadius(piece) {
    return Math.min(Math.max(0.16 * this.pixelsAcross(piece), 1.5), 8);
  }

  traceDisc(piece) {
    const [x, y] = this.pixel(...anchorOf(piece));
    const radius = this.discRadius(piece);
    this.context.moveTo(x + radius, y);
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
  }

  /** Adds a line to the path, less the points that are within a pixel or so of the one before. */
  trace(ring) {
    const { context, box, scale } = this;
    let x, y, lastX, lastY;
    walkRing(ring, (dotX, dotY) => {
      x = (dotX - box.left) * scale;
      y = (dotY - box.top) * scale;
      if (lastX === undefined) context.moveTo(x, y);
      else if (Math.abs(x - lastX) + Math.abs(y - lastY) >= this.grain) context.lineTo(x, y);
      else return;
      lastX = x;
      lastY = y;
    });
    if (x !== lastX || y !== lastY) context.lineTo(x, y);
  }

  /** `seamless` is for areas that join into larger shapes, with no line between them. */
  fillAreas(fillOf, seamless = false) {
    const { context, box, scale } = this;
    setLine(context, { colour: INK, width: seamless ? 1.5 : 0.6 });
    for (const piece of paintOrder) {
      if (!this.visible[piece]) continue;
      const { colour, dark = false, standing = OBSERVED } = fillOf(piece);
      const { left, top, right, bottom } = boxes[piece];
      const isPoint = points.has(piece);
      context.fillStyle = colour;
      if (!isPoint && Math.max(right - left, bottom - top) * scale < 2.5 * this.grain) {
        const side = Math.max(this.grain, 1.2 * this.pixelsAcross(piece));
        const x = ((left + right) / 2 - box.left) * scale;
        const y = ((top + bottom) / 2 - box.top) * scale;
        context.fillRect(x - side / 2, y - side / 2, side, side);
        continue;
      }
      context.beginPath();
      if (isPoint) this.traceDisc(piece);
      for (const ring of drawing.rings[piece]) this.trace(ring);
      context.fill();
      if (isPoint || seamless || this.pixelsAcross(piece) < 12) {
        // This hides the pale seams that anti-aliasing leaves.
        context.strokeStyle = isPoint && this.discRadius(piece) > 2 ? "#555555" : colour;
        context.stroke();
      }
      if (standing !== OBSERVED) {
        context.fillStyle = texture(context, standing, dark);
        context.fill();
      }
    }
  }

  /** Strokes in batches: one huge path is slow to fill, and so are many tiny ones. */
  strokeEach(items, line, add) {
    const { context } = this;
    setLine(context, line);
    for (let first = 0; first < items.length; first += 64) {
      context.beginPath();
      items.slice(first, first + 64).forEach(add);
      context.stroke();
    }
  }

  /** Lines thin out, then vanish, around areas so small that the lines would hide their colour. */
  strokeBorders(regionOf) {
    const [faint, plain, bold, coast, region] = [[], [], [], [], []];
    for (let border = 0; border < drawing.lengths.length; border++) {
      const piece = drawing.sides[2 * border];
      const other = drawing.sides[2 * border + 1];
      if (!this.visible[piece] || piece === other) continue;
      if (other === OUTSIDE) {
        coast.push(border);
        continue;
      }
      const size = Math.min(this.pixelsAcross(piece), this.pixelsAcross(other));
      if (regionOf && regionOf(piece) !== regionOf(other)) {
        if (size > 3) region.push(border);
      } else if (size > 3) {
        (size > 30 ? bold : size > 10 ? plain : faint).push(border);
      }
    }
    const add = (border) => this.trace([border]);
    this.strokeEach(faint, { colour: "#22222230", width: 0.4 }, add);
    this.strokeEach(plain, { colour: "#22222248", width: 0.6 }, add);
    this.strokeEach(bold, { colour: "#8a8a8a", width: 0.8 }, add);
    this.strokeEach(coast, { colour: "#666666", width: 0.6 }, add);
    this.strokeEach(region, this.thinned(data.lines.region), add);
  }

  /** The coast, and the borders between pieces that `groupOf` tells apart. */
  strokeGroups(groupOf) {
    const borders = [...drawing.lengths.keys()].filter((border) => {
      const [piece, other] = [drawing.sides[2 * border], drawing.sides[2 * border + 1]];
      return this.visible[piece] && (other === OUTSIDE || groupOf(piece) !== groupOf(other));
    });
    this.strokeEach(borders, { colour: "#666666", width: 0.7 }, (border) => this.trace([border]));
  }

  /** The line, made finer where areas are small. */
  thinned(line) {
    return { ...line, width: line.width * Math.min(1, 0.35 + (typicalSize * this.scale) / 45) };
  }

  strokeUnits() {
    const shown = drawing.unitBorders.filter((border) => this.visible[drawing.sides[2 * border]]);
    // Close up, the areas' own borders are bold, and these must still stand out.
    const growth = Math.min(Math.max((typicalSize * this.scale) / 30, 1), 2);
    const line = { ...data.lines.unit, width: growth * data.lines.unit.width };
    this.strokeEach(shown, line, (border) => this.trace([border]));
  }

  /** Draws one line around each group of the pieces that are `marked`, on a white one. */
  strokeAround(marked, line, amongAreas) {
    const inView = (border) => this.visible[drawing.sides[2 * border]];
    const borders = bordersAround(marked).filter(inView);
    const discs = drawing.points.filter((piece) => this.visible[piece] && marked(piece));
    const thin = amongAreas ? this.thinned(line) : line;
    for (const pen of [{ colour: "#ffffffb0", width: 1.9 * thin.width }, thin]) {
      this.strokeEach(borders, pen, (border) => this.trace([border]));
      this.strokeEach(discs, pen, (piece) => this.traceDisc(piece));
    }
  }

  /** A line does not show which of its sides is flagged, and these do. */
  drawTriangles(marked, colour, pointing) {
    const { share, widest, least } = result.triangle;
    for (const piece of paintOrder) {
      const width = Math.min(share * this.pixelsAcross(piece), widest);
      if (!this.visible[piece] || points.has(piece) || width < least || !marked(piece)) continue;
      drawTriangle(this.context, ...this.pixel(...anchorOf(piece)), { width, pointing, colour });
    }
  }

  /** On these pieces or, where it would hide them or other text, beside them with a line. */
  drawNumber(number, pieces, { colour, dash }) {
    const shown = pieces.filter((piece) => this.visible[piece] && hasShape(piece));
    if (shown.length === 0) return;
    const weights = shown.map((piece) => this.pixelsAcross(piece) ** 2);
    const total = weights.reduce((a, b) => a + b);
    const anchors = shown.map((piece) => this.pixel(...anchorOf(piece)));
    const [middleX, middleY] = [0, 1].map(
      (axis) => anchors.reduce((sum, at, index) => sum + weights[index] * at[axis], 0) / total,
    );
    const distance = ([x, y]) => Math.hypot(x - middleX, y - middleY);
    const home = anchors.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    const size = Math.sqrt(total);
    const reach = size / 2 + 2 * BADGE_RADIUS;
    const around = [-1, -3, 1, 3, 0, 4, -2, 2].map((eighth) => [
      home[0] + reach * Math.cos((eighth * Math.PI) / 4),
      home[1] + reach * Math.sin((eighth * Math.PI) / 4),
    ]);
    const places = size > 4 * BADGE_RADIUS ? [home, ...around] : around;
    const [x, y] = places.find((at) => this.takeRoom(...at, BADGE_RADIUS, BADGE_RADIUS)) ?? home;

    const { context } = this;
    const [face, figures] = dash > 0 ? ["#ffffff", colour] : [colour, "#ffffff"];
    setLine(context, { colour, width: 1 });
    context.stroke(new Path2D(`M${home.join(" ")}L${x} ${y}`));
    drawMarker(context, x, y, { colour: figures, radius: BADGE_RADIUS + 1 });
    drawMarker(context, x, y, { colour: face, radius: BADGE_RADIUS });
    this.setFont("bold 12px");
    context.fillStyle = figures;
    context.fillText(String(number), x, y + 1);
  }

  /** `ends` holds two areas for each link. */
  strokeLinks(ends, line) {
    const [short, long] = [[], []];
    for (let i = 0; i < ends.length; i += 2) {
      if (!hasShape(ends[i]) || !hasShape(ends[i + 1])) continue;
      const [x1, y1] = anchorOf(ends[i]);
      const [x2, y2] = anchorOf(ends[i + 1]);
      const [left, right] = x1 < x2 ? [x1, x2] : [x2, x1];
      const [top, bottom] = y1 < y2 ? [y1, y2] : [y2, y1];
      if (!overlap(this.box, { left, top, right, bottom })) continue;
      const pixels = Math.hypot(x2 - x1, y2 - y1) * this.scale;
      if (pixels > 0.7) (pixels > 16 ? long : short).push([x1, y1, x2, y2]);
    }
    const add = ([x1, y1, x2, y2]) => {
      this.context.moveTo(...this.pixel(x1, y1));
      this.context.lineTo(...this.pixel(x2, y2));
    };
    this.strokeEach(short, { ...line, width: line.width / 2 }, add);
    this.strokeEach(long, line, add);
  }

  drawMarkers(areas, marker, leastPixels = 0) {
    for (const piece of areas) {
      if (!this.visible[piece] || this.pixelsAcross(piece) < leastPixels) continue;
      drawMarker(this.context, ...this.pixel(...anchorOf(piece)), marker);
    }
  }

  /** Keeps a box about a pixel for text, unless it would touch other text. Says whether it did. */
  takeRoom(x, y, across, up) {
    const box = { left: x - across, right: x + across, top: y - up, bottom: y + up };
    if (this.lettered.some((other) => overlap(box, other))) return false;
    this.lettered.push(box);
    return true;
  }

  /** Writes `text` centred on a pixel, if there is room. */
  letter(text, x, y) {
    const across = this.context.measureText(text).width / 2 + 3;
    if (this.takeRoom(x, y, across, TEXT_HEIGHT / 2 + 2)) drawHaloed(this.context, text, x, y);
  }

  setFont(style) {
    const font = `${style} system-ui, sans-serif`;
    Object.assign(this.context, { font, textAlign: "center", textBaseline: "middle" });
  }

  strokeRectangle([left, top, width, height], line) {
    setLine(this.context, line);
    this.context.strokeRect(...this.pixel(left, top), width * this.scale, height * this.scale);
  }

  /** The insets' frames and captions, and then as many of the units' names as have room. */
  drawLettering(withUnits) {
    const { context, scale } = this;
    this.setFont(`${TEXT_HEIGHT}px`);
    for (const { box, caption, letter, enlarges } of drawing.frames) {
      const [left, top, width, height] = box;
      this.strokeRectangle(box, { colour: "#999999", width: 0.7 });
      const [x, y] = this.pixel(left + width / 2, top + height);
      const fits = context.measureText(caption).width <= 1.15 * width * scale;
      if (fits || letter) this.letter(fits ? caption : letter, x, y - TEXT_HEIGHT / 2 - 1);
      if (!letter) continue;
      this.strokeRectangle(enlarges, { colour: INK, width: 1 });
      const [cornerX, cornerY] = this.pixel(enlarges[0] + enlarges[2], enlarges[1]);
      this.letter(letter, cornerX + TEXT_HEIGHT / 2, cornerY);
    }
    for (const [text, x, y, size] of withUnits ? drawing.labels : []) {
      if (size * scale < 2 * TEXT_HEIGHT) break;
      if (!overlap(this.box, { left: x, right: x, top: y, bottom: y })) continue;
      if (context.measureText(text).width > drawing.widestLabel * size * scale) continue;
      this.letter(text, ...this.pixel(x, y));
    }
  }
}
