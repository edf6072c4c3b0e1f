// The tabs, sliders and switches above the maps.

import { areaLayer, groupLayer, isForecast } from "./cells.js";
import { byId, data, result } from "./data.js";
import { tooManyToMark } from "./flags.js";
import { html } from "./text.js";

const periodCount = result?.periods.length ?? 0;
const themes = result?.themes ?? [];

/** The themes of the chosen tab: several for bands or modes, and none for the graph. */
const themesInTab = () =>
  themes.filter(({ tab }) => tab === document.querySelector("#views :checked").dataset.tab);

export function currentState() {
  const choices = themesInTab();
  const theme = choices[byId("part").selectedIndex] ?? choices[0];
  return {
    theme,
    layer: theme && !theme.still && byId("of-groups").checked ? groupLayer : areaLayer,
    period: theme?.still?.period ?? (periodCount > 1 ? byId("period").valueAsNumber : 0),
    step: byId("beta").valueAsNumber,
    ownScale: periodCount > 1 && byId("own-scale").checked,
    outlined: Boolean(result?.outlines) && byId("outlines").checked,
    units: data.units.length > 0 && byId("units").checked,
  };
}

export function chooseLayer(layer) {
  byId(layer === areaLayer ? "of-areas" : "of-groups").checked = true;
}

let marksWereChosen = false;

/** Until the reader chooses, signals are marked wherever they are few enough. */
export function settleMarks() {
  if (result?.outlines !== "signals" || marksWereChosen) return;
  byId("outlines").checked = !tooManyToMark(currentState());
}

function listParts() {
  const options = themesInTab().map(({ maps }) => html("option", {}, maps[0].caption));
  byId("part").replaceChildren(...options);
  byId("part").hidden = options.length < 2;
}

function setUpTabs() {
  const opening = themes[result?.theme];
  const firsts = themes.filter(({ tab }, index) => tab !== themes[index - 1]?.tab);
  for (const { key, tab } of [...firsts, { key: "graph", tab: "Graph" }]) {
    const input = html("input", { type: "radio", name: "view", value: key, "data-tab": tab });
    input.checked = tab === (opening?.tab ?? "Graph");
    byId("views").append(html("label", {}, input, html("span", {}, tab)));
  }
  byId("views").hidden = !result;
  listParts();
  byId("part").selectedIndex = themesInTab().indexOf(opening);
}

/** Steps through the periods, in about twenty seconds if there are many, and stops at the last. */
function setUpPlay(onChange) {
  const [play, slider] = [byId("play"), byId("period")];
  const pause = Math.min(Math.max(20000 / periodCount, 150), 900);
  let timer = null;
  const setTimer = (next) => {
    clearTimeout(timer);
    timer = next;
    play.textContent = timer === null ? "Play" : "Pause";
  };
  const goToPeriod = (period) => {
    slider.value = period;
    onChange();
    const goesOn = period < periodCount - 1 && !byId("time").hidden;
    setTimer(goesOn ? setTimeout(() => goToPeriod(period + 1), pause) : null);
  };
  play.addEventListener("click", () => {
    if (timer === null) goToPeriod((slider.valueAsNumber + 1) % periodCount);
    else setTimer(null);
  });
  slider.addEventListener("input", () => setTimer(null));
}

export function setUpControls(onChange) {
  setUpTabs();
  byId("period").max = periodCount - 1;
  byId("period").value = result?.period ?? 0;
  byId("beta").max = (result?.steps.length || 1) - 1;
  byId("beta").value = result?.step ?? 0;
  byId("groups-name").textContent = groupLayer?.noun ?? "";
  chooseLayer(areaLayer);
  // Two sets of dark lines would be hard to tell apart.
  byId("outlines").checked = result?.outlines !== "regions" || data.units.length === 0;
  byId("units-control").hidden = data.units.length === 0;
  byId("units-name").textContent = data.unitName;

  byId("views").addEventListener("input", listParts);
  byId("outlines").addEventListener("input", () => (marksWereChosen = true));
  for (const id of ["views", "layers", "part", "outlines", "units", "time", "path"]) {
    byId(id).addEventListener("input", onChange);
  }
  setUpPlay(onChange);
}

function showSlider(id, text) {
  byId(`${id}-label`).value = text;
  byId(id).setAttribute("aria-valuetext", text);
}

export function showControls({ theme, period, step }) {
  const marked = result?.outlines === "signals" ? theme?.verdicts : result?.outlines;
  const names = {
    signal: "Mark signals", trend: "Mark trends", regions: "Region outlines", clusters: "Outlines",
  };
  byId("outlines-control").hidden = !marked || !theme?.maps.some((one) => one.fitted);
  byId("outlines-name").textContent = names[marked] ?? "";
  byId("layers").hidden = !groupLayer || !theme || Boolean(theme.still);
  byId("time").hidden = periodCount < 2 || !theme || Boolean(theme.still);
  byId("own-scale").parentNode.style.visibility = theme?.categories ? "hidden" : "";
  byId("path").hidden = !theme || result.steps.length < 2;
  const ahead = isForecast ? ` (${period + 1} ahead)` : "";
  showSlider("period", (result?.periods[period] ?? "") + ahead);
  showSlider("beta", result?.steps[step]?.label ?? "");
}
