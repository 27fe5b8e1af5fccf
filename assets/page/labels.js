// The names on a map.

/** @import * as Leaflet from "leaflet" */
/** @import {Land} from "./basemap.js" */
/** @import {Town} from "./places.js" */
import { element } from "./dom.js";
import { nearest } from "./places.js";

const MAX_TOWNS = 12;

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
export function nameCountries(L, map, land, layer) {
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
 * Names the largest towns in view that have room, and returns how many.
 * @param {typeof Leaflet} L
 * @param {Leaflet.Map} map
 * @param {Town[]} towns the largest first
 * @param {Leaflet.LayerGroup} layer
 */
export function nameTowns(L, map, towns, layer) {
  const [view, size, centre] = [map.getBounds(), map.getSize(), map.getCenter()];
  // The zoom buttons, the scale and the credit.
  const controls = [L.bounds([0, 0], [42, 70]), L.bounds([0, size.y - 24], size)];
  /** @type {Leaflet.Bounds[]} */
  const labels = [];
  for (const { name, at: [lat, lon] } of towns) {
    const at = L.latLng(lat, nearest(lon, centre.lng));
    if (!view.contains(at)) continue;
    const point = map.latLngToContainerPoint(at);
    const room = L.bounds(point.subtract([4, 7]), point.add([6 * name.length + 8, 7]));
    if (room.getTopRight().x > size.x || point.y < 7 || [...controls, ...labels].some((taken) => taken.intersects(room))) continue;
    const icon = L.divIcon({ className: "town", html: element("span", { "aria-hidden": "true" }, name), iconSize: [0, 12], iconAnchor: [2, 6] });
    L.marker(at, { icon, pane: "land", interactive: false, keyboard: false }).addTo(layer);
    if (labels.push(room) === MAX_TOWNS) break;
  }
  return labels.length;
}
