// Ties the controls, the maps and the tables together.

import { areaLayer } from "./cells.js";
import { chooseLayer, currentState, setUpControls, settleMarks, showControls } from "./controls.js";
import { OUTSIDE, byId, drawing } from "./data.js";
import { showDetails, showTip } from "./details.js";
import { showLegend } from "./legend.js";
import { showListings } from "./listings.js";
import { MapView } from "./map_view.js";
import { setUpSearch } from "./search.js";
import { showSections } from "./sections.js";
import { Tables } from "./tables.js";
import { graphView, resultView } from "./themes.js";
import { setUpCourse, showCourse } from "./timeline.js";

const narrow = matchMedia("(max-width: 640px)");
// These are areas. Where groups are shown, each stands for its group.
let hovered = null;
let chosen = null;

function placeAt(area, layer) {
  const place = layer?.placeOfArea[area] ?? area;
  return place === OUTSIDE ? null : place;
}

const areasOf = (place, layer) => (layer === areaLayer ? [place] : layer.areasIn(place));

function showFocus() {
  const state = currentState();
  const [kept, pointed] = [chosen, hovered].map((area) => placeAt(area, state.layer));
  const places = [kept, pointed].filter((place) => place !== null);
  const outlined = places.map((place) => new Set(areasOf(place, state.layer)));
  for (const map of mapViews) map.outline(outlined);
  byId("details").classList.toggle("chosen", kept !== null);
  showDetails(pointed ?? kept, state, goTo);
}

function markChosenRows() {
  const { layer } = currentState();
  tables.choose(placeAt(chosen, layer), layer);
}

function onHover(area, pointer) {
  // A tap also sends a mouse move, but nothing ever ends that hover.
  if (pointer?.sourceCapabilities?.firesTouchEvents) return;
  const state = currentState();
  showTip(placeAt(area, state.layer), state, pointer);
  if (area === hovered) return;
  hovered = area;
  showFocus();
}

/** On a phone the panel opens under `map`, which moves to the top so that both can be seen. */
function onPick(area, map) {
  chosen = area;
  hovered = null;
  byId("tip").hidden = true;
  showFocus();
  markChosenRows();
  if (area === null) return;
  byId("details").classList.toggle("between", map === mapViews[0]);
  if (narrow.matches) map.figure.scrollIntoView({ block: "start" });
}

function goTo(place, layer = areaLayer) {
  goToAreas(areasOf(place, layer), layer);
}

/** Brings them into view, and picks the first. */
function goToAreas(areas, layer = areaLayer) {
  if (layer !== currentState().layer) {
    chooseLayer(layer);
    showView();
  }
  mapViews[0].showAreas(areas);
  const last = mapViews.filter(({ figure }) => !figure.hidden).at(-1);
  last.figure.scrollIntoView({ block: "nearest" });
  onPick(areas[0], last);
}

function showView() {
  settleMarks();
  const state = currentState();
  const { layers, legend } = state.theme ? resultView(state) : graphView(state);
  const wasHidden = mapViews[1].figure.hidden;
  mapViews.forEach((map, index) => map.setLayer(layers[index]));
  if (wasHidden !== mapViews[1].figure.hidden) fitMaps();
  showControls(state);
  showCourse(state);
  showLegend(legend);
  showFocus();
  tables.show(state);
}

function fitMaps() {
  const [first, second] = mapViews;
  second.following = true;
  second.map.invalidateSize({ animate: false });
  second.following = false;
  first.resized();
  first.map.fire("move");
}

// The text comes first: the scroll bar that it brings would resize the maps, and paint them twice.
showSections(goTo);
showListings(goToAreas);
setUpControls(showView);
setUpCourse();
const tables = new Tables(goTo);
tables.show(currentState());
byId("maps").style.setProperty("--aspect", Math.max(0.5, drawing.width / drawing.height));

const mapViews = [...byId("maps").children].map(
  (figure) => new MapView(figure, { onHover, onPick }),
);
mapViews[0].follow(mapViews[1]);
mapViews[1].follow(mapViews[0]);

byId("layers").addEventListener("input", markChosenRows);
byId("close").addEventListener("click", () => onPick(null));
document.addEventListener("keydown", (event) => event.key === "Escape" && onPick(null));
byId("zoom-in").addEventListener("click", () => mapViews[0].map.zoomIn());
byId("zoom-out").addEventListener("click", () => mapViews[0].map.zoomOut());
byId("zoom-all").addEventListener("click", () => mapViews[0].showAll());
new ResizeObserver(() => {
  const { node, map } = mapViews[0];
  if (map.getSize().equals([node.clientWidth, node.clientHeight])) return;
  fitMaps();
  showView();
}).observe(mapViews[0].node);

setUpSearch(goTo);
showView();
