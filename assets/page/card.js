// One warning as a card, with its updates and languages.

/** @import {Alert, Evidence, Origin} from "./types.js" */
import { airingOf, describeAiring } from "./airing.js";
import { cellName, isLTE } from "./cells.js";
import { element, facts, fill, setText } from "./dom.js";
import { ago, clock, counted, dateAndTime, direction, dotted, hex, languageName, megahertz, visible } from "./format.js";
import { AreaFigure } from "./map.js";
import { now, weight } from "./model.js";
import { operatorNames } from "./operators.js";

const SCOPES = ["this cell, at once", "the network", "the tracking area", "this cell"];

/** @param {Origin | undefined} origin */
export const originMark = (origin) => origin !== "air" && element("span", { class: "mark off-air" }, origin === "sim" ? "SIMULATED" : "REPLAY");

/** @param {Alert} alert */
export const title = (alert) => alert.name || `Warning ${alert.message_id}`;

/** @param {Alert} alert */
export const wording = (alert) => visible(alert.text) || (alert.warning_type ? `Warning type: ${alert.warning_type.replaceAll("-", " ")}` : "No text");

/**
 * @param {Alert} alert
 * @param {Alert[]} group
 */
export function marks(alert, group = [alert]) {
  /** @param {string} text */
  const caution = (text) => element("span", { class: "mark caution" }, text);
  return element("span", { class: "marks" },
    alert.severity !== "unknown" && alert.severity && element("span", { class: "mark severity" }, alert.severity.toUpperCase()),
    alert.test && element("span", { class: "mark" }, "TEST"),
    originMark(alert.origin),
    group.some((each) => each.replaces) && element("span", { class: "mark muted" }, "UPDATE"),
    alert.replaced_by && caution("REPLACED"),
    group.some((each) => each.defects?.length) && caution("MALFORMED"),
    group.some((each) => each.seq === 0) && caution("NOT SAVED"));
}

/**
 * @param {Evidence | undefined} evidence
 * @returns {[string, string]}
 */
function weighing(evidence) {
  switch (evidence?.level) {
    case undefined:
      return ["Not checked yet.", ""];
    case "corroborated": {
      const operators = evidence.operators > 1 ? ` of ${counted(evidence.operators, "operator")}` : "";
      const stations = evidence.stations > 1 ? `, by ${counted(evidence.stations, "station")}` : "";
      return ["Corroborated.", `Heard in ${counted(evidence.cells, "cell")}${operators}${stations}.`];
    }
    case "single":
      return ["Single source.", "Other cells or stations were listened to, and did not have it."];
    default:
      return ["Could not be checked.", "There was nothing to compare it with."];
  }
}

/** @param {Alert} alert */
function evidenceOf(alert) {
  const [level, why] = weighing(alert.evidence);
  const signs = alert.evidence?.odd_signs ?? [];
  const stations = [...new Set(alert.sightings.map((sighting) => sighting.station))];
  const named = stations.length > 1 && `Stations: ${stations.slice(0, 5).map(visible).join(", ")}${stations.length > 5 ? " and more" : ""}`;
  return element("div", { class: "evidence" },
    element("p", {}, element("strong", {}, level), ` ${why}`),
    named && element("p", {}, named),
    signs.length > 0 && element("ul", { "aria-label": "Odd signs" }, ...signs.map((sign) => element("li", {}, sign.message))));
}

/**
 * @param {Alert} alert
 * @param {string} label
 * @param {string} [kind]
 */
const passage = (alert, label, kind) => element("div", { class: kind },
  label && element("p", { class: "label" }, label),
  element("p", { class: "text", dir: direction(alert.text), lang: alert.text ? alert.language ?? "" : undefined }, wording(alert)));

/** @param {Alert} alert */
function sightings(alert) {
  const heads = ["Station", "Cell", "Network", "Frequency", "First heard", "Last heard", "Broadcast"];
  return element("div", { class: "scroll", tabindex: "0", role: "group", "aria-label": "Who heard it" }, element("table", {},
    element("thead", {}, element("tr", {}, ...heads.map((head) => element("th", {}, head)))),
    element("tbody", {}, ...alert.sightings.map((heard) => element("tr", {},
      ...[visible(heard.station), cellName(heard), operatorNames(heard.plmns), heard.ssb_hz ? megahertz(heard.ssb_hz) : "", clock(heard.time),
        heard.last_heard && clock(heard.last_heard), describeAiring(heard)]
        .map((value) => element("td", {}, element("bdi", {}, value || "–"))))))));
}

/**
 * @param {string} name
 * @param {string} bytes in hex
 */
const raw = (name, bytes) => element("div", {},
  element("p", { class: "label" }, `${name}, ${counted(bytes.length / 2, "byte")}`),
  element("pre", { class: "bytes" }, bytes));

/**
 * The SIBs that carried it. LTE's SIB10 to SIB12 match NR's SIB6 to SIB8.
 * @param {Alert} alert
 */
const sibNames = (alert) => [...new Set([alert, ...alert.sightings].map((cell) => `SIB${alert.sib + (isLTE(cell) ? 4 : 0)}`))].join(" and ");

/** @param {Alert} alert */
function particulars(alert) {
  const serial = alert.serial_number;
  return element("div", { class: "particulars" },
    facts([
      ["Identifier", dotted(String(alert.message_id), title(alert), alert.system, sibNames(alert))],
      ["Serial", dotted(hex(serial, 4), `code ${(serial >> 4) & 0x3ff}`, `update ${serial & 15}`, `scope: ${SCOPES[(serial >> 14) & 3]}`)],
      ["Class", dotted(alert.urgency && `urgency ${alert.urgency}`, alert.certainty && `certainty ${alert.certainty}`)],
      ["Coding", dotted(alert.dcs !== undefined && hex(alert.dcs, 2), alert.language && languageName(alert.language))],
      ["Defects", alert.defects?.join(", ")],
      ["First heard", dateAndTime(alert.first_heard)],
      ["ID", alert.id],
    ]),
    alert.sightings.length > 0 && sightings(alert),
    ...(alert.segments_hex ?? []).map((bytes, i) => raw(`Segment ${i}`, bytes)),
    alert.area_hex && raw("Area", alert.area_hex));
}

/**
 * Splits a group into the texts that stand, weightiest first, and those that an update replaced, latest first.
 * @param {Alert[]} group
 */
function split(group) {
  const replacedIds = new Set(group.map((alert) => alert.replaces));
  const oldestFirst = group.toSorted((a, b) => Date.parse(a.first_heard) - Date.parse(b.first_heard) || (a.seq ?? 0) - (b.seq ?? 0));
  const standing = oldestFirst.filter((alert) => !replacedIds.has(alert.id));
  // Updates that replace one another in a ring leave only the last.
  const current = standing.length > 0 ? standing : oldestFirst.slice(-1);
  return {
    current: current.sort((a, b) => weight(b) - weight(a) || a.message_id - b.message_id || a.sib - b.sib),
    replaced: oldestFirst.filter((alert) => !current.includes(alert)).reverse(),
  };
}

export class Card {
  #heading = element("h3", {});
  #marks = element("span", {});
  #airing = element("span", { class: "state airing" });
  #time = element("time", {});
  #words = element("div", { class: "words" });
  #figure = new AreaFigure();
  #particulars = element("div", {});
  #details = element("details", {}, element("summary", {}, "Who heard it, fields and raw bytes"), this.#particulars);
  element = element("article", { class: "card" },
    element("header", {}, this.#heading, this.#marks, this.#airing, this.#time),
    element("div", { class: "body" }, this.#words, this.#figure.element),
    this.#details);

  /** @type {Alert[]} */
  #group = [];

  constructor() {
    this.#details.addEventListener("toggle", () => this.#showParticulars());
  }

  /** @param {Alert[]} group */
  show(group) {
    const latest = Math.max(...group.map((alert) => Date.parse(alert.first_heard)));
    this.#time.dateTime = new Date(latest).toISOString();
    setText(this.#time, dotted(clock(latest), !group[0].time && ago(now() - latest)));
    const airing = airingOf(group);
    setText(this.#airing, airing?.words ?? "");
    this.#airing.dataset.tone = airing?.tone ?? "wait";
    this.#airing.classList.toggle("now", airing?.onAir === true);
    if (group.length === this.#group.length && group.every((alert, i) => alert === this.#group[i])) return;
    this.#group = group;

    const { current, replaced } = split(group);
    const [lead] = current;
    this.element.dataset.severity = lead.severity;
    this.element.setAttribute("aria-label", title(lead));
    setText(this.#heading, title(lead));
    fill(this.#marks, marks(lead, group));

    // Evidence is of one text. It is said once only if it is the same for all.
    const evidence = current.map(evidenceOf);
    const shared = evidence.every((each) => each.isEqualNode(evidence[0]));
    /** @param {Alert} alert */
    const label = (alert) => dotted(alert.sib === 6 && "Primary notification", alert.language && languageName(alert.language));
    fill(this.#words,
      ...current.flatMap((alert, i) => [passage(alert, current.length > 1 ? label(alert) : ""), !shared && evidence[i]]),
      shared && evidence[0],
      ...replaced.map((alert) => {
        const old = passage(alert, dotted("Replaced by an update", label(alert), `heard ${clock(alert.first_heard)}`), "replaced");
        if (!evidenceOf(alert).isEqualNode(evidence[0])) old.append(evidenceOf(alert));
        return old;
      }));
    this.#figure.show(current.filter((alert) => alert.area));
    this.#showParticulars();
  }

  #showParticulars() {
    if (!this.#details.open) return;
    const { current, replaced } = split(this.#group);
    fill(this.#particulars, ...[...current, ...replaced].map(particulars));
  }

  remove() {
    this.#figure.show([]);
    this.element.remove();
  }
}
