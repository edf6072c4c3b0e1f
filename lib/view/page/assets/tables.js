// The tables under the maps: where it rises, the groups, and the areas.

import { areaLayer, groupLayer, wordAt } from "./cells.js";
import { result } from "./data.js";
import { PlaceTable } from "./table.js";
import { allColumns, risingColumns } from "./table_columns.js";

function risingTable(layer, goTo) {
  const noun = layer === areaLayer ? "area" : "group";
  const remark = (count, { period }) => {
    const { notes, baseline } = result.change;
    if (notes[period]) return notes[period];
    if (count === 0) return `No ${noun} is surely rising, against ${baseline}.`;
    return `The ${noun}s whose trend is rising, against ${baseline}.`;
  };
  return new PlaceTable({
    prefix: `rising-${noun}-`,
    title: "Rising most surely",
    layer,
    columns: risingColumns(layer),
    rankedBy: ["rising"],
    rowsAPage: 10,
    lists: (cell, state) =>
      layer.lookOf(cell).hasPeople && wordAt("trend", cell, state) === "rising",
    remark,
    goTo,
  });
}

export class Tables {
  constructor(goTo) {
    const layers = [groupLayer, areaLayer].filter(Boolean);
    const ofAll = (layer) =>
      new PlaceTable({
        ...(layer === areaLayer
          ? { prefix: "", title: "Areas", rowsAPage: 20 }
          : { prefix: "group-", title: `Totals by ${layer.noun}`, rowsAPage: 10 }),
        layer,
        columns: allColumns(layer),
        rankedBy: ["exceedance", "cluster", result.measure.fitted],
        goTo,
      });
    this.rising = result?.change ? layers.map((layer) => risingTable(layer, goTo)) : [];
    this.all = [...this.rising, ...layers.map(ofAll)];
  }

  show(state) {
    for (const table of this.all) table.show(state);
    for (const { section, layer } of this.rising) section.hidden = layer !== state.layer;
  }

  /** `place` is one of `layer`'s, or null. */
  choose(place, layer) {
    for (const table of this.all) table.choose(table.layer === layer ? place : null);
  }
}
