// The colour ramp and the keys under the maps.

import { byId, result } from "./data.js";
import { drawMarker, drawTriangle, freshContext, setLine, texture } from "./pens.js";
import { html } from "./text.js";

function colourRamp(title, { colours, labels }) {
  const swatches = colours.map((colour) => html("div", { style: `background: ${colour}` }));
  const constant = colours.length === 1 && labels[0] === labels[1];
  const shown = constant ? labels.slice(0, 1) : labels;
  const longest = Math.max(...shown.map((label) => label.length));
  const crowded = 7.5 * longest * colours.length > Math.min(byId("legend").clientWidth, 600) - 28;
  const edges = shown.map((label) => html("span", {}, label));
  return html(
    "div",
    { class: "ramp" },
    html("div", {}, title),
    html("div", { class: "swatches" }, swatches),
    html("div", { class: crowded ? "edges crowded" : "edges" }, edges),
  );
}

function legendKey({ label, fill, standing, line, marker, pointing }) {
  if (!fill && !line && !marker) return html("span", {}, label);
  const [width, height] = [24, 16];
  const context = freshContext(html("canvas"), width, height);
  if (fill) {
    for (const paint of standing ? [fill, texture(context, standing, false)] : [fill]) {
      context.fillStyle = paint;
      context.fillRect(0, 0, width, height);
    }
    context.strokeStyle = "#777777";
    context.strokeRect(0.5, 0.5, width - 1, height - 1);
  }
  if (line && (fill || pointing !== undefined)) {
    setLine(context, line);
    context.strokeRect(1, 1, width - 2, height - 2);
    const triangle = { width: result.triangle.widest, pointing, colour: line.colour };
    if (pointing) drawTriangle(context, width / 2, height / 2, triangle);
  } else if (line) {
    setLine(context, line);
    context.stroke(new Path2D(`M0 ${height / 2 + 0.5}h${width}`));
  }
  if (marker) drawMarker(context, width / 2, height / 2, marker);
  return html("span", {}, context.canvas, label);
}

export function showLegend({ title, scale, keys }) {
  const ramp = scale?.colours?.length ? [colourRamp(title, scale)] : [];
  byId("legend").replaceChildren(...ramp, html("div", { class: "keys" }, keys.map(legendKey)));
}
