// Textures, lines and markers, for the maps and their legend.

import { result } from "./data.js";
import { html } from "./text.js";

export const INK = "#222222";
const tiles = new Map();

export function texture(context, standing, dark) {
  const key = `${standing} ${dark}`;
  const { marks, tile } = result.looks[standing];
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

export function setLine(context, { colour, width, dash = 0 }) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.setLineDash(dash > 0 ? [dash, dash] : []);
}

/** Sizes a canvas in CSS pixels, clears it, and returns its context. */
export function freshContext(canvas, width, height) {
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

export function drawMarker(context, x, y, { colour, radius, hollow, square }) {
  context.beginPath();
  if (square) context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  else context.arc(x, y, radius, 0, 2 * Math.PI);
  setLine(context, { colour, width: 2 });
  context.fillStyle = colour;
  if (hollow) context.stroke();
  else context.fill();
}

/** A signal's mark, which points up for 1 and down for −1. */
export function drawTriangle(context, x, y, { width, pointing, colour }) {
  const rise = 0.43 * width * pointing;
  const triangle = new Path2D(`M${x} ${y - rise}l${width / 2} ${2 * rise}h${-width}z`);
  setLine(context, { colour: "#ffffffd8", width: width / 5 });
  context.stroke(triangle);
  context.fillStyle = colour;
  context.fill(triangle);
}

/** Text with a white edge, which can be read on any colour. */
export function drawHaloed(context, text, x, y) {
  setLine(context, { colour: "#ffffffdd", width: 3 });
  context.strokeText(text, x, y);
  context.fillStyle = INK;
  context.fillText(text, x, y);
}
