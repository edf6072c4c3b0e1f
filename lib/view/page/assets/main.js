// Ties the controls to the maps.

const periodCount = result?.periods.length ?? 0;
const hasRegions = result?.regions.some((region) => region !== result.regions[0]) ?? false;
let hovered = null;
let chosen = null;

const currentState = () => ({
  view: result ? document.querySelector("#views :checked").value : "graph",
  period: periodCount > 1 ? byId("period").valueAsNumber : 0,
  ownScale: periodCount > 1 && byId("own-scale").checked,
  outlined: hasRegions && byId("outlines").checked,
});

function showFocus() {
  for (const map of maps) map.outline([chosen, hovered].filter((area) => area !== null));
  byId("details").classList.toggle("chosen", chosen !== null);
  showDetails(hovered ?? chosen, currentState(), goTo);
}

function onHover(area, pointer) {
  // A tap also sends a mouse move, but nothing ever ends that hover.
  if (pointer?.sourceCapabilities?.firesTouchEvents) return;
  showTip(area, currentState(), pointer);
  if (area === hovered) return;
  hovered = area;
  showFocus();
}

function onPick(area) {
  chosen = area;
  hovered = null;
  byId("tip").hidden = true;
  showFocus();
}

function goTo(area) {
  maps[0].showArea(area);
  maps[0].figure.scrollIntoView({ block: "nearest" });
  onPick(area);
}

function showView() {
  const state = currentState();
  const { themes, legend } = views[state.view](state);
  const wasHidden = maps[1].figure.hidden;
  maps.forEach((map, index) => map.setTheme(themes[index]));
  if (wasHidden !== maps[1].figure.hidden) fitMaps();
  byId("outlines-control").hidden = !hasRegions || state.view === "graph";
  byId("time").hidden = periodCount < 2 || state.view === "graph";
  byId("period-label").value = result?.periods[state.period] ?? "";
  byId("period").setAttribute("aria-valuetext", byId("period-label").value);
  showLegend(legend);
  showFocus();
}

function fitMaps() {
  const [first, second] = maps;
  second.following = true;
  second.map.invalidateSize({ animate: false });
  second.following = false;
  first.resized();
  first.map.fire("move");
}

// The text comes first: the scroll bar that it brings would resize the maps, and paint them twice.
showSections(goTo);
byId("views").hidden = !result;
byId("period").max = periodCount - 1;
byId("period").value = result?.period ?? 0;
byId("maps").style.setProperty("--aspect", Math.max(0.5, drawing.width / drawing.height));

const maps = [...byId("maps").children].map((figure) => new MapView(figure, { onHover, onPick }));
maps[0].follow(maps[1]);
maps[1].follow(maps[0]);

for (const id of ["views", "outlines", "time"]) byId(id).addEventListener("input", showView);
byId("close").addEventListener("click", () => onPick(null));
document.addEventListener("keydown", (event) => event.key === "Escape" && onPick(null));
byId("zoom-in").addEventListener("click", () => maps[0].map.zoomIn());
byId("zoom-out").addEventListener("click", () => maps[0].map.zoomOut());
byId("zoom-all").addEventListener("click", () => maps[0].showAll());
new ResizeObserver(() => {
  const { node, map } = maps[0];
  if (map.getSize().equals([node.clientWidth, node.clientHeight])) return;
  fitMaps();
  showView();
}).observe(byId("maps"));

setUpSearch(goTo);
showView();
