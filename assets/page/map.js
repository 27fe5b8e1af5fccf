// A warning's area on a map. Leaflet and the outline are loaded only when a map
// first comes into view.

/** @import * as Leaflet from "leaflet" */
/** @import {Alert, Area} from "./types.js" */
import { element, fill, setText } from "./dom.js";
import { counted, dotted, fixed } from "./format.js";
import { model } from "./model.js";

/** @typedef {[number, number][]} Ring latitudes and longitudes */
/** @typedef {{country: string, rings: Ring[]}} Land one piece of a country */

// The outline is drawn at 1:50 million, so it says little when closer than this.
const OUTLINE_ZOOM = 6;
const TILE_ZOOM = 13;
const OUTLINE_REACH_DEGREES = 40;

/** @param {string} name */
const thirdParty = (name) => new URL(`third_party/${name}`, import.meta.url).href;

/** @type {Promise<{L: typeof Leaflet, land: Land[]}> | undefined} */
let loading;

async function load() {
  const sheet = element("link", { rel: "stylesheet", href: thirdParty("leaflet/leaflet.css") });
  const styled = new Promise((resolve, reject) => Object.assign(sheet, { onload: resolve, onerror: reject }));
  document.head.prepend(sheet);
  const [world] = await Promise.all([
    fetch(thirdParty("world-atlas/countries-50m.json")).then((response) => response.json()),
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
      rings: polygon.map((ring) => ring.map(([lon, lat]) => /** @type {[number, number]} */ ([lat, lon]))),
    }));
  });
  return { L, land };
}

/**
 * The longitude that is the same meridian as lon, and nearest to near.
 * @param {number} lon
 * @param {number} near
 */
const nearest = (lon, near) => lon + 360 * Math.round((near - lon) / 360);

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

/** @param {Shapes} shapes */
function describe({ polygons, circles, anchor: [lat, lon] }) {
  const kinds = [polygons.length > 0 && counted(polygons.length, "polygon"), circles.length > 0 && counted(circles.length, "circle")];
  return `${kinds.filter(Boolean).join(" and ")} at ${fixed(Math.abs(lat), 2)}° ${lat < 0 ? "S" : "N"}, ${fixed(Math.abs(lon), 2)}° ${lon < 0 ? "W" : "E"}`;
}

/**
 * The widest stretch of a horizontal line that lies inside the rings and between 0 and width.
 * @param {Leaflet.Point[][]} rings
 * @param {number} y
 * @param {number} width
 */
function widestChord(rings, y, width) {
  const crossings = rings.flatMap((ring) => ring.flatMap((to, i) => {
    const from = ring.at(i - 1) ?? to;
    return (from.y > y) === (to.y > y) ? [] : Math.max(0, Math.min(width, from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y)));
  })).sort((a, b) => a - b);
  let widest = { x: 0, y, length: 0 };
  for (let i = 1; i < crossings.length; i += 2) {
    const length = crossings[i] - crossings[i - 1];
    if (length > widest.length) widest = { x: crossings[i] - length / 2, y, length };
  }
  return widest;
}

/**
 * Names each country in view that has room for it, clear of the middle, where the area is.
 * @param {typeof Leaflet} L
 * @param {Leaflet.Map} map
 * @param {Land[]} land
 * @param {Leaflet.LayerGroup} layer
 */
function nameCountries(L, map, land, layer) {
  const size = map.getSize();
  const named = new Set();
  for (const { country, rings } of land) {
    if (named.has(country) || !map.getBounds().intersects(L.latLngBounds(rings[0]))) continue;
    const projected = rings.map((ring) => ring.map((point) => map.latLngToContainerPoint(point)));
    const place = [0.64, 0.34, 0.76, 0.2].map((share) => widestChord(projected, share * size.y, size.x))
      .find((chord) => chord.length > 6 * country.length + 24);
    if (!place) continue;
    named.add(country);
    const icon = L.divIcon({ className: "country", html: element("span", { "aria-hidden": "true" }, country), iconSize: [160, 14] });
    L.marker(map.containerPointToLatLng([place.x, place.y]), { icon, pane: "land", interactive: false, keyboard: false }).addTo(layer);
  }
}

/**
 * @param {HTMLElement} canvas
 * @param {Shapes} shapes
 * @param {Awaited<ReturnType<typeof load>>} loaded
 */
function draw(canvas, { polygons, circles, anchor }, { L, land }) {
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
  map.on("moveend", () => nameCountries(L, map, nearby, names.clearLayers())).fire("moveend");
  L.polygon(nearby.map((piece) => piece.rings), { className: "land", pane: "land", interactive: false }).addTo(map);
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
  /** The shapes that are shown, as JSON. */
  #shown = "";
  /** @type {(() => void) | undefined} */
  #release;

  /** @param {Alert[]} alerts those with an area; none frees the map */
  show(alerts) {
    const shapes = shapesOf(alerts.flatMap((alert) => alert.area ?? []));
    const inside = alerts.flatMap((alert) => alert.inside ?? []);
    const place = inside.length > 0 && `This station is ${inside.includes(true) ? "inside" : "outside"} the area`;
    setText(this.#caption, dotted(shapes && describe(shapes), place));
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
