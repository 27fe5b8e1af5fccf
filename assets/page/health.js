// The first question: would a warning be heard, and shown here, right now?

/** @import {CellName, Stage, Status, Tone} from "./types.js" */
import { bandNames, cellKey, cellName, frequencyOf, isLTE } from "./cells.js";
import { byId, element, fill, setText } from "./dom.js";
import { clock, counted, dateAndTime, dotted, duration, fixed, megahertz, sentence } from "./format.js";
import { isOver, model, sib1Of } from "./model.js";
import { operatorNames } from "./operators.js";

/** @type {Stage[]} */
const STAGES = ["no-samples", "searching", "ssb", "mib", "listening"];
const MILESTONES = ["Samples", "Sync", "MIB", "SIB1"];
const CELL_COLOURS = ["accent", "severe", "good", "off-air", "bad"];

/** @type {Record<string, string>} */
export const SHORT_OF_LISTENING = {
  "no-samples": "no samples from the radio",
  searching: "searching for a cell",
  ssb: "a cell is heard, but not its MIB",
  mib: "a cell is heard, but not its SIB1",
};

/** @typedef {{tone: Tone, headline: string, detail: string, listening?: boolean}} Verdict */

/** @param {number} at when a status came, by performance.now */
const isCurrent = (at) => model.link === "live" && !model.ended && performance.now() - at < 1000 * (model.state?.status_life_s ?? 0);

/** The status, unless it is too old to believe. */
export const currentStatus = () => (isCurrent(model.statusAt) ? model.status : undefined);

/** The current status or, of a signal that is over, the last. */
export const shownStatus = () => (isOver() ? model.status : currentStatus());

/** Each of several radios, with its status if that can be believed. */
export const radios = () => [...model.radios].map(([name, { status, at, ended }]) => ({ name, ended, status: isCurrent(at) ? status : undefined }));

/** @param {Status} status */
function bestCell(status) {
  const heard = (status.cells ?? []).filter((cell) => !cell.lost);
  return heard.sort((a, b) => STAGES.indexOf(b.stage) - STAGES.indexOf(a.stage) || b.snr_db - a.snr_db).at(0);
}

/**
 * The colour of a cell in every plot. Those that are lost, or beyond the colours, share one.
 * @param {CellName} cell
 */
export function colourOf(cell) {
  const keys = model.state?.viewing ? [...model.cells.keys()] : (model.status?.cells ?? []).filter((each) => !each.lost).map(cellKey);
  return CELL_COLOURS[keys.indexOf(cellKey(cell))] ?? "muted";
}

/**
 * A cell's entry in a plot's legend.
 * @param {CellName} cell
 */
export const entryOf = (cell) => ({ name: cellName(cell), colour: colourOf(cell) });

/** @param {CellName} cell */
export function describeCell(cell) {
  const sib1 = sib1Of(cell);
  return dotted(operatorNames(sib1?.plmns), bandNames(isLTE(cell), sib1?.bands), megahertz(frequencyOf(cell)));
}

/** @returns {Verdict} */
export function judge() {
  if (isOver() && model.link !== "signed-out") return judgeEnd();
  switch (model.link) {
    case "connecting":
      return { tone: "wait", headline: "Not connected yet", detail: "This page shows no alerts until it is connected." };
    case "lost":
      return { tone: "bad", headline: "Connection lost", detail: `Nothing after ${clock(model.lostAt)} is shown here. The page keeps trying, and will catch up.` };
    case "signed-out":
      return { tone: "bad", headline: "Signed out", detail: "You signed out, or the token has changed. No new alerts are shown until you sign in." };
    default:
      return model.state?.hub ? judgeHub() : judgeReceiver();
  }
}

/** @returns {Verdict} */
function judgeEnd() {
  const dated = model.status?.time && `It ran until ${dateAndTime(model.status.time)}.`;
  const next = !model.state?.viewing ? "It has ended, or pwsrx was stopped. To study a file for as long as you like, run: pwsrx view FILE"
    : model.link !== "lost" ? "This page shows what was heard in it, until you stop pwsrx." : "pwsrx is out of reach, so only what is already here can be shown.";
  return { tone: "off-air", headline: "The signal is over", detail: [dated, next].filter(Boolean).join(" ") };
}

/** @returns {Verdict} */
function judgeReceiver() {
  const status = currentStatus();
  if (model.ended) return { tone: "bad", headline: "Not listening: the receiver has stopped", detail: "Its signal came to an end, or it was told to stop." };
  if (!model.status) return { tone: "warn", headline: "Not listening yet", detail: "The receiver has not reported since it started." };
  if (!status) {
    return { tone: "bad", headline: "Not listening: the receiver is silent", detail: `Its last report was ${duration(performance.now() - model.statusAt)} ago.` };
  }
  if (status.stage !== "listening") {
    const scan = status.scan && `Scanning band ${bandNames(status.scan.rat === "lte", [status.scan.band])}, step ${status.scan.step} of ${status.scan.steps}.`;
    return {
      tone: status.stage === "no-samples" ? "bad" : "warn",
      headline: `Not listening: ${SHORT_OF_LISTENING[status.stage] ?? status.stage}`,
      detail: [scan, status.reason && sentence(status.reason)].filter(Boolean).join(" ") || "A warning would not be heard now.",
    };
  }
  const where = listenedTo(status);
  const failed = radios().filter((radio) => !radio.ended && (radio.status?.stage ?? "no-samples") === "no-samples").map((radio) => radio.name);
  if (failed.length > 0) {
    const headline = `Listening with ${radios().filter((radio) => radio.status?.stage === "listening").length} of ${model.radios.size} radios`;
    return { tone: "warn", headline, detail: dotted(`No samples from ${failed.join(", ")}`, where, status.origin !== "air" && "Not on air"), listening: true };
  }
  if (status.origin === "air" && status.reason) {
    return { tone: "warn", headline: "Listening to a cell that phones do not use", detail: sentence(status.reason), listening: true };
  }
  if (status.origin === "air") return { tone: "good", headline: "Listening", detail: dotted(where, model.radios.size > 0 ? counted(model.radios.size, "radio") : status.device), listening: true };
  const source = status.origin === "sim" ? "a simulation" : "a replay";
  return { tone: "off-air", headline: `Listening to ${source}`, detail: dotted(where, status.time && dateAndTime(status.time), "Not on air"), listening: true };
}

/**
 * The best cell or, since that changes with each turn, the operators of a watch list.
 * @param {Status} status
 */
function listenedTo(status) {
  const watched = [...new Set(status.watched?.flatMap((each) => each.cell?.plmns ?? []))];
  if (watched.length > 1) return `Watching ${operatorNames(watched)}`;
  const cell = bestCell(status);
  return cell && dotted(cellName(cell), describeCell(cell));
}

/** @returns {Verdict} */
function judgeHub() {
  if (!model.health || model.health.broker_problem) {
    return { tone: "bad", headline: "Not listening: the broker is out of reach", detail: sentence(model.health?.broker_problem ?? "") };
  }
  const { listening, deaf, silent, awaited, off_air: offAir } = model.health.stations;
  const total = listening + deaf + silent + awaited;
  if (total === 0) return { tone: "warn", headline: "Not listening: no station has reported", detail: "The hub hears only what its stations hear." };
  const detail = dotted(silent > 0 && `${silent} silent`, deaf > 0 && `${deaf} deaf`, awaited > 0 && `${awaited} yet to report`, offAir > 0 && `${offAir} on a replay or a simulation`);
  if (listening === 0 && awaited > 0) return { tone: "wait", headline: "Waiting for the stations to report", detail };
  if (listening === 0) return { tone: "bad", headline: "Not listening: every station is silent or deaf", detail };
  /** @type {Tone} */
  const whole = offAir === listening ? "off-air" : "good";
  return {
    tone: listening < total ? "warn" : whole,
    headline: `${listening.toLocaleString("en")} of ${counted(total, "station")} listening`,
    detail: detail || "None is silent or deaf.",
    listening: true,
  };
}

/**
 * @param {Status | undefined} status
 * @returns {[string, string | undefined][]}
 */
function readings(status) {
  const cell = status && bestCell(status);
  const sib1Times = (status?.cells ?? []).flatMap((each) => each.last_sib1_t ?? []);
  const sib1Age = status && sib1Times.length > 0 ? Math.max(0, status.t - Math.max(...sib1Times)) : undefined;
  const sampling = status?.stage === "no-samples" ? undefined : status;
  return [
    ["SNR", cell && `${fixed(cell.snr_db, 1)} dB`],
    ["Last SIB1", sib1Age === undefined ? undefined : `${sib1Age < 10 ? `${fixed(sib1Age, 1)} s` : duration(1000 * sib1Age)} ago`],
    ["Crystal", cell && `${fixed(cell.ppm, 1)} ppm`],
    ["Gain", sampling && `${fixed(sampling.gain_db, 0)} dB`],
    ["Level", sampling && `${fixed(sampling.level_dbfs, 0)} dBFS`],
    ["Overruns", status && String(status.overruns)],
  ];
}

/** @param {Verdict} verdict */
export function showHealth(verdict) {
  byId("health").dataset.tone = verdict.tone;
  setText(byId("headline"), verdict.headline);
  setText(byId("detail"), verdict.detail);
  byId("sign-in").hidden = model.link !== "signed-out";
  byId("sign-in").setAttribute("href", `login${location.hash}`);
  byId("sign-out").hidden = !model.state?.signed_in || model.link === "signed-out";

  // On a hub the headline says it.
  const broker = model.link === "live" && !model.state?.hub && model.health?.broker_problem;
  setText(byId("broker-problem"), broker ? `The MQTT broker is out of reach (${broker}). Alerts are still shown here, and wait for it.` : "");

  const problem = model.health?.history_problem;
  const unreadable = model.historyUnreadable ? "The history cannot be read. Only alerts heard since pwsrx started are shown." : "";
  setText(byId("history-problem"), problem ? `${sentence(problem)} New alerts are still shown.` : unreadable);

  const status = shownStatus();
  const reached = status ? STAGES.indexOf(status.stage) : 0;
  fill(byId("stages"), ...MILESTONES.map((name, i) =>
    element("li", { class: i < reached ? "reached" : undefined }, name, element("span", { class: "unseen" }, i < reached ? ": yes" : ": no"))));
  fill(byId("readings"), ...(model.state?.hub || model.radios.size > 0 || isOver() ? [] : readings(status)).map(([name, value]) =>
    element("div", {}, element("dt", {}, name), element("dd", {}, value ?? "–"))));
}
