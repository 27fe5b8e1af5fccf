// The lab's timeline: what was decoded, and when, against the SI windows. The server
// keeps the last minutes, so nothing is missed while the lab is out of sight.

/** @import {Lanes, Timeline} from "./types.js" */
import { chart, colour, placeholder } from "./chart.js";
import { paced, request } from "./connection.js";
import { byId, element, fill } from "./dom.js";
import { fixed } from "./format.js";
import { entryOf } from "./health.js";
import { isOver, model } from "./model.js";

const LANES = /** @type {const} */ ([
  ["sib1", "SIB1"], ["si", "SI, in its window"], ["si_outside", "SI, outside it"], ["paged_change", "Paged: SI change"], ["paged_warning", "Paged: warning"],
]);
const LABELS_PX = 104;
const HATCH_PX = 6;
const MAX_NAMED_FILES = 6;

const canvas = byId("timeline");
const spanField = /** @type {HTMLSelectElement} */ (byId("span"));
const slider = /** @type {HTMLInputElement} */ (byId("pan"));

/** @type {Timeline | undefined} */
let shown;
/** @type {number | undefined} the time of the signal at which a held timeline ends */
let heldAt;
/** What was last asked for and got. A held timeline is asked for once, so it stays after the server forgets it. */
let answered = "";

const isWhole = () => spanField.value === "whole";

/** @param {string} query */
const ask = (query) => /** @type {ReturnType<typeof request<Timeline>>} */ (request(`api/lab/timeline?${query}`)).catch(() => undefined);

/** Under "view" the server keeps all of the signal, and that is what is shown first. */
export function offerWholeSignal() {
  if (model.state?.viewing && !spanField.querySelector("[value=whole]")) spanField.add(new Option("All", "whole", true, true));
}

export const refreshTimeline = paced(async () => {
  const query = `span=${spanField.value}${heldAt === undefined ? "" : `&to=${heldAt}`}${isOver() ? "&over" : ""}`;
  if ((heldAt !== undefined || isOver()) && query === answered) return;
  let answer = await ask(isWhole() ? "span=1" : query);
  if (answer && isWhole()) answer = await ask(`span=${Math.max(0.1, answer.body.now - answer.body.kept_from)}`);
  if (!answer && isOver()) return; // pwsrx has gone, and what is shown is the last word
  [shown, answered] = [answer?.body, answer ? query : ""];
  if (shown) Object.assign(slider, { min: Math.min(shown.now, shown.kept_from + shown.to - shown.from), max: shown.now, value: heldAt ?? shown.to });
  drawTimeline();
});

/** @param {number | undefined} time where to stand still; undefined follows the signal */
function hold(time) {
  heldAt = time === undefined ? undefined : Math.max(Number(slider.min), Math.min(time, Number(slider.max)));
  byId("hold").ariaPressed = String(time !== undefined);
  slider.hidden = time === undefined;
  canvas.classList.toggle("held", time !== undefined);
  refreshTimeline();
}

/**
 * The spans in which a cell's silence means nothing, in order.
 * @param {Lanes | undefined} cell
 * @param {Timeline} timeline
 */
function unwatched(cell, { from, to }) {
  const edges = [from, ...(cell?.watched ?? []).flat(), to];
  const outside = edges.flatMap((edge, i) => (i % 2 === 0 && edges[i + 1] > edge ? [[edge, edges[i + 1]]] : []));
  /** @type {number[][]} */
  const spans = [];
  for (const [start, end] of [...outside, ...cell?.gaps ?? []].sort((a, b) => a[0] - b[0])) {
    const last = spans.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else spans.push([start, end]);
  }
  return spans;
}

/** @param {Timeline} timeline */
function describe(timeline) {
  const counts = LANES.map(([lane, name]) => `${name} ${timeline.cells.reduce((sum, cell) => sum + (cell[lane]?.length ?? 0), 0)}`);
  const blind = (timeline.cells.length > 0 ? timeline.cells : [undefined])
    .map((cell) => unwatched(cell, timeline).reduce((sum, [start, end]) => sum + end - start, 0));
  return `From ${fixed(timeline.from, 1)} to ${fixed(timeline.to, 1)} s: ${counts.join(", ")}. Not watched for ${fixed(Math.max(...blind), 1)} s`;
}

/** @param {CanvasRenderingContext2D} pen */
function hatching(pen) {
  const tile = element("canvas", { width: String(HATCH_PX), height: String(HATCH_PX) });
  const tilePen = /** @type {CanvasRenderingContext2D} */ (tile.getContext("2d"));
  tilePen.strokeStyle = colour("edge");
  tilePen.stroke(new Path2D(`M0 ${HATCH_PX}L${HATCH_PX} 0`));
  return pen.createPattern(tile, "repeat") ?? colour("line");
}

/**
 * The recordings that are in sight.
 * @param {Timeline} timeline
 */
const filesIn = ({ signals = [], from, to }) => signals.filter((signal) => signal.to > from && signal.from < to);

/** @param {Timeline} timeline */
function showLegend(timeline) {
  const { cells, asleep, signals = [] } = timeline;
  const files = signals.length > 1 ? filesIn(timeline) : [];
  /**
   * @param {string} name
   * @param {string} kind
   * @param {string} [hue]
   */
  const item = (name, kind, hue = "muted") => {
    const swatch = element("span", { class: kind });
    swatch.style.color = `var(--${hue})`;
    return element("li", {}, swatch, name);
  };
  fill(byId("timeline-legend"), ...cells.map(entryOf).map((entry) => item(entry.name, "tick", entry.colour)),
    item("SI window", "window"), item("Not watched", "unwatched"),
    element("li", {}, asleep ? "Only the slots that the policy wakes for are read." : "Outside the windows, SI is only spot-checked."),
    ...files.slice(0, MAX_NAMED_FILES).map(({ name, from }) => element("li", {}, `From ${fixed(from, 0)} s: ${name}`)),
    files.length > MAX_NAMED_FILES && element("li", {}, `And ${files.length - MAX_NAMED_FILES} more files`));
}

export function drawTimeline() {
  const timeline = shown;
  if (!timeline) return placeholder("timeline", "Not known");
  // A held timeline is in the signal's time, as the findings are.
  const zero = heldAt === undefined && !isWhole() ? timeline.to : 0;
  const across = { from: timeline.from - zero, to: timeline.to - zero, unit: "s" };
  const { pen, x, y } = chart("timeline", describe(timeline), across,
    { from: -0.5, to: LANES.length - 0.5, ticks: LANES.map(([, name], i) => [i, name]) }, { left: LABELS_PX });
  const hatched = hatching(pen);
  // Several cells share each lane, with a row each.
  const rows = timeline.cells.length > 0 ? timeline.cells : [undefined];
  const height = 0.9 * (y(0) - y(1)) / rows.length;
  rows.forEach((cell, row) => {
    const hue = colour(cell ? entryOf(cell).colour : "muted");
    const blind = unwatched(cell, timeline);
    LANES.forEach(([lane], i) => {
      const top = y(i + 0.45) + row * height;
      /** @param {number[]} span */
      const shade = ([start, end]) => pen.fillRect(x(start - zero), top, Math.max(1, x(end) - x(start) - 1), height);
      pen.fillStyle = hatched;
      blind.forEach(shade);
      pen.fillStyle = hue;
      pen.globalAlpha = 0.2;
      if (lane === "si") cell?.windows?.forEach(shade);
      pen.globalAlpha = 1;
      for (const t of cell?.[lane] ?? []) pen.fillRect(x(t - zero) - 0.75, top + height / 6, 1.5, 2 * height / 3);
    });
  });
  // Several recordings lie end to end.
  pen.fillStyle = colour("ink");
  for (const { from } of filesIn(timeline).slice(1)) pen.fillRect(x(from - zero), y(LANES.length - 0.5), 1, y(-0.5) - y(LANES.length - 0.5));
  showLegend(timeline);
}

/** @param {number} spans how far to move a held timeline */
const pan = (spans) => heldAt !== undefined && !isWhole() && hold(heldAt + spans * Number(spanField.value));

// A signal that is over stands still anyway, so a part of it gets the slider at once.
spanField.addEventListener("change", () => hold(isWhole() ? undefined : heldAt ?? (isOver() ? shown?.to : undefined)));
byId("hold").addEventListener("click", () => hold(heldAt === undefined && !isWhole() ? shown?.to : undefined));
slider.addEventListener("input", () => hold(slider.valueAsNumber));
// The slider's own step, a hundredth of five minutes, would jump over a short span.
slider.addEventListener("keydown", (event) => {
  const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!direction) return;
  event.preventDefault();
  pan(direction / 2);
});
canvas.addEventListener("pointermove", (event) => event.buttons === 1 && pan(-event.movementX / (canvas.clientWidth - LABELS_PX)));
