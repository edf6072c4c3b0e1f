// The table as a CSV file, with the command's field names.

import { areaLayer, valueAt, wordAt } from "./cells.js";
import { data, result } from "./data.js";
import { html } from "./text.js";

/** As the command's CSV writer: what a spreadsheet would run as a formula gains an apostrophe. */
function csvText(text) {
  const formula = /^[\t\r]|^[\s\u200b]*[=+\-@]/.test(text) && !/^\s*-[0-9.]+\s*$/.test(text);
  const cell = formula ? `'${text}` : text;
  return /[,;"\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

/** Each field is a heading and a function from a place to its text. */
function csvFields(state) {
  const { layer } = state;
  const cellAt = (place) => layer.cellOf(place, state.period);
  const fields = [["id", (place) => csvText(layer.ids[place])]];
  if (layer.names.length > 0) fields.push(["name", (place) => csvText(layer.names[place])]);
  if (layer === areaLayer && data.units.length > 0) {
    fields.push(["within", (area) => csvText(data.units[area])]);
  }
  if (result.steps.length > 0) fields.push(["beta", () => result.steps[state.step].beta]);
  if (result.periods.length > 0) fields.push(["time", () => csvText(result.periods[state.period])]);
  if (layer.exposure.length > 0 && !layer.columns.has(result.exposureField)) {
    fields.push([result.exposureField, (place) => layer.exposureOf(cellAt(place))]);
  }
  for (const { name, levels, recipe } of layer.columns.values()) {
    const text = (place) => csvText(wordAt(name, cellAt(place), state));
    const number = (place) => {
      const value = valueAt(name, cellAt(place), state);
      return recipe && value !== null ? Number(value.toPrecision(layer.workedDigits)) : value;
    };
    fields.push([name, levels.length > 0 ? text : number]);
  }
  return fields;
}

export function downloadCsv(places, state) {
  const fields = csvFields(state);
  const rows = [
    fields.map(([heading]) => csvText(heading)),
    ...places.map((place) => fields.map(([, textOf]) => textOf(place) ?? "")),
  ];
  // Without the byte-order mark, Excel misreads accents.
  const file = new Blob(["\ufeff", rows.map((row) => `${row.join(",")}\r\n`).join("")], {
    type: "text/csv;charset=utf-8",
  });
  const noun = state.layer === areaLayer ? "areas" : "groups";
  const name = [noun, result.periods[state.period]].filter(Boolean).join("-");
  const address = URL.createObjectURL(file);
  html("a", { href: address, download: `${name.replace(/[^\w-]+/g, "-")}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}
