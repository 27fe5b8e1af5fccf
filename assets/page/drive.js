// The map of a drive: the way that was taken, and where each cell and each warning was heard.

/** @import * as Leaflet from "leaflet" */
/** @import {Loaded} from "./basemap.js" */
/** @import {Alert, Cell, Fix, Position, SIB1} from "./types.js" */
import { baseMap, hideDrawings, loadMaps } from "./basemap.js";
import { marks, title } from "./card.js";
import { cellName } from "./cells.js";
import { paced, request } from "./connection.js";
import { byId, element, fieldOf, fill, muted, setText } from "./dom.js";
import { DAY, MINUTE, clock, counted, dotted } from "./format.js";
import { isDated, model, now } from "./model.js";
import { operatorNames } from "./operators.js";
import { nearest, pointInWords } from "./places.js";

/** The most that a route gives at once. */
const LIMIT = 1000;
const MAX_LISTED = 20;
const CLOSEST_ZOOM = 14;
/** A longer time between two positions breaks the way, unless they have been thinned to about that. */
const LONGEST_STEP_MS = 5 * MINUTE;

/** @typedef {Cell & {position?: Position, last_heard: string, sib1?: SIB1}} StoredCell */
/** @typedef {{position: Position, kind: "cell" | "warning", describe(): HTMLElement[]}} Spot */

const form = byId("map-choice");
let formChanged = false;
/** @type {{map: Leaflet.Map, layer: Leaflet.LayerGroup, bounds: Leaflet.LatLngBounds, choice: string, content?: string} | undefined} */
let drawn;

/**
 * @template T
 * @param {string} path
 */
const list = (path) => /** @type {ReturnType<typeof request<T[]>>} */ (request(path)).then(({ body }) => body);

/** Shows the Map view's link once any position is known. */
export async function offerMap() {
  const link = byId("map-link");
  for (const origin of model.state?.hub ? ["air", "replay", "sim"] : [""]) {
    if (link.hidden) link.hidden = !model.status?.position && (await list(`api/positions?limit=1&origin=${origin}`).catch(() => [])).length === 0;
  }
}

/**
 * Cuts the positions into each station's journeys.
 * @param {Fix[]} fixes oldest first
 */
function journeys(fixes) {
  /** @type {Map<string, Fix[]>} */
  const byStation = new Map();
  for (const fix of fixes) byStation.set(fix.station, [...byStation.get(fix.station) ?? [], fix]);
  return [...byStation.values()].flatMap((way) => {
    const steps = way.map((fix, i) => Date.parse(fix.time) - Date.parse(way[Math.max(0, i - 1)].time));
    const longest = Math.max(LONGEST_STEP_MS, 10 * steps.toSorted((a, b) => a - b)[Math.floor((steps.length - 1) / 2)]);
    const starts = steps.flatMap((step, i) => (i === 0 || step > longest ? i : []));
    return starts.map((start, i) => way.slice(start, starts[i + 1]).map((fix) => fix.position));
  });
}

/**
 * @param {StoredCell[]} cells
 * @param {Alert[]} alerts
 * @returns {Spot[]}
 */
const spotsOf = (cells, alerts) => [
  ...alerts.flatMap((alert) => alert.sightings.flatMap(({ position, ...heard }) => (position ? {
    position,
    kind: /** @type {const} */ ("warning"),
    describe: () => [element("p", { "data-severity": alert.severity }, element("strong", {}, title(alert)), " ", marks(alert)), muted(dotted(clock(heard.time), cellName(heard), operatorNames(heard.plmns)))],
  } : []))),
  ...cells.flatMap(({ position, ...cell }) => (position ? {
    position,
    kind: /** @type {const} */ ("cell"),
    describe: () => [element("p", {}, element("strong", {}, cellName(cell))), muted(dotted(operatorNames(cell.sib1?.plmns), `last heard ${clock(cell.last_heard)}`))],
  } : [])),
];

/**
 * @param {Position[][]} ways
 * @param {Spot[]} spots
 * @param {string} choice
 * @param {Loaded} loaded
 */
function draw(ways, spots, choice, loaded) {
  const { L } = loaded;
  const points = [...ways.flat(), ...spots.map((spot) => spot.position)];
  /** @param {Position} position */
  const place = ([lat, lon]) => L.latLng(lat, nearest(lon, points[0][1]));
  const bounds = L.latLngBounds(points.map(place));
  if (drawn?.choice !== choice) {
    forget();
    const canvas = element("div", { class: "map", role: "group", "aria-label": "Map of the drive" });
    fill(byId("drive"), canvas);
    const map = baseMap(canvas, bounds, CLOSEST_ZOOM, loaded);
    drawn = { map, layer: L.layerGroup().addTo(map), bounds, choice };
  }
  const { map, layer } = drawn;
  map.invalidateSize();
  // The map follows a drive that leaves it, unless the reader has zoomed in on a part.
  if (map.getBounds().contains(drawn.bounds) && !map.getBounds().contains(bounds)) map.fitBounds(bounds, { padding: [48, 48], animate: false });
  const content = JSON.stringify(points);
  if (content === drawn.content) return;
  Object.assign(drawn, { bounds, content });
  layer.clearLayers();
  for (const way of ways) L.polyline([way[0], ...way].map(place), { className: "way", interactive: false }).addTo(layer);
  for (const spot of spots) {
    // Spots that cover one another, as a fixed station's all do, share a note.
    const note = () => element("ul", { class: "rows" }, ...spots
      .filter((other) => map.project(place(other.position)).distanceTo(map.project(place(spot.position))) < 8)
      .map((other) => element("li", {}, ...other.describe())));
    L.circleMarker(place(spot.position), { className: spot.kind, radius: spot.kind === "cell" ? 4 : 10 })
      .on("click", () => L.popup({ maxHeight: 200, maxWidth: 220 }).setLatLng(place(spot.position)).setContent(note()).openOn(map)).addTo(layer);
  }
  hideDrawings(map);
}

function forget() {
  drawn?.map.remove();
  drawn = undefined;
  fill(byId("drive"));
}

async function showDrive() {
  const [days, origin] = [fieldOf(form, "days"), fieldOf(form, "origin")];
  if (!formChanged) [days.value, origin.value] = [isDated() ? "" : "1", model.state?.origin ?? "air"];
  const since = days.value && new Date(now() - DAY * Number(days.value)).toISOString();
  const [choice, query] = [`${days.value}/${origin.value}`, `?origin=${origin.value}&since=${since}&limit=${LIMIT}`];
  const [loaded, fixes, alerts, nr, lte] = await Promise.all([loadMaps(),
    /** @type {Promise<Fix[]>} */ (list(`api/positions${query}`)), /** @type {Promise<Alert[]>} */ (list(`api/alerts${query}`)),
    ...["cells", "lte_cells"].map((name) => /** @type {Promise<StoredCell[]>} */ (list(`api/${name}${query}`)))]);
  if (byId("view-map").hidden) return; // Leaflet cannot measure it
  const spots = spotsOf([...nr, ...lte].filter((cell) => !since || Date.parse(cell.last_heard) >= Date.parse(since)), alerts);
  const warnings = spots.filter((spot) => spot.kind === "warning");
  const isEmpty = fixes.length + spots.length === 0;
  if (isEmpty) forget();
  else draw(journeys(fixes), spots, choice, loaded);
  setText(byId("drive-summary"), isEmpty ? "No position is known for this time. They come from --gps, --location or a recording." : dotted(
    fixes.length > 0 && `From ${clock(fixes[0].time)} to ${clock(fixes[fixes.length - 1].time)}`,
    counted(spots.length - warnings.length, "cell"), `warnings heard in ${counted(warnings.length, "place")}`,
    [alerts, nr, lte].some((found) => found.length >= LIMIT) && `only the latest ${LIMIT} alerts and cells are shown`));
  fill(byId("drive-places"), ...warnings.slice(0, MAX_LISTED).map((spot) => element("li", {}, ...spot.describe(), muted(pointInWords(spot.position, loaded.towns)))),
    warnings.length > MAX_LISTED && element("li", { class: "muted" }, `And ${warnings.length - MAX_LISTED} more on the map.`));
}

export const refreshDrive = paced(() => showDrive().catch((error) => {
  console.warn(error);
  setText(byId("drive-summary"), "The map cannot be brought up to date now.");
}));

form.addEventListener("input", () => {
  formChanged = true;
  refreshDrive();
});
