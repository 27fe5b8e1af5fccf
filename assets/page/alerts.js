// The first view: the last day's alerts, and those that are still arriving.

/** @import {Verdict} from "./health.js" */
/** @import {Alert, Segment} from "./types.js" */
import { Card, originMark } from "./card.js";
import { cellKey, cellName } from "./cells.js";
import { arrange, byId, element, fill, muted, setText } from "./dom.js";
import { HOUR, MINUTE, counted, dotted, duration, hex } from "./format.js";
import { isDated, isOver, model, now, weight } from "./model.js";
import { coverage } from "./reception.js";

const MAX_CARDS = 60;
const MAX_TEXTS = 12; // on one card; a larger group takes more cards
const MAX_INCOMING = 6;

const sections = ["Last hour", "Earlier, last 24 hours", "Replayed or simulated at a station", "From a recording, by its own dates"].map((name) => element("h2", {}, name));

/** @type {Map<string, Card>} */
const cards = new Map();

/**
 * @param {Alert} alert
 * @param {number} lastHeard
 */
function sectionOf(alert, lastHeard) {
  if (model.state?.hub && alert.origin !== "air") return 2;
  return alert.time ? 3 : Number(now() - lastHeard > HOUR);
}

/**
 * How many cards the tab's title counts.
 * @param {ReturnType<typeof groups>} all
 */
export const countFresh = (all) => all.filter(({ section }) => section === 0 || section === 3).length;

/** The alerts by card, in the order in which they are shown. */
export function groups() {
  /** @type {Map<string, Alert[]>} */
  const byGroup = new Map();
  for (const alert of model.alerts.values()) {
    let key = `${alert.origin}/${alert.group || alert.id}`;
    while (byGroup.get(key)?.length === MAX_TEXTS) key += "+";
    byGroup.set(key, [...(byGroup.get(key) ?? []), alert]);
  }
  return [...byGroup].map(([key, alerts]) => {
    const time = Math.max(...alerts.map((alert) => Date.parse(alert.last_heard)));
    const section = sectionOf(alerts[0], time);
    return { key, alerts, time, section, weight: Math.max(...alerts.map(weight)) };
  }).sort((a, b) => a.section - b.section || b.weight - a.weight || b.time - a.time);
}

/**
 * The keys of the groups that get a card. When not all fit, each cell and hour
 * gives its weightiest in turn, so that a flood pushes out only itself.
 * @param {ReturnType<typeof groups>} all
 */
function choose(all) {
  /** @type {Map<string, number>} */
  const turns = new Map();
  const ranked = all.map((group) => {
    const source = `${group.section}/${cellKey(group.alerts[0])}/${Math.floor(group.time / HOUR)}`;
    const turn = turns.get(source) ?? 0;
    turns.set(source, turn + 1);
    return { ...group, turn };
  });
  return new Set(ranked.sort((a, b) => a.turn - b.turn || b.weight - a.weight).slice(0, MAX_CARDS).map((group) => group.key));
}

/** @param {Segment & {at: number}} segment */
function incoming(segment) {
  const known = Math.min(64, segment.total || Math.max(...segment.held) + 1);
  const progress = segment.total ? `${segment.held.length} of ${counted(segment.total, "segment")}` : `${counted(segment.held.length, "segment")} so far`;
  const stalled = now() - segment.at > MINUTE;
  return element("article", { class: "panel incoming", "aria-label": "Incomplete warning" },
    element("p", { class: "spread" }, element("strong", {}, stalled || isOver() ? "A warning is incomplete" : "A warning is arriving"), originMark(segment.origin)),
    element("div", { class: "pieces", "aria-hidden": "true" },
      ...Array.from({ length: known }, (_, i) => element("span", { class: segment.held.includes(i) ? "held" : undefined })),
      !segment.total && element("span", { class: "open" })),
    muted(dotted(progress, `identifier ${segment.message_id}`, `serial ${hex(segment.serial_number, 4)}`, cellName(segment),
      stalled && `nothing new for ${duration(now() - segment.at)}`)));
}

/**
 * Says what an empty list means. Only a receiver that is listening may say "no alerts".
 * @param {Verdict} verdict
 * @returns {[string, string]}
 */
function quiet(verdict) {
  if (isOver()) {
    return model.sib1s.size > 0 ? ["No alerts heard", "None in this signal."] : ["No cell was read", "A warning in this signal would not have been heard."];
  }
  if (!verdict.listening) {
    return model.link === "live"
      ? ["Warnings cannot be heard now", "One could be on the air at this moment, and it would not appear here."]
      : ["Warnings cannot be shown now", "This page is not in touch with pwsrx, so it does not know what has been heard."];
  }
  if (model.state?.hub) return ["No alerts heard", "None in the last 24 hours, by those stations that were listening."];
  if (isDated()) return ["No alerts heard", "None in this recording so far."];
  const day = coverage();
  return ["No alerts heard", day ? `None in ${duration(day.heard)} of listening within the last 24 hours.` : "None since pwsrx started."];
}

/**
 * @param {Verdict} verdict
 * @param {ReturnType<typeof groups>} all
 */
export function showAlerts(verdict, all) {
  const segments = [...model.segments.values()].reverse();
  const unlisted = segments.length - MAX_INCOMING;
  fill(byId("incoming"), ...segments.slice(0, MAX_INCOMING).map(incoming), unlisted > 0 && muted(`${unlisted} more are incomplete.`));

  const box = byId("quiet");
  box.hidden = all.length > 0 || (segments.length > 0 && verdict.listening === true);
  box.classList.toggle("unsure", !verdict.listening && !(isOver() && model.sib1s.size > 0));
  box.dataset.tone = verdict.tone;
  const [heading, detail] = box.hidden ? ["", ""] : quiet(verdict);
  setText(byId("quiet-title"), heading);
  setText(byId("quiet-detail"), detail);

  const kept = choose(all);
  for (const [key, card] of cards) {
    if (kept.has(key)) continue;
    card.remove();
    cards.delete(key);
  }
  arrange(byId("cards"), all.filter((group) => kept.has(group.key)).flatMap((group, i, shown) => {
    const card = cards.get(group.key) ?? new Card();
    cards.set(group.key, card);
    card.show(group.alerts);
    return group.section === shown[i - 1]?.section ? [card.element] : [sections[group.section], card.element];
  }));
  byId("more-alerts").hidden = all.length <= MAX_CARDS && !model.overflow;
}
