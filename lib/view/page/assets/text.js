// Users' text only ever reaches the document as text nodes, through these functions.

import { data } from "./data.js";

function withContent(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) node.append(child);
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  withContent(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  withContent(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** By significant digits, with 0 for whole numbers. They are slow to make, so they are kept. */
const formats = [new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 })];
const formatFor = (digits) =>
  (formats[digits] ??= new Intl.NumberFormat("en-US", { maximumSignificantDigits: digits }));

export function numberText(value, digits = 4) {
  if (value === null) return "–";
  const size = Math.abs(value);
  const text =
    size !== 0 && (size < 1e-4 || size >= 1e12)
      ? Number(value.toPrecision(digits)).toExponential()
      : formatFor(size >= 10 ** digits ? 0 : digits).format(value + 0);
  return text.replace(/^-/, "−");
}

/** Never 0 % or 100 %, which no estimate can claim. */
export function chanceText(chance) {
  if (chance === null) return "–";
  if (chance > 0.999) return "over 99.9 %";
  return chance < 0.001 ? "under 0.1 %" : `${(100 * chance).toFixed(1)} %`;
}

export const rangeText = ([low, high], digits = 3) =>
  low === null ? "–" : `${numberText(low, digits)} to ${numberText(high, digits)}`;

/** A ratio as a percentage up or down, or a difference with its sign. */
export function changeText(change) {
  if (change === null) return "–";
  const { isRatio } = data.result.change;
  const size = isRatio ? 100 * (change - 1) : change;
  const rounded = isRatio ? Number(size.toFixed(Math.abs(size) < 10 ? 1 : 0)) : size;
  return `${rounded > 0 ? "+" : ""}${numberText(rounded, 3)}${isRatio ? "\u00a0%" : ""}`;
}

export const changeRangeText = (ends) => ends.map(changeText).join(" to ");

export const areaLabel = (area) =>
  data.names[area] ? `${data.names[area]} (${data.ids[area]})` : data.ids[area];

export const withFlagsMarked = (text) =>
  text.split(/(--[a-z][a-z-]*)/).map((part, index) => (index % 2 ? html("code", {}, part) : part));

export function button(label, action) {
  const node = html("button", { type: "button" }, label);
  node.addEventListener("click", action);
  return node;
}
