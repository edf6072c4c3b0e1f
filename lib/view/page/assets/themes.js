// Each view gives its maps' themes and its legend. Graph colours are Okabe and Ito's.

function fillFor(scale, value, status) {
  if (value === null || scale.colours.length === 0) {
    return { colour: result.looks[status].blank, status };
  }
  let index = 0;
  while (index + 1 < scale.colours.length && value + scale.slack >= scale.edges[index + 1]) index++;
  return { colour: scale.colours[index], dark: scale.dark[index], status };
}

function choropleth(caption, valueOf, scale, period, outlined) {
  return {
    caption,
    paint(painter) {
      painter.fillAreas((area) => {
        const cell = cellOf(area, period);
        return fillFor(scale, valueOf(cell), statusOf(cell));
      });
      painter.strokeBorders(outlined && ((area) => result.regions[cellOf(area, period)]));
    },
  };
}

function resultKeys(period, outlined) {
  const statuses = result.status.slice(cellOf(0, period), cellOf(0, period + 1));
  const keys = result.looks
    .map(({ label, blank }, status) => ({ label, fill: blank, status }))
    .filter(({ status }) => status !== OBSERVED && statuses.includes(status));
  return outlined ? [...keys, { label: "Edge of a fused region", line: REGION_LINE }] : keys;
}

const scalesFor = ({ period, ownScale }) =>
  ownScale ? result.periodScales[period] : result.scales;

function valuesView(state) {
  const { period, outlined } = state;
  const scale = scalesFor(state).values;
  return {
    themes: [
      choropleth("Observed", (cell) => result.observed[cell], scale, period, false),
      choropleth("Filtered", (cell) => result.filtered[cell], scale, period, outlined),
    ],
    legend: { title: result.unit, scale, keys: resultKeys(period, outlined) },
  };
}

function residualsView(state) {
  const { period, outlined } = state;
  const scale = scalesFor(state).residuals;
  const title = `${result.unit}: observed minus filtered`;
  return {
    themes: [choropleth("Residuals", residualOf, scale, period, outlined)],
    legend: { title, scale, keys: resultKeys(period, outlined) },
  };
}

function graphView() {
  const link = { label: "Link", line: { colour: "#0072b2", width: 1 } };
  const added = { label: "Added by --connect", line: { colour: "#009e73", width: 3 } };
  const nearMiss = {
    label: "Near miss",
    line: { colour: "#b0307f", width: 2, dash: [4, 3] },
    marker: { colour: "#b0307f", radius: 3, square: true },
  };
  const island = { label: "Island", marker: { colour: "#d55e00", radius: 6, hollow: true } };
  const stray = { label: "Cut off from the largest component", fill: "#fbe3a6" };

  const sizes = [];
  for (const component of data.components) sizes[component] = (sizes[component] ?? 0) + 1;
  const largest = sizes.reduce((best, size, index) => (size > sizes[best] ? index : best), 0);
  const islands = paintOrder.filter((area) => neighbours[area].length === 0);

  const paint = (painter) => {
    painter.fillAreas((area) => ({
      colour: data.components[area] === largest ? "#f2f2f2" : stray.fill,
    }));
    painter.strokeBorders(null);
    painter.strokeLinks(data.links, link.line);
    painter.drawMarkers(paintOrder, { colour: link.line.colour, radius: 2 }, 16);
    painter.strokeLinks(data.addedLinks, added.line);
    painter.strokeLinks(data.nearMisses, nearMiss.line);
    painter.drawMarkers(data.nearMisses, nearMiss.marker);
    painter.drawMarkers(islands, island.marker);
  };
  const keys = [
    link,
    data.addedLinks.length > 0 && added,
    data.nearMisses.length > 0 && nearMiss,
    islands.length > 0 && island,
    sizes.length > 1 && stray,
  ];
  return { themes: [{ caption: "Neighbours", paint }], legend: { keys: keys.filter(Boolean) } };
}

const views = { values: valuesView, residuals: residualsView, graph: graphView };
