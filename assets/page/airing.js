// Whether a warning is on air now, has ended, or was still on air when we stopped listening.

/** @import {Airing, Alert, CellName, Tone} from "./types.js" */
import { cellKey } from "./cells.js";
import { MINUTE, clock, counted, dotted } from "./format.js";
import { alertKey, model } from "./model.js";

/**
 * How each cell sends an alert: as the stream last told, or else as the history has it.
 * @param {Alert} alert
 * @returns {(Airing & CellName)[]}
 */
function airingsOf(alert) {
  // The same warning may have been on air on an earlier day, under the same key.
  const latest = model.alerts.get(alertKey(alert));
  const streamed = latest?.first_heard === alert.first_heard ? [...model.broadcasts.get(alertKey(alert))?.values() ?? []] : [];
  const told = new Set(streamed.map(cellKey));
  return [...streamed, ...alert.sightings.filter((sighting) => sighting.state && !told.has(cellKey(sighting)))];
}

/** @param {Airing} airing */
const lastHeard = (airing) => Date.parse(airing.last_heard ?? "");

/**
 * Sums up the cells of some alerts. Nothing is said of one that was stored without its broadcast.
 * @param {Alert[]} alerts
 * @returns {{words: string, tone: Tone, onAir?: boolean} | undefined}
 */
export function airingOf(alerts) {
  const airings = alerts.flatMap(airingsOf);
  if (airings.length === 0) return undefined;
  const last = Math.max(...airings.map(lastHeard));
  if (airings.some((airing) => airing.state === "on_air") && !model.ended) {
    if (model.link !== "live") return { words: `Last heard at ${clock(last)}; this page has lost touch`, tone: "warn" };
    return alerts[0].origin === "air" ? { words: "On air now", tone: "bad", onAir: true } : { words: "On air now, in this signal", tone: "off-air", onAir: true };
  }
  // A cell that we left long before the others stopped, as on a drive, does not keep the end unknown.
  const cutShort = airings.some((airing) => airing.state !== "ended" && last - lastHeard(airing) < MINUTE);
  return { words: cutShort ? `Last heard at ${clock(last)}; we stopped listening` : `Ended at ${clock(last)}`, tone: "wait" };
}

/** @param {Airing} airing one cell's, from the history */
export const describeAiring = ({ state, repeats, period_s: period }) => dotted(
  state && { on_air: "on air", ended: "ended", not_listening: "we stopped listening" }[state],
  repeats !== undefined && counted(repeats, "time"), period !== undefined && `every ${Number(period.toFixed(2))} s`);
