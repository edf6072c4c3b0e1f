// The text below the maps.

import { byId, data } from "./data.js";
import { charts } from "./plots.js";
import { button, html, numberText, withFlagsMarked } from "./text.js";

const ITEMS_AT_ONCE = 100;

function itemList(items, goTo) {
  const list = html("ul");
  const addFrom = (first) => {
    for (const [text, area] of items.slice(first, first + ITEMS_AT_ONCE)) {
      const content = area < 0 ? withFlagsMarked(text) : button(text, () => goTo(area));
      list.append(html("li", {}, content));
    }
    const left = items.length - first - ITEMS_AT_ONCE;
    if (left <= 0) return;
    const showMore = () => {
      more.remove();
      addFrom(first + ITEMS_AT_ONCE);
    };
    const more = html("li", {}, button(`Show more (${numberText(left)} left)`, showMore));
    list.append(more);
  };
  addFrom(0);
  return list;
}

export function showSections(goTo) {
  for (const { heading, paragraphs, items, chart } of data.sections) {
    const words = paragraphs.map((text) => html("p", {}, withFlagsMarked(text)));
    const picture = chart ? charts[chart]() : [];
    const section = html(
      "section",
      {},
      html("h2", {}, heading),
      // The slopes' words are long, and would push their plot out of sight.
      ...(chart === "slopes" ? [picture, words] : [words, picture]),
      items.length > 0 ? itemList(items, goTo) : [],
    );
    byId("sections").append(section);
  }
}
