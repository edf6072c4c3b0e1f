// Draws a theme on a canvas. Leaflet's own vector layers keep an object for each point, which is
// too slow for tens of thousands of areas.

const INK = "#222222";
const tiles = new Map();

function texture(context, status, dark) {
  const key = `${status} ${dark}`;
  const { marks, tile } = result.looks[status];
  const sharpness = Math.ceil(devicePixelRatio);
  if (!tiles.has(key)) {
    const side = tile * sharpness;
    const pen = html("canvas", { width: side, height: side }).getContext("2d");
    pen.scale(sharpness, sharpness);
    pen.strokeStyle = dark ? "#ffffff" : INK;
    pen.lineCap = "round";
    for (const [x1, y1, x2, y2, width] of marks) {
      pen.lineWidth = width;
      pen.stroke(new Path2D(`M${x1} ${y1}L${x2} ${y2}`));
    }
    const pattern = context.createPattern(pen.canvas, "repeat");
    pattern.setTransform(new DOMMatrix().scale(tile / pen.canvas.width));
    tiles.set(key, pattern);
  }
  return tiles.get(key);
}

function setLine(context, { colour, width, dash = [] }) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dash);
}

/** Sizes a canvas in CSS pixels, clears it, and returns its context. */
function freshContext(canvas, width, height) {
  const ratio = Math.min(devicePixelRatio, 2);
  canvas.width = Math.round(width * ratio);
  canvas.height = Math.round(height * ratio);
  canvas.style.width = `${width}px`;
  canvas.style.height = `${height}px`;
  const context = canvas.getContext("2d");
  context.scale(ratio, ratio);
  context.lineJoin = "round";
  return context;
}

class Painter {
  /** `box` is the part of the drawing that the canvas shows, at `scale` pixels to the dot. */
  constructor(context, box, scale) {
    Object.assign(this, { context, box, scale });
    this.grain = devicePixelRatio > 1.5 ? 0.6 : 1;
    this.visible = boxes.map((other) => overlap(box, other));
  }

  pixel(x, y) {
    return [(x - this.box.left) * this.scale, (y - this.box.top) * this.scale];
  }

  pixelsAcross(area) {
    return drawing.sizes[area] * this.scale;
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

  fillAreas(fillOf) {
    const { context, box, scale } = this;
    context.lineWidth = 0.6;
    for (const area of paintOrder) {
      if (!this.visible[area]) continue;
      const { colour, dark = false, status = OBSERVED } = fillOf(area);
      const { left, top, right, bottom } = boxes[area];
      context.fillStyle = colour;
      if (Math.max(right - left, bottom - top) * scale < 2.5 * this.grain) {
        const side = Math.max(this.grain, 1.2 * this.pixelsAcross(area));
        const x = ((left + right) / 2 - box.left) * scale;
        const y = ((top + bottom) / 2 - box.top) * scale;
        context.fillRect(x - side / 2, y - side / 2, side, side);
        continue;
      }
      context.beginPath();
      for (const ring of drawing.rings[area]) this.trace(ring);
      context.fill();
      if (this.pixelsAcross(area) < 12) {
        // Hides the pale seams that anti-aliasing leaves.
        context.strokeStyle = colour;
        context.stroke();
      }
      if (status !== OBSERVED) {
        context.fillStyle = texture(context, status, dark);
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
      const area = drawing.sides[2 * border];
      const other = drawing.sides[2 * border + 1];
      if (!this.visible[area] || area === other) continue;
      if (other === OUTSIDE) {
        coast.push(border);
        continue;
      }
      const size = Math.min(this.pixelsAcross(area), this.pixelsAcross(other));
      if (regionOf && regionOf(area) !== regionOf(other)) {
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
    const width = Math.min(REGION_LINE.width, 0.4 + (typicalSize * this.scale) / 30);
    this.strokeEach(region, { ...REGION_LINE, width }, add);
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
    for (const area of areas) {
      if (!this.visible[area] || this.pixelsAcross(area) < leastPixels) continue;
      drawMarker(this.context, ...this.pixel(...anchorOf(area)), marker);
    }
  }

  drawFrames() {
    const { context, scale } = this;
    setLine(context, { colour: "#999999", width: 0.7 });
    context.fillStyle = "#444444";
    context.font = "10px system-ui, sans-serif";
    context.textAlign = "center";
    for (const [left, top, width, height, caption] of drawing.frames) {
      const [x, y] = this.pixel(left, top);
      context.strokeRect(x, y, width * scale, height * scale);
      if (context.measureText(caption).width > 1.3 * width * scale) continue;
      context.fillText(caption, x + (width * scale) / 2, y + height * scale - 3, width * scale - 4);
    }
  }
}

const REGION_LINE = { colour: INK, width: 1.3 };

function drawMarker(context, x, y, { colour, radius, hollow, square }) {
  context.beginPath();
  if (square) context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  else context.arc(x, y, radius, 0, 2 * Math.PI);
  setLine(context, { colour, width: 2 });
  context.fillStyle = colour;
  if (hollow) context.stroke();
  else context.fill();
}
