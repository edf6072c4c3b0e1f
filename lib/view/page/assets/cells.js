// The result's numbers. A "layer" has them for one kind of "place": the areas, their groups, or the
// whole map. A "cell" is one place in one period, and `state` is what the controls say.

import { OUTSIDE, areaCount, data, drawing, result, sourceOf } from "./data.js";

export const OBSERVED = 0;
const standingNamed = (name) => result?.looks.findIndex((look) => look.name === name);
const UNKNOWN = standingNamed("unknown");
export const MASKED = standingNamed("masked");
export const UNRELIABLE = standingNamed("unreliable");

class Layer {
  /** `table` is from layer_data.cpp. `placeOfArea` has each area's place, or OUTSIDE. */
  constructor(table, noun, ids, names, placeOfArea) {
    Object.assign(this, table, { noun, ids, names, placeOfArea });
    this.looks ??= result.looks;
    this.periods ??= result.periods;
    const byName = (list) => new Map(list.map((column) => [column.name, column]));
    this.columns = byName(table.columns);
    this.working = byName(table.working);
  }

  label(place) {
    return this.names[place] ? `${this.names[place]} (${this.ids[place]})` : this.ids[place];
  }

  areasIn(place) {
    return [...data.ids.keys()].filter((area) => this.placeOfArea[area] === place);
  }

  cellOf(place, period) {
    return period * this.ids.length + place;
  }

  placeOf(cell) {
    return cell % this.ids.length;
  }

  standingOf(cell) {
    return Number(this.standings[cell]);
  }

  lookOf(cell) {
    return this.looks[this.standingOf(cell)];
  }

  exposureOf(cell) {
    return this.exposure[cell % this.exposure.length] ?? null;
  }

  /** Undefined if there is no such column. */
  numbers(name) {
    const column = this.columns.get(name) ?? this.working.get(name);
    if (column?.codes) {
      column.numbers ??= Array.from(column.codes, (code) => (code === " " ? null : Number(code)));
    } else if (column?.recipe) {
      column.numbers ??= this.workOut(column.recipe);
    }
    return column?.numbers;
  }

  /** A long series leaves out the columns that follow from others. */
  workOut({ source, minus, power, factors }) {
    const taken = this.numbers(minus);
    return this.numbers(source).map((number, cell) => {
      if (number === null) return null;
      const factor = factors?.[Math.floor(cell / this.ids.length)];
      const value = taken
        ? number - (taken[cell] ?? NaN)
        : number * (this.exposureOf(cell) ?? NaN) ** power * factor;
      return Number.isFinite(value) ? value : null;
    });
  }
}

/** A forecast's layer has others for the same places: its `past` and its `backtest`. */
function layerOf(kind, ...rest) {
  if (!result?.[kind]) return null;
  const [past, backtest] = [result.past, result.backtest].map(
    (other) => other?.[kind] && new Layer({ ...other[kind], periods: other.periods }, ...rest),
  );
  return new Layer({ ...result[kind], past, backtest }, ...rest);
}

const everyArea = [...Array(areaCount).keys()];
export const areaLayer = layerOf("areas", "Area", data.ids, data.names, everyArea);
export const groupLayer = layerOf(
  "groups", data.groupName, result?.groups?.ids, [], result?.groups?.placeOfArea,
);
export const wholeLayer = layerOf("overall", "Map", ["Whole map"], [], []);

/** Every layer has the areas' columns. */
export const columns = areaLayer?.columns ?? new Map();
export const isForecast = columns.has("forecast");

/** A column's numbers, at the chosen step of a path of β. Undefined if there is no such column. */
export const numbersOf = (name, { step, layer }) =>
  result.steps[step]?.columns[name] ?? layer.numbers(name);

/** A function from a cell to its value in `column`, less its value in `minus` if that is named. */
export function reader({ column, minus }, state) {
  const [first, second] = [numbersOf(column, state), numbersOf(minus, state)];
  if (!second) return (cell) => first?.[cell % first.length] ?? null;
  return (cell) =>
    first[cell] === null || second[cell] === null ? null : first[cell] - second[cell];
}

/** A function from a cell to how it is drawn on the map of `quantity`, as in standings.hpp. */
export function standingReader(quantity, state) {
  const [valueOf, reliable] = [quantity, { column: quantity.reliability }].map((one) =>
    reader(one, state),
  );
  return (cell) => {
    const reported = state.layer.standingOf(cell);
    if (valueOf(cell) === null && isForecast) return UNKNOWN;
    if (valueOf(cell) === null || !state.layer.lookOf(cell).hasPeople) return reported;
    if (reliable(cell) === 0) return UNRELIABLE;
    return reported === MASKED ? OBSERVED : reported;
  };
}

/** Words on what a cell reported, and on its estimate's reliability. Empty if all is as usual. */
export function noteAt(cell, state) {
  const { looks } = state.layer;
  const unreliable = numbersOf("reliable", state)?.[cell] === 0;
  const standings = [state.layer.standingOf(cell), unreliable ? UNRELIABLE : OBSERVED];
  return standings.filter((one) => one !== OBSERVED).map((one) => looks[one].label).join(". ");
}

export const valueAt = (column, cell, state) => numbersOf(column, state)?.[cell] ?? null;
export const wordAt = (column, cell, state) =>
  state.layer.columns.get(column)?.levels[valueAt(column, cell, state)] ?? "";
/** Against expected counts, the relative risk only repeats the rate. */
export const hasOwnRisk = columns.has("risk") && result.rateName === "rate";
export const hasInterval = (column) => columns.has(`${column}_lower`);
export const intervalAt = (column, cell, state) =>
  ["lower", "upper"].map((end) => valueAt(`${column}_${end}`, cell, state));

/**
 * The cell whose colour a piece takes: one with no data does not hide an area that holds it.
 * Among groups, it is null for an area that is in none.
 */
export function cellShownBy(piece, { layer, period }) {
  const placeOf = (one) => layer.placeOfArea[sourceOf(one)];
  if (placeOf(piece) === OUTSIDE) return null;
  const cellAt = (one) => layer.cellOf(placeOf(one), period);
  const deepest = layer === areaLayer ? drawing.deepestNesting : 0;
  let under = piece;
  for (let depth = 0; depth < deepest && under !== undefined; depth++) {
    if (layer.lookOf(cellAt(under)).hasData) return cellAt(under);
    under = drawing.within[under];
  }
  return cellAt(piece);
}
