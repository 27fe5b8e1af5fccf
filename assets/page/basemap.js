// What lies under every map. Leaflet, the outline and the towns are loaded only when a map
// first comes into view.

/** @import * as Leaflet from "leaflet" */
/** @import {Town} from "./places.js" */
import { element } from "./dom.js";
import { nameCountries, nameTowns } from "./labels.js";
import { model } from "./model.js";
import { nearest, townsOf } from "./places.js";

/** @typedef {[number, number][]} Ring latitudes and longitudes */
/** @typedef {{country: string, rings: Ring[]}} Land one piece of a country */

/** From here on the map names towns, and further out countries. */
const TOWN_ZOOM = 5;
const OUTLINE_REACH_DEGREES = 40;

/** @param {string} name */
const thirdParty = (name) => new URL(`third_party/${name}`, import.meta.url).href;

/** @typedef {{L: typeof Leaflet, land: Land[], borders: Ring[], towns: Town[]}} Loaded */
/** @type {Promise<Loaded> | undefined} */
let loading;

/** Loads once, and again only after a failure. */
export const loadMaps = () => (loading ??= load().catch((error) => {
  loading = undefined;
  throw error;
}));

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
export function unwrap(ring, near) {
  let last = ring[0][1];
  const lons = ring.map(([, lon]) => (last = nearest(lon, last)));
  const middle = (Math.min(...lons) + Math.max(...lons)) / 2;
  const shift = nearest(middle, near) - middle;
  return ring.map(([lat], i) => [lat, lons[i] + shift]);
}

/**
 * Makes a map that shows some bounds.
 * @param {HTMLElement} canvas
 * @param {Leaflet.LatLngBounds} bounds
 * @param {number} maxZoom the closest that it opens at
 * @param {Loaded} loaded
 */
export function baseMap(canvas, bounds, maxZoom, { L, land, borders, towns }) {
  const tiles = model.state?.tiles;
  const lon0 = bounds.getCenter().lng;
  // A map that took the wheel or one finger would trap someone who scrolls the page.
  const map = L.map(canvas, { scrollWheelZoom: false, dragging: !L.Browser.mobile, zoomAnimation: false, minZoom: 1, maxZoom: 17 });
  map.attributionControl.setPrefix(false).addAttribution("Leaflet · Natural Earth");
  L.control.scale({ imperial: false, maxWidth: 70 }).addTo(map);
  map.fitBounds(bounds, { padding: [24, 24], maxZoom });

  // The outline lies under any tiles, and shows wherever they fail to load.
  map.createPane("land").style.zIndex = "100";
  const reach = L.latLngBounds(bounds.getSouthWest(), bounds.getNorthEast()).extend(bounds.getCenter().toBounds(2 * OUTLINE_REACH_DEGREES * 111_000));
  const nearby = land.map((piece) => ({ ...piece, rings: piece.rings.map((ring) => unwrap(ring, lon0)) }))
    .filter((piece) => reach.intersects(L.latLngBounds(piece.rings[0])));
  const names = L.layerGroup().addTo(map);
  map.on("moveend", () => {
    names.clearLayers();
    if (map.getZoom() < TOWN_ZOOM || nameTowns(L, map, towns, names) === 0) nameCountries(L, map, nearby, names);
  }).fire("moveend");
  L.polygon(nearby.map((piece) => piece.rings), { className: "land", pane: "land", interactive: false }).addTo(map);
  const lines = borders.filter(([[lat, lon]]) => reach.contains([lat, nearest(lon, lon0)])).map((line) => unwrap(line, lon0));
  L.polyline(lines, { className: "region", pane: "land", interactive: false }).addTo(map);
  if (tiles) {
    const host = tiles.split("/")[2].replace("{s}.", "");
    const attribution = host.endsWith("openstreetmap.org") ? "© OpenStreetMap contributors" : `Tiles: ${host}`;
    L.tileLayer(tiles, { referrerPolicy: "origin", attribution }).addTo(map);
  }
  return map;
}

/**
 * Keeps a map's shapes from screen readers. The words under it say what they show.
 * @param {Leaflet.Map} map
 */
export function hideDrawings(map) {
  for (const drawing of map.getContainer().querySelectorAll("svg")) drawing.ariaHidden = "true";
}
