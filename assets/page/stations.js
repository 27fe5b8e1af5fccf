// A hub's stations, those that need attention first.

/** @import {Station} from "./types.js" */
import { originMark } from "./card.js";
import { all, byId, element, fill, muted } from "./dom.js";
import { ago, counted, fixed, sentence, visible } from "./format.js";
import { model, now } from "./model.js";

const MAX_TROUBLED = 8;
const MAX_ROWS = 200;
const SILENCE_MS = 90_000; // as for a station
const STATES = { silent: ["Silent", "bad"], deaf: ["Deaf", "warn"], awaited: ["Awaited", "wait"], listening: ["Listening", "good"] };

const filter = /** @type {HTMLInputElement} */ (byId("station-filter"));
filter.addEventListener("input", showStations);

/** @param {Station} station */
const stateOf = ({ state }) => element("span", { class: "state", "data-tone": STATES[state][1] }, STATES[state][0]);

/** @param {Station} station */
const lastReport = (station) => (station.last_seen ? ago(now() - Date.parse(station.last_seen)) : "none yet");

/**
 * The radios that give no samples, or no longer report though their station does.
 * @param {Station} station
 */
const failedRadios = ({ radios = [], last_seen: lastSeen = "" }) =>
  radios.filter((radio) => radio.stage === "no-samples" || Date.parse(lastSeen) - Date.parse(radio.last_seen) > SILENCE_MS).map((radio) => radio.name);

/** @param {Station} station */
function remark(station) {
  const { state, reason, radios = [] } = station;
  if (state === "deaf") return visible(sentence(reason ?? ""));
  const failed = failedRadios(station);
  if (state !== "listening" || radios.length === 0) return "";
  return visible(failed.length > 0 ? `No samples from ${failed.join(", ")}, of ${counted(radios.length, "radio")}.` : `${counted(radios.length, "radio")}, all healthy.`);
}

/** Takes a station off the hub's list; it comes back if it reports again. */
byId("stations").addEventListener("click", async ({ target }) => {
  const name = /** @type {HTMLElement} */ (target).dataset.remove;
  if (!name) return;
  const response = await fetch(`api/stations/${encodeURIComponent(name)}`, { method: "DELETE" }).catch(console.warn);
  if (!response?.ok) return;
  model.stations = model.stations.filter((station) => station.name !== name);
  showStations();
  filter.focus();
});

/** @param {Station} station */
const remover = ({ name, state }) => state === "silent" && element("button", { type: "button", "data-remove": name, "aria-label": `Remove ${name}` }, "Remove");

/** @param {Station} station */
function row(station) {
  const reporting = station.state === "listening" || station.state === "deaf";
  return element("tr", {},
    element("th", { scope: "row" }, element("bdi", {}, visible(station.name))),
    element("td", {}, stateOf(station)),
    element("td", {}, element("time", { datetime: station.last_seen }, lastReport(station))),
    element("td", {}, reporting ? String(station.cells) : "–"),
    element("td", {}, reporting && station.snr_db !== undefined ? `${fixed(station.snr_db, 1)}\u00a0dB` : "–"),
    element("td", {}, station.origin && originMark(station.origin), " ", remark(station), remover(station)));
}

/** The stations, unless the hub or this page is out of touch with them. */
const known = () => (model.link === "live" && !model.health?.broker_problem ? model.stations : undefined);

export function showStations() {
  const matching = (known() ?? []).filter((station) => station.name.toLowerCase().includes(filter.value.trim().toLowerCase()));
  const unlisted = matching.length - MAX_ROWS;
  /** @param {string} text */
  const note = (text) => element("tr", {}, element("td", { colspan: "6", class: "muted" }, text));
  const focused = /** @type {HTMLElement | null} */ (document.activeElement)?.dataset.remove;
  fill(byId("stations"), ...matching.slice(0, MAX_ROWS).map(row),
    unlisted > 0 && note(`And ${unlisted} more. Type a name to find one.`),
    matching.length === 0 && note(known() ? "No station." : "Not known."));
  // A row is made anew as its last report grows older.
  if (focused) all("[data-remove]").find((button) => button.dataset.remove === focused)?.focus();
}

export function showTroubled() {
  const troubled = (known() ?? []).filter((station) => station.state === "silent" || station.state === "deaf" ||
    (station.state === "listening" && failedRadios(station).length > 0));
  fill(byId("troubled"),
    ...troubled.slice(0, MAX_TROUBLED).map((station) => element("li", {},
      element("p", { class: "spread" }, element("strong", {}, element("bdi", {}, visible(station.name))), stateOf(station)),
      muted(remark(station) || `Last report: ${lastReport(station)}`))),
    troubled.length > MAX_TROUBLED && element("li", {}, element("a", { href: "#stations" }, `And ${troubled.length - MAX_TROUBLED} more`)),
    troubled.length === 0 && element("li", { class: "muted" }, known()?.length ? "None." : "Not known."));
}
