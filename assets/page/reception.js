// Beside the alerts: the radios, the watch list, the cells that are heard, and the gaps in the last day.

/** @import {CellState} from "./types.js" */
import { cellKey, cellName } from "./cells.js";
import { byId, element, fill, muted } from "./dom.js";
import { DAY, MINUTE, clock, dotted, duration, fixed, megahertz, sentence, visible } from "./format.js";
import { SHORT_OF_LISTENING, describeCell, radios, shownStatus } from "./health.js";
import { isDated, isOver, model, now } from "./model.js";
import { operatorNames } from "./operators.js";

const LISTED_GAPS = 3;

/** @param {CellState} cell */
function cellRow(cell) {
  const listening = cell.stage === "listening" && !cell.lost;
  const trouble = cell.reason ?? (listening || cell.lost || cell.away ? undefined : SHORT_OF_LISTENING[cell.stage]);
  const [state, tone] = cell.away && !cell.lost ? ["Tuned away", "wait"] : [cell.lost ? "Lost" : `${fixed(cell.snr_db, 1)} dB`, listening ? "good" : "warn"];
  return element("li", {},
    element("p", { class: "spread" },
      element("strong", {}, cellName(cell)),
      element("span", { class: "state", "data-tone": tone }, state)),
    muted(describeCell(cell)),
    trouble && element("p", {}, sentence(trouble)));
}

export function showCells() {
  const status = shownStatus();
  const rows = (status?.cells ?? []).map(cellRow);
  // Of a recording, all cells count, and not only those at its end.
  const atEnd = new Set(status?.cells?.map(cellKey));
  for (const [key, cell] of model.state?.viewing ? model.cells : []) {
    if (!atEnd.has(key)) rows.push(element("li", {}, element("p", {}, element("strong", {}, cellName(cell))), muted(describeCell(cell))));
  }
  fill(byId("cells"), ...rows,
    rows.length === 0 && element("li", { class: "muted" }, status ? "None is heard." : "Not known."));

  byId("watched-panel").hidden = !status?.watched?.length;
  fill(byId("watched"), ...(status?.watched ?? []).map(({ hz, share, cell }) => element("li", {},
    element("p", {}, element("strong", {}, operatorNames(cell?.plmns) || (cell ? "Network not known" : "No cell heard yet"))),
    muted(dotted(cell !== undefined && cellName(cell), `${megahertz(hz)} is heard ${Math.round(100 * share)}% of the time`)))));
}

/** @param {ReturnType<typeof radios>[number]} radio */
function radioRow({ name, status, ended }) {
  const listening = status?.stage === "listening";
  const absence = ended || model.ended ? "Ended" : model.link === "live" ? "Silent" : "Not known";
  const tone = listening ? "good" : absence !== "Silent" && !status ? "wait" : (status?.stage ?? "no-samples") === "no-samples" ? "bad" : "warn";
  const sampling = status && status.stage !== "no-samples";
  return element("li", {},
    element("p", { class: "spread" }, element("strong", {}, visible(name)),
      element("span", { class: "state", "data-tone": tone }, status ? (listening ? "Listening" : "Not listening") : absence)),
    sampling && muted(dotted(status.device, `gain ${fixed(status.gain_db, 0)} dB`, `${fixed(status.level_dbfs, 0)} dBFS`, `overruns ${status.overruns}`)),
    status && (status.reason || !listening) && element("p", {}, sentence(status.reason ?? SHORT_OF_LISTENING[status.stage])));
}

export function showRadios() {
  byId("radios-panel").hidden = model.radios.size === 0;
  fill(byId("radios"), ...radios().map(radioRow));
}

/**
 * The last day: from when anything is known of it, and the gaps since then, latest first.
 * Spans that touch are one gap, under the reason of the longest.
 */
export function coverage() {
  if (!model.state || !model.deafSpans) return undefined;
  const end = now();
  const spans = model.deafSpans.map((span) => ({ from: Date.parse(span.start), to: span.end ? Date.parse(span.end) : end, reason: span.reason }));
  const known = Math.max(end - DAY, spans.at(-1)?.from ?? Date.parse(model.state.started));
  /** @type {{from: number, to: number, reason: string, longest: number}[]} */
  const gaps = [];
  for (const span of spans.filter(({ to }) => to > known)) {
    const from = Math.max(span.from, known);
    const longest = span.to - from;
    const later = gaps.at(-1);
    if (!later || later.from > span.to) gaps.push({ ...span, from, longest });
    else Object.assign(later, { from }, longest > later.longest && { longest, reason: span.reason });
  }
  const deaf = gaps.reduce((sum, gap) => sum + gap.to - gap.from, 0);
  return { known, end, gaps, deaf, heard: end - known - deaf };
}

export function showCoverage() {
  byId("coverage-panel").hidden = isDated() || isOver();
  const day = model.link === "live" ? coverage() : undefined;
  if (!day) {
    fill(byId("coverage"), muted("Not known."));
    return;
  }
  /**
   * @param {number} from
   * @param {number} to
   * @param {string} [kind]
   */
  const stretch = (from, to, kind) => {
    const span = element("span", { class: kind });
    span.style.right = `${(100 * (day.end - to) / DAY).toFixed(1)}%`;
    span.style.width = `${(100 * (to - from) / DAY).toFixed(1)}%`;
    return span;
  };
  const notable = day.gaps.filter((gap) => gap.to - gap.from >= MINUTE / 6);
  fill(byId("coverage"),
    element("div", { class: "strip", "aria-hidden": "true" },
      day.known > day.end - DAY && stretch(day.end - DAY, Math.min(day.known, day.end - DAY / 100), "unknown"), ...notable.map((gap) => stretch(gap.from, gap.to))),
    element("p", {}, `Listening for ${duration(day.heard)}${day.deaf >= 1000 ? `, deaf for ${duration(day.deaf)}` : ""}.`),
    notable.length > 0 && element("ul", { class: "rows" }, ...notable.slice(0, LISTED_GAPS).map((gap) => element("li", {},
      element("p", { class: "spread" }, clock(gap.from), element("span", { class: "state", "data-tone": "warn" }, `deaf ${duration(gap.to - gap.from)}`)),
      muted(sentence(SHORT_OF_LISTENING[gap.reason] ?? gap.reason))))));
}
