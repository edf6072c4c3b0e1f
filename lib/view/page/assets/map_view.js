// A Leaflet map of the drawing. At zoom 0 its longer side is 256 pixels.

import {
  anchorOf, areaAt, bordersAround, boxes, drawing, hasShape, points, sourceOf, walkRing,
} from "./data.js";
import { Painter } from "./paint.js";
import { freshContext } from "./pens.js";
import { html } from "./text.js";

const DOTS_PER_UNIT = 2 ** 16;
const toLatLng = (x, y) => L.latLng(-y / DOTS_PER_UNIT, x / DOTS_PER_UNIT);
const toDots = ({ lat, lng }) => [lng * DOTS_PER_UNIT, -lat * DOTS_PER_UNIT];
const toBounds = (box) =>
  L.latLngBounds(toLatLng(box.left, box.top), toLatLng(box.right, box.bottom));
const wholeMap = toBounds({ left: 0, top: 0, right: drawing.width, bottom: drawing.height });

/** Lets Leaflet's scale bar measure in metres, allowing for the inset that is in view. */
function planeWithDistances(centre) {
  const distance = (a, b) => {
    const [x, y] = toDots(centre());
    const inset = drawing.frames.find(
      ({ box: [left, top, width, height] }) =>
        x > left && x < left + width && y > top && y < top + height,
    );
    const length = L.CRS.Simple.distance(a, b) * DOTS_PER_UNIT;
    return (length * drawing.metresPerDot) / (inset?.scale ?? 1);
  };
  return L.extend({}, L.CRS.Simple, { distance });
}

const stale = new Set();
let paintTimer;
let paintIsDue = false;

/** Paints the maps in one go, so that they never show different things. */
function paintStale() {
  for (const view of stale) {
    if (view.layer) view.paint();
    view.node.setAttribute("aria-busy", "false");
  }
  stale.clear();
  paintIsDue = false;
}

export class MapView {
  constructor(figure, { onHover, onPick }) {
    this.figure = figure;
    this.node = figure.querySelector(".map");
    this.map = L.map(this.node, {
      crs: planeWithDistances(() => this.map.getCenter()),
      attributionControl: false,
      zoomControl: false,
      zoomAnimation: false,
      trackResize: false,
      zoomSnap: 0,
      minZoom: -2,
      maxZoom: 14,
      wheelPxPerZoomLevel: 40,
    });
    this.canvas = html("canvas", { "aria-hidden": "true" });
    this.map.createPane("areas").append(this.canvas);
    this.map.getPane("areas").style.zIndex = 300;
    this.outlines = L.layerGroup().addTo(this.map);
    this.showAll();
    if (drawing.metresPerDot > 0) {
      L.control.scale({ imperial: false, position: "bottomright" }).addTo(this.map);
    }

    this.map.on("move zoom viewreset", () => this.moved());
    this.map.on("mousemove", (event) => onHover(this.areaAt(event.latlng), event.originalEvent));
    this.map.on("mouseout", () => onHover(null));
    this.map.on("click", (event) => onPick(this.areaAt(event.latlng), this));
    this.node.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.target !== this.node) return;
      onPick(this.areaAt(this.map.getCenter()), this);
    });
  }

  get scale() {
    return 2 ** this.map.getZoom() / DOTS_PER_UNIT;
  }

  areaAt(latLng) {
    return areaAt(...toDots(latLng), 8 / this.scale);
  }

  /** Keeps this map on the place that `leader` shows. */
  follow(leader) {
    leader.map.on("move", () => {
      if (leader.following || leader.figure.hidden) return;
      this.following = true;
      this.map.setView(leader.map.getCenter(), leader.map.getZoom(), { reset: true });
      this.following = false;
    });
  }

  showAll() {
    const room = Math.min(this.map.getSize().x, this.map.getSize().y) > 60 ? 1 : 0;
    this.map.fitBounds(wholeMap, {
      paddingTopLeft: [8 * room, 8 * room],
      paddingBottomRight: [8 * room, 28 * room], // Room for the scale bar.
      animate: false,
    });
    this.zoomOfAll = this.map.getZoom();
  }

  showAreas(areas) {
    const bounds = L.latLngBounds([]);
    for (const area of areas.filter(hasShape)) {
      const [x, y] = anchorOf(area);
      const half = points.has(area) ? drawing.sizes[area] : 0;
      const around = { left: x - half, top: y - half, right: x + half, bottom: y + half };
      bounds.extend(toBounds(boxes[area])).extend(toBounds(around));
    }
    if (!bounds.isValid()) return;
    if (this.map.getBoundsZoom(bounds.pad(1.5)) <= this.zoomOfAll) this.showAll();
    else this.map.fitBounds(bounds.pad(1.5), { animate: false });
  }

  /** Call when the map's box may have changed size. */
  resized() {
    const showedAll = this.map.getZoom() === this.zoomOfAll;
    this.map.invalidateSize({ animate: false });
    if (showedAll && !this.figure.hidden) this.showAll();
  }

  setLayer(layer) {
    this.layer = layer;
    this.figure.hidden = !layer;
    this.figure.querySelector("figcaption").textContent = layer?.caption ?? "";
    this.node.setAttribute("role", "application");
    this.node.setAttribute("aria-label", `Map: ${layer?.caption}`);
    this.repaintSoon(0);
  }

  /** Draws a line around each of these sets of areas. */
  outline(sets) {
    this.outlines.clearLayers();
    for (const areas of sets) {
      const marked = (piece) => areas.has(sourceOf(piece));
      const lines = bordersAround(marked).map((border) => {
        const corners = [];
        walkRing([border], (x, y) => corners.push(toLatLng(x, y)));
        return corners;
      });
      for (const [color, weight] of [["#ffffff", 5], ["#00a08a", 2.5]]) {
        const style = { color, weight, fill: false, interactive: false };
        if (lines.length > 0) this.outlines.addLayer(L.polyline(lines, style));
        for (const piece of drawing.points.filter(marked)) {
          this.outlines.addLayer(L.circleMarker(toLatLng(...anchorOf(piece)), style));
        }
      }
    }
  }

  /** While the map moves, the last picture is stretched over it; it is redrawn at rest. */
  moved() {
    this.placeCanvas();
    this.repaintSoon(80);
  }

  placeCanvas() {
    if (!this.painted) return;
    const corner = this.map.project(this.painted.corner).subtract(this.map.getPixelOrigin());
    L.DomUtil.setTransform(this.canvas, corner, this.scale / this.painted.scale);
  }

  repaintSoon(delay) {
    this.node.setAttribute("aria-busy", "true");
    stale.add(this);
    // A paint that is due at once is not put off by a later move.
    if (paintIsDue) return;
    paintIsDue = delay === 0;
    clearTimeout(paintTimer);
    paintTimer = setTimeout(paintStale, delay);
  }

  paint() {
    const margin = this.map.getSize().multiplyBy(0.25).round();
    const size = this.map.getSize().add(margin.multiplyBy(2));
    const corner = this.map.containerPointToLatLng(margin.multiplyBy(-1));
    const { scale } = this;
    const [left, top] = toDots(corner);
    const box = { left, top, right: left + size.x / scale, bottom: top + size.y / scale };
    const painter = new Painter(freshContext(this.canvas, size.x, size.y), box, scale);
    this.layer.paint(painter);
    this.painted = { corner, scale };
    this.placeCanvas();
  }
}
