// Beside the alerts: the cells that are heard, and the gaps in the last day.

/** @import {CellState} from "./types.js" */
import { cellName } from "./cells.js";
import { byId, element, fill, muted } from "./dom.js";
import { DAY, MINUTE, clock, duration, fixed, megahertz, sentence } from "./format.js";
import { SHORT_OF_LISTENING, currentStatus, describeCell } from "./health.js";
import { model, now } from "./model.js";

const LISTED_GAPS = 3;

/** @param {CellState} cell */
function cellRow(cell) {
  const listening = cell.stage === "listening" && !cell.lost;
  const trouble = cell.reason ?? (listening || cell.lost ? undefined : SHORT_OF_LISTENING[cell.stage]);
  return element("li", {},
    element("p", { class: "spread" },
      element("strong", {}, cellName(cell)),
      element("span", { class: "state", "data-tone": listening ? "good" : "warn" }, cell.lost ? "Lost" : `${fixed(cell.snr_db, 1)} dB`)),
    muted(describeCell(cell)),
    trouble && element("p", {}, sentence(trouble)));
}

export function showCells() {
  const status = currentStatus();
  const rows = (status?.cells ?? []).map(cellRow);
  fill(byId("cells"), ...rows,
    rows.length === 0 && element("li", { class: "muted" }, status ? "None is heard." : "Not known."),
    ...(status?.watched ?? []).map(({ hz, share }) => element("li", { class: "muted" }, `${megahertz(hz)} is heard ${Math.round(100 * share)}% of the time`)));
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
