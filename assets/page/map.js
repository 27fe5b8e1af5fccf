// A warning's area on a map.

/** @import * as Leaflet from "leaflet" */
/** @import {Loaded} from "./basemap.js" */
/** @import {Alert, Area} from "./types.js" */
/** @import {Town} from "./places.js" */
import { baseMap, hideDrawings, loadMaps, unwrap } from "./basemap.js";
import { element, fill } from "./dom.js";
import { model } from "./model.js";
import { circleInWords, nearest, polygonInWords } from "./places.js";

// The outline is drawn at 1:50 million, so it says little when closer than this.
const OUTLINE_ZOOM = 8;
const TILE_ZOOM = 13;

/** @param {Area[]} areas */
function shapesOf(areas) {
  const distinct = [...new Map(areas.map((area) => [JSON.stringify(area), area])).values()];
  const polygons = distinct.flatMap((area) => area.polygons ?? []).filter((ring) => ring?.length > 0);
  const circles = distinct.flatMap((area) => area.circles ?? []);
  /** @type {[number, number] | undefined} */
  const anchor = polygons.at(0)?.[0] ?? (circles.length > 0 ? [circles[0].lat, circles[0].lon] : undefined);
  return anchor && { polygons, circles, anchor };
}

/** @typedef {NonNullable<ReturnType<typeof shapesOf>>} Shapes */

/**
 * A line for each shape.
 * @param {Shapes} shapes
 * @param {Town[]} towns
 */
const describe = ({ polygons, circles }, towns) =>
  [...polygons.map((ring) => polygonInWords(unwrap(ring, 0), towns)), ...circles.map((circle) => circleInWords(circle, towns))];

/**
 * @param {HTMLElement} canvas
 * @param {Shapes} shapes
 * @param {Loaded} loaded
 */
function draw(canvas, { polygons, circles, anchor }, loaded) {
  const { L } = loaded;
  const rings = polygons.map((ring) => unwrap(ring, anchor[1]));
  const discs = circles.map((circle) => ({ centre: L.latLng(circle.lat, nearest(circle.lon, anchor[1])), radius: circle.radius_m }));
  const bounds = L.latLngBounds(rings.flat());
  for (const { centre, radius } of discs) bounds.extend(centre.toBounds(2 * radius));
  const map = baseMap(canvas, bounds, model.state?.tiles ? TILE_ZOOM : OUTLINE_ZOOM, loaded);

  const style = { className: "area", interactive: false };
  for (const ring of rings) L.polygon(ring, style).addTo(map);
  for (const { centre, radius } of discs) L.circle(centre, { ...style, radius }).addTo(map);
  const size = map.project(bounds.getNorthEast()).distanceTo(map.project(bounds.getSouthWest()));
  if (size < 12) L.circleMarker(bounds.getCenter(), { className: "pin", radius: 18, interactive: false }).addTo(map);
  hideDrawings(map);
  return map;
}

export class AreaFigure {
  element = element("figure", { hidden: "" });
  #caption = element("figcaption", {});
  #writeCaption = () => {};
  /** @type {Town[]} none until a map is loaded */
  #towns = [];
  /** The shapes that are shown, as JSON. */
  #shown = "";
  /** @type {(() => void) | undefined} */
  #release;

  /** @param {Alert[]} alerts those with an area; none frees the map */
  show(alerts) {
    const shapes = shapesOf(alerts.flatMap((alert) => alert.area ?? []));
    const inside = alerts.flatMap((alert) => alert.inside ?? []);
    const place = inside.length > 0 ? [`This station is ${inside.includes(true) ? "inside" : "outside"} the area.`] : [];
    this.#writeCaption = () => fill(this.#caption, ...[...shapes ? describe(shapes, this.#towns) : [], ...place].map((line) => element("p", {}, line)));
    this.#writeCaption();
    const wanted = JSON.stringify(shapes) ?? "";
    if (wanted === this.#shown) return;
    this.#shown = wanted;
    this.#release?.();
    this.#release = undefined;
    this.element.hidden = !shapes;
    if (shapes) this.#release = this.#drawWhenSeen(shapes);
  }

  /** @param {Shapes} shapes */
  #drawWhenSeen(shapes) {
    const canvas = element("div", { class: "map", role: "group", "aria-label": "Map of the area" });
    fill(this.element);
    fill(this.element, canvas, this.#caption);
    /** @type {Leaflet.Map | undefined} */
    let map;
    let released = false;
    const observer = new IntersectionObserver(async (entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      try {
        const loaded = await loadMaps();
        this.#towns = loaded.towns;
        this.#writeCaption();
        if (released || canvas.clientWidth === 0) return;
        if (map) map.invalidateSize();
        else map = draw(canvas, shapes, loaded);
      } catch (error) {
        console.warn(error); // the caption stands, and the next sight of the map tries again
      }
    });
    observer.observe(canvas);
    return () => {
      released = true;
      observer.disconnect();
      map?.remove();
    };
  }
}
