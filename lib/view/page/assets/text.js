// Users' text only ever reaches the document as text nodes, through these functions.

function withContent(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) node.append(child);
  return node;
}

const html = (tag, attributes = {}, ...children) =>
  withContent(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  withContent(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function numberText(value, digits = 4) {
  if (value === null) return "–";
  const size = Math.abs(value);
  const style =
    size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  const text =
    size !== 0 && (size < 1e-4 || size >= 1e12)
      ? Number(value.toPrecision(digits)).toExponential()
      : (value + 0).toLocaleString("en-US", style);
  return text.replace(/^-/, "−");
}

const areaLabel = (area) =>
  data.names[area] ? `${data.names[area]} (${data.ids[area]})` : data.ids[area];

function button(label, action) {
  const node = html("button", { type: "button" }, label);
  node.addEventListener("click", action);
  return node;
}
