// A warning's area on a map. Leaflet, the outline and the towns are loaded only when a map
// first comes into view.

/** @import * as Leaflet from "leaflet" */
/** @import {Alert, Area} from "./types.js" */
/** @import {Town} from "./places.js" */
import { element, fill } from "./dom.js";
import { nameCountries, nameTowns } from "./labels.js";
import { model } from "./model.js";
import { circleInWords, nearest, polygonInWords, townsOf } from "./places.js";

/** @typedef {[number, number][]} Ring latitudes and longitudes */
/** @typedef {{country: string, rings: Ring[]}} Land one piece of a country */

// The outline is drawn at 1:50 million, so it says little when closer than this.
const OUTLINE_ZOOM = 8;
/** From here on the map names towns, and further out countries. */
const TOWN_ZOOM = 5;
const TILE_ZOOM = 13;
const OUTLINE_REACH_DEGREES = 40;

/** @param {string} name */
const thirdParty = (name) => new URL(`third_party/${name}`, import.meta.url).href;

/** @type {Promise<{L: typeof Leaflet, land: Land[], borders: Ring[], towns: Town[]}> | undefined} */
let loading;

/**
 * @param {number[][]} line of GeoJSON
 * @returns {Ring}
 */
const latitudeFirst = (line) => line.map(([lon, lat]) => [lat, lon]);

async function load() {
  const sheet = element("link", { rel: "stylesheet", href: thirdParty("leaflet/leaflet.css") });
  const styled = new Promise((resolve, reject) => Object.assign(sheet, { onload: resolve, onerror: reject }));
  document.head.prepend(sheet);
  const [world, regions, towns] = await Promise.all([
    ...["world-atlas/countries-50m.json", "natural-earth/regions.json", "natural-earth/towns.json"]
      .map((name) => fetch(thirdParty(name)).then((response) => response.json())),
    import(thirdParty("leaflet/leaflet.js")),
    import(thirdParty("topojson-client/topojson-client.min.js")),
    styled,
  ]);
  // Both libraries make themselves known as globals.
  const { L, topojson } = /** @type {{L: typeof Leaflet, topojson: typeof import("topojson-client")}} */ (/** @type {unknown} */ (globalThis));
  const countries = /** @type {import("topojson-specification").GeometryCollection<{name: string}>} */ (world.objects.countries);
  const land = topojson.feature(world, countries).features.flatMap(({ geometry, properties }) => {
    const polygons = geometry.type === "MultiPolygon" ? geometry.coordinates : geometry.type === "Polygon" ? [geometry.coordinates] : [];
    return polygons.map((polygon) => ({
      country: properties.name,
      rings: polygon.map(latitudeFirst),
    }));
  });
  return { L, land, borders: topojson.mesh(regions).coordinates.map(latitudeFirst), towns: townsOf(towns) };
}

/**
 * Makes a ring continuous across the 180th meridian, and puts it on the turn of the globe nearest to a longitude.
 * @param {Ring} ring
 * @param {number} near
 * @returns {Ring}
 */
function unwrap(ring, near) {
  let last = ring[0][1];
  const lons = ring.map(([, lon]) => (last = nearest(lon, last)));
  const middle = (Math.min(...lons) + Math.max(...lons)) / 2;
  const shift = nearest(middle, near) - middle;
  return ring.map(([lat], i) => [lat, lons[i] + shift]);
}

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
 * @param {Awaited<ReturnType<typeof load>>} loaded
 */
function draw(canvas, { polygons, circles, anchor }, { L, land, borders, towns }) {
  const tiles = model.state?.tiles;
  // A map that took the wheel or one finger would trap someone who scrolls the page.
  const map = L.map(canvas, { scrollWheelZoom: false, dragging: !L.Browser.mobile, zoomAnimation: false, minZoom: 1, maxZoom: 17 });
  map.attributionControl.setPrefix(false).addAttribution("Leaflet · Natural Earth");
  L.control.scale({ imperial: false, maxWidth: 70 }).addTo(map);

  const rings = polygons.map((ring) => unwrap(ring, anchor[1]));
  const discs = circles.map((circle) => ({ centre: L.latLng(circle.lat, nearest(circle.lon, anchor[1])), radius: circle.radius_m }));
  const bounds = L.latLngBounds(rings.flat());
  for (const { centre, radius } of discs) bounds.extend(centre.toBounds(2 * radius));
  map.fitBounds(bounds, { padding: [24, 24], maxZoom: tiles ? TILE_ZOOM : OUTLINE_ZOOM });

  // The outline lies under any tiles, and shows wherever they fail to load.
  map.createPane("land").style.zIndex = "100";
  const reach = L.latLngBounds(bounds.getSouthWest(), bounds.getNorthEast()).extend(bounds.getCenter().toBounds(2 * OUTLINE_REACH_DEGREES * 111_000));
  const nearby = land.map((piece) => ({ ...piece, rings: piece.rings.map((ring) => unwrap(ring, anchor[1])) }))
    .filter((piece) => reach.intersects(L.latLngBounds(piece.rings[0])));
  const names = L.layerGroup().addTo(map);
  map.on("moveend", () => {
    names.clearLayers();
    if (map.getZoom() < TOWN_ZOOM || nameTowns(L, map, towns, names) === 0) nameCountries(L, map, nearby, names);
  }).fire("moveend");
  L.polygon(nearby.map((piece) => piece.rings), { className: "land", pane: "land", interactive: false }).addTo(map);
  const lines = borders.filter(([[lat, lon]]) => reach.contains([lat, nearest(lon, anchor[1])])).map((line) => unwrap(line, anchor[1]));
  L.polyline(lines, { className: "region", pane: "land", interactive: false }).addTo(map);
  if (tiles) {
    const host = tiles.split("/")[2].replace("{s}.", "");
    const attribution = host.endsWith("openstreetmap.org") ? "© OpenStreetMap contributors" : `Tiles: ${host}`;
    L.tileLayer(tiles, { referrerPolicy: "origin", attribution }).addTo(map);
  }

  const style = { className: "area", interactive: false };
  for (const ring of rings) L.polygon(ring, style).addTo(map);
  for (const { centre, radius } of discs) L.circle(centre, { ...style, radius }).addTo(map);
  const size = map.project(bounds.getNorthEast()).distanceTo(map.project(bounds.getSouthWest()));
  if (size < 12) L.circleMarker(bounds.getCenter(), { className: "pin", radius: 18, interactive: false }).addTo(map);
  for (const drawing of canvas.querySelectorAll("svg")) drawing.ariaHidden = "true"; // the caption says it in words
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
        const loaded = await (loading ??= load());
        this.#towns = loaded.towns;
        this.#writeCaption();
        if (released || canvas.clientWidth === 0) return;
        if (map) map.invalidateSize();
        else map = draw(canvas, shapes, loaded);
      } catch (error) {
        loading = undefined; // the caption stands, and the next sight of the map tries again
        console.warn(error);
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
