// What the page knows, and how messages change it.

/** @import {Alert, AlertEvent, Broadcast, Cell, CellName, DeafSpan, Health, Message, Origin, Segment, SIB1, State, Station, Status} from "./types.js" */
import { cellKey } from "./cells.js";
import { DAY, HOUR, MINUTE } from "./format.js";

const MAX_ALERTS = 2000;
const MAX_ENTRIES = 256;
const SEGMENT_LIFE_MS = 3 * HOUR; // TS 38.331 5.2.2.4.9
/** How long after it was last heard an alert is shown. One that is still on air is heard anew a little over a day later. */
export const ALERT_LIFE_MS = DAY + 30 * MINUTE;
const SEVERITIES = ["minor", "unknown", "moderate", "severe", "extreme"];

export const model = {
  /** @type {"connecting" | "live" | "lost" | "signed-out"} "live" only once the page has caught up */
  link: "connecting",
  lostAt: 0,
  /** @type {State | undefined} as it was on connecting */
  state: undefined,
  /** @type {Health | undefined} */
  health: undefined,
  /** The server's clock, less ours. */
  clockOffset: 0,
  /** @type {Status | undefined} */
  status: undefined,
  /** By performance.now. */
  statusAt: 0,
  /** @type {Origin | undefined} of the signal, once that has ended */
  ended: undefined,
  /** @type {Map<string, {status?: Status, at: number, ended?: boolean}>} each of several radios; "at" is by performance.now */
  radios: new Map(),
  /** @type {Map<string, Cell>} */
  cells: new Map(),
  /** @type {Map<string, SIB1>} */
  sib1s: new Map(),
  /** @type {Map<string, Segment & {at: number}>} */
  segments: new Map(),
  /** @type {Map<string, Alert>} those heard in the last day */
  alerts: new Map(),
  /** @type {Map<string, Map<string, Broadcast>>} by alert, the latest of each radio and cell, which the history may lag behind */
  broadcasts: new Map(),
  /** Set if the last day had more alerts than the page holds. */
  overflow: false,
  historyUnreadable: false,
  /** @type {DeafSpan[] | undefined} */
  deafSpans: undefined,
  /** @type {Station[]} */
  stations: [],
};

/** The time by the server's clock, which dates the alerts. */
export const now = () => Date.now() + model.clockOffset;

/** Whether a recording or a simulation has come to its end. What was last known of it then stands. */
export const isOver = () => model.ended !== undefined && model.ended !== "air";

/** Whether the times on the page are a recording's own. */
export const isDated = () => Boolean(model.state?.viewing || model.status?.time);

/** The origins whose alerts are shown; "" is the server's own. */
export const origins = () => (model.state?.hub || model.state?.viewing ? ["air", "replay", "sim"] : [""]);

/** @type {WeakMap<Alert, number>} when the page got each alert that a recording has dated */
const arrivals = new WeakMap();

/** @param {{origin: string, id: string}} alert */
export const alertKey = (alert) => `${alert.origin}/${alert.id}`;

/** @param {CellName} cell */
export const sib1Of = (cell) => model.sib1s.get(cellKey(cell));

/** @param {Alert} alert */
export const isFlood = (alert) => alert.evidence?.odd_signs.some((sign) => sign.code === "flood") ?? false;

/**
 * How much an alert matters: one of a flood least, then a test, then by severity.
 * @param {Alert} alert
 */
export const weight = (alert) => (isFlood(alert) ? 0 : 20) + (alert.test ? 0 : 10) + SEVERITIES.indexOf(alert.severity);

/**
 * @template V
 * @param {Map<string, V>} map
 * @param {string} key
 * @param {V} value
 */
function putNewest(map, key, value) {
  map.delete(key);
  map.set(key, value);
  if (map.size > MAX_ENTRIES) map.delete(map.keys().next().value ?? "");
}

/** @param {Health} health */
function takeHealth(health) {
  model.health = health;
  model.clockOffset = Date.parse(health.time) - Date.now();
}

/** @param {State} state */
export function takeState(state) {
  takeHealth(state);
  for (const map of [model.cells, model.sib1s, model.segments, model.broadcasts, model.radios]) map.clear();
  for (const message of [...state.cells, ...state.sib1s, ...state.lte_cells, ...state.lte_sib1s, ...state.segments].reverse()) take(message);
  // The same address may now serve a simulation where it served a radio, or the reverse.
  if (state.origin !== model.state?.origin && model.state) model.alerts.clear();
  model.state = state;
  model.status = state.status;
  model.statusAt = performance.now() - 1000 * state.status_age_s;
  model.ended = state.ended ? state.origin : undefined;
  for (const { name, healthy, ended, status } of state.radios ?? []) {
    model.radios.set(name, { status, ended, at: healthy || status?.stage === "no-samples" ? performance.now() : -Infinity });
  }
}

/**
 * Taking a message twice does no harm.
 * @param {Message} message
 */
export function take(message) {
  switch (message.type) {
    case "heartbeat":
      takeHealth(message);
      break;
    case "status":
      if (message.radio) model.radios.set(message.radio, { status: message, at: performance.now() });
      else Object.assign(model, { status: message, statusAt: performance.now(), ended: undefined });
      break;
    case "summary":
      if (message.radio) model.radios.set(message.radio, { ...model.radios.get(message.radio), at: -Infinity, ended: true });
      // Under "view" another file may follow, and only the state tells.
      if (!model.state?.viewing && [...model.radios.values()].every((radio) => radio.ended)) model.ended = message.origin;
      break;
    case "broadcast":
      if (!model.state?.hub) takeBroadcast(message);
      break;
    case "cell":
    case "lte_cell":
      putNewest(model.cells, cellKey(message), message);
      break;
    case "sib1":
    case "lte_sib1":
      putNewest(model.sib1s, cellKey(message), message);
      break;
    case "segment":
      putNewest(model.segments, `${warningKey(message)}/${cellKey(message)}`, { ...message, at: now() });
      break;
    case "alert":
      endSegments(message);
      if (!model.alerts.has(alertKey(message))) {
        const time = message.time ?? new Date(now()).toISOString();
        model.alerts.set(alertKey(message), { ...message, first_heard: time, last_heard: time, sightings: [] });
      }
      break;
    case "heard": {
      const known = model.alerts.get(alertKey(message));
      if (known) endSegments(known);
      break;
    }
  }
}

/** @param {Broadcast} broadcast */
function takeBroadcast(broadcast) {
  const heard = (broadcast.time ? Date.parse(broadcast.time) : now()) - 1000 * (broadcast.t - broadcast.last_t);
  const ofAlert = model.broadcasts.get(alertKey(broadcast)) ?? new Map();
  putNewest(ofAlert, `${broadcast.radio}/${cellKey(broadcast)}`, { ...broadcast, last_heard: new Date(heard).toISOString() });
  putNewest(model.broadcasts, alertKey(broadcast), ofAlert);
}

/** @param {Segment | AlertEvent} warning */
const warningKey = (warning) => `${warning.sib}/${warning.message_id}/${warning.serial_number}`;

/** @param {AlertEvent} alert */
function endSegments(alert) {
  for (const [key, segment] of model.segments) {
    if (warningKey(segment) === warningKey(alert)) model.segments.delete(key);
  }
}

/**
 * Whether both are stored, and the first is an earlier announcement.
 * @param {Alert} alert
 * @param {Alert} [other]
 */
const isEarlier = (alert, other) => Boolean(alert.seq && other?.seq && alert.seq < other.seq && alert.first_heard !== other.first_heard);

/**
 * Merges alerts from the history, and returns those that the page did not have, or that were announced anew.
 * @param {Alert[]} alerts newest first
 */
export function takeAlerts(alerts) {
  const missed = alerts.filter((alert) => {
    const known = model.alerts.get(alertKey(alert));
    return !known || isEarlier(known, alert);
  });
  for (const alert of alerts.toReversed()) {
    if (isEarlier(alert, model.alerts.get(alertKey(alert)))) continue;
    // Segments can also end in a warning that is known already, and so in no alert event.
    if (alert.last_heard !== model.alerts.get(alertKey(alert))?.last_heard && now() - Date.parse(alert.last_heard) < 10_000) endSegments(alert);
    model.alerts.set(alertKey(alert), alert);
  }
  return missed;
}

/** Forgets what is too old or too much. */
export function prune() {
  for (const [key, segment] of model.segments) {
    if (now() - segment.at > SEGMENT_LIFE_MS) model.segments.delete(key);
  }
  for (const [key, alert] of model.alerts) {
    if (alert.time && !arrivals.has(alert)) arrivals.set(alert, now());
    if (!model.state?.viewing && now() - (arrivals.get(alert) ?? Date.parse(alert.last_heard)) > ALERT_LIFE_MS) model.alerts.delete(key);
  }
  if (model.alerts.size > MAX_ALERTS) {
    model.overflow = true;
    const leastFirst = [...model.alerts.values()].sort((a, b) => weight(a) - weight(b));
    for (const alert of leastFirst.slice(0, -MAX_ALERTS)) model.alerts.delete(alertKey(alert));
  }
}
