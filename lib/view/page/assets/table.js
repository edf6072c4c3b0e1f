// A sortable table of places. Only one page of it is in the document, so large maps stay quick.

import { byId, result } from "./data.js";
import { downloadCsv } from "./download.js";
import { button, html, numberText, rangeText } from "./text.js";

const collator = new Intl.Collator(undefined, { numeric: true });

export class PlaceTable {
  /**
   * `prefix` starts the ids of its parts. It is ranked by the first of `rankedBy` that it has, and
   * has the cells for which `lists` is true. `remark` gives a line to go above it.
   */
  constructor({ prefix, title, layer, columns, rankedBy, rowsAPage, lists, remark, goTo }) {
    Object.assign(this, { layer, columns, rowsAPage, lists, remark, goTo });
    const ranked = rankedBy.map((name) => columns.find((column) => column.name === name));
    this.sortedBy = ranked.find(Boolean) ?? columns[0];
    this.ascending = Boolean(this.sortedBy.ascends);
    this.page = 0;
    this.chosen = null;
    this.build(prefix, title);
  }

  build(prefix, title) {
    const part = (tag, id, attributes = {}, ...children) =>
      html(tag, { id: prefix + id, ...attributes }, ...children);
    const boxed = (id, text, label, action) => {
      const attributes = { class: "boxed", type: "button", "aria-label": label };
      const node = part("button", id, attributes, text);
      node.addEventListener("click", action);
      return node;
    };
    this.headings = this.columns.map((column) =>
      html(
        "th",
        { scope: "col", class: column.isText ? "words" : "" },
        button(column.heading, () => this.sortBy(column)),
      ),
    );
    this.period = part("span", "ranking-period", { class: "quiet" });
    this.earlier = boxed("earlier-rows", "‹", "Earlier rows", () => this.turnTo(this.page - 1));
    this.later = boxed("later-rows", "›", "Later rows", () => this.turnTo(this.page + 1));
    this.count = part("output", "row-count");
    this.words = part("p", "remark", { class: "quiet" });
    this.rows = part("tbody", "rows");
    const save = () => downloadCsv(this.order, this.state);
    this.tools = [
      boxed("download", "Download CSV", `Download CSV: ${title}`, save),
      html("span", {}, this.earlier, " ", this.count, " ", this.later),
      html(
        "div",
        { class: "scrolls", tabindex: 0, role: "region", "aria-label": `Table: ${title}` },
        html("table", {}, html("thead", {}, part("tr", "headings", {}, this.headings)), this.rows),
      ),
    ];
    const [download, pager, table] = this.tools;
    const heading = html("h2", {}, `${title} `, this.period);
    const bar = html("div", { class: "bar" }, heading, download, pager);
    this.section = part("section", "ranking", {}, bar, this.words, table);
    byId("tables").append(this.section);
  }

  show(state) {
    const same = this.state?.period === state.period && this.state.step === state.step;
    this.state = { ...state, layer: this.layer };
    if (!same) this.sort();
  }

  sortBy(column) {
    this.ascending = column === this.sortedBy ? !this.ascending : Boolean(column.ascends);
    this.sortedBy = column;
    this.page = 0;
    this.sort();
  }

  /** Blanks come last either way, and so do the numbers of places with no people. */
  sort() {
    const { state, sortedBy, layer } = this;
    const cells = layer.ids.map((_, place) => layer.cellOf(place, state.period));
    const keys = sortedBy.keys.map((key) =>
      cells.map((cell) => {
        const value = sortedBy.isText || layer.lookOf(cell).hasPeople ? key(cell, state) : null;
        return value === "" ? null : value;
      }),
    );
    const compare = sortedBy.isText ? collator.compare : (a, b) => a - b;
    const sign = this.ascending ? 1 : -1;
    const listed = [...cells.keys()].filter((place) => this.lists?.(cells[place], state) ?? true);
    this.order = listed.sort((a, b) => {
      for (const key of keys) {
        if (key[a] === key[b]) continue;
        if (key[a] === null || key[b] === null) return key[a] === null ? 1 : -1;
        return sign * compare(key[a], key[b]);
      }
      return 0;
    });
    this.columns.forEach((column, index) => {
      const direction = this.ascending ? "ascending" : "descending";
      this.headings[index].setAttribute("aria-sort", column === sortedBy ? direction : "none");
    });
    this.words.textContent = this.remark?.(listed.length, state) ?? "";
    this.words.hidden = !this.remark;
    for (const tool of this.tools) tool.hidden = listed.length === 0;
    this.turnTo(this.page * this.rowsAPage < listed.length ? this.page : 0);
  }

  /** Marks a place's row, and turns to its page. */
  choose(place) {
    this.chosen = place;
    const rank = this.order.indexOf(place);
    const page = rank < 0 ? this.page : Math.floor(rank / this.rowsAPage);
    if (page !== this.page) this.turnTo(page);
    else this.markChosen();
  }

  markChosen() {
    const first = this.page * this.rowsAPage;
    [...this.rows.children].forEach((row, index) => {
      row.setAttribute("aria-current", this.order[first + index] === this.chosen);
    });
  }

  turnTo(page) {
    this.page = page;
    const first = page * this.rowsAPage;
    const places = this.order.slice(first, first + this.rowsAPage);
    this.rows.replaceChildren(...places.map((place) => this.row(place)));
    this.markChosen();
    const span = rangeText([first + 1, first + places.length]);
    this.count.value = `${span} of ${numberText(this.order.length)}`;
    this.period.textContent = result.periods[this.state.period] ?? "";
    this.earlier.disabled = page === 0;
    this.later.disabled = first + this.rowsAPage >= this.order.length;
  }

  row(place) {
    const cell = this.layer.cellOf(place, this.state.period);
    const entry = ({ text, isText }) =>
      html("td", { class: isText ? "words" : "" }, text(cell, this.state));
    const cells = this.columns.slice(1).map(entry);
    // The button is for the keyboard: its click reaches the row, as any other does.
    const name = html("button", { type: "button" }, this.layer.label(place));
    const row = html("tr", {}, html("th", { scope: "row", class: "words" }, name), cells);
    row.addEventListener("click", () => this.goTo(place, this.layer));
    return row;
  }
}
