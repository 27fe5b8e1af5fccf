// The lab's timeline: what was decoded, and when, against the SI windows.

/** @import {Block, Paging} from "./types.js" */
import { cellKey } from "./cells.js";
import { chart, colour, legend, placeholder } from "./chart.js";
import { byId } from "./dom.js";
import { colourOf, entryOf } from "./health.js";
import { model, sib1Of } from "./model.js";

const MAX_TRACE = 20_000;
const LANE_PX = 26;

const spanField = /** @type {HTMLSelectElement} */ (byId("span"));

/** @type {(Block | Paging)[]} */
let trace = [];
/** @type {number | undefined} the time of the signal at which the timeline was told to stand still */
let heldAt;

const latest = () => Math.max(model.status?.t ?? 0, trace.at(-1)?.t ?? 0);

/** @param {boolean} held */
function hold(held) {
  heldAt = held ? latest() : undefined;
  byId("hold").ariaPressed = String(held);
}

/** @param {Block | Paging} mark */
export function addToTimeline(mark) {
  if (heldAt === undefined && trace.push(mark) > MAX_TRACE) trace = trace.slice(-MAX_TRACE / 2);
}

export function forgetTimeline() {
  trace = [];
  hold(false);
}

/**
 * The SI windows of a cell from one span before a block to one after it, in
 * seconds (TS 38.331 5.2.2.3.2, TS 36.331 5.2.3).
 * @param {Block} block ties the cell's frame numbers to the time of the signal
 * @param {number} span
 */
function windowsAround(block, span) {
  const sib1 = sib1Of(block);
  const mib = model.cells.get(cellKey(block));
  const slotS = mib?.type === "cell" ? 0.015 / mib.common_scs_khz : NaN;
  const length = sib1?.type === "lte_sib1" ? 0.001 * (sib1.si_window_ms ?? NaN) : slotS * (sib1?.si_window_slots ?? NaN);
  const frameZero = block.t - 0.01 * block.sfn - (block.type === "lte_block" ? 0.001 * block.subframe : slotS * block.slot);
  return (sib1?.si ?? []).flatMap((message, n) => {
    const period = 0.01 * message.period_frames;
    if (!message.broadcasting || !(period > 0 && length > 0 && length < Infinity)) return [];
    const offset = frameZero + n * length;
    const first = Math.floor((block.t - span - offset) / period);
    return Array.from({ length: Math.ceil(2 * span / period) + 1 }, (_, i) => ({ start: offset + (first + i) * period, length }));
  });
}

export function drawTimeline() {
  const span = Number(spanField.value);
  const end = heldAt ?? latest();
  const shown = trace.filter((mark) => mark.t <= end && end - mark.t < span);
  if (shown.length === 0) return placeholder("timeline", `Nothing was decoded in the last ${span} s`);
  const blocks = shown.filter((mark) => "kind" in mark);
  const pages = shown.filter((mark) => "si_change" in mark);
  const lanes = [
    { name: "SIB1", colour: "muted", marks: blocks.filter((block) => block.kind === "sib1") },
    { name: "SI, in its window", colour: "accent", marks: blocks.filter((block) => block.kind === "si") },
    { name: "Paged: SI change", colour: "warn", marks: pages.filter((page) => page.si_change) },
    { name: "Paged: warning", colour: "bad", marks: pages.filter((page) => (page.type === "lte_paging" ? page.etws || page.cmas : page.pws)) },
  ];
  const cells = [...new Map(shown.map((mark) => [cellKey(mark), mark]))].sort(([a], [b]) => Number(a) - Number(b));
  const several = cells.length > 1;
  const description = `In the last ${span} s: ${lanes.map((lane) => `${lane.name} ${lane.marks.length}`).join(", ")}`;
  const up = { from: -0.5, to: lanes.length - (several ? 0 : 0.5) };
  const { pen, x, y } = chart("timeline", description, { from: -span, to: 0, unit: "s" }, { ...up, ticks: lanes.map((lane, i) => [i, lane.name]) }, { left: 104 });
  // Several cells share each lane, a row and a colour for each.
  const height = LANE_PX / cells.length;
  cells.forEach(([key, cell], row) => {
    const top = row * height - LANE_PX / 2;
    const block = blocks.findLast((each) => cellKey(each) === key);
    pen.fillStyle = colour(several ? colourOf(cell) : "accent");
    pen.globalAlpha = 0.2;
    for (const { start, length } of block ? windowsAround(block, span) : []) pen.fillRect(x(start - end), y(1) + top, Math.max(1, x(length) - x(0) - 1), height);
    pen.globalAlpha = 1;
    lanes.forEach((lane, i) => {
      if (!several) pen.fillStyle = colour(lane.colour);
      for (const mark of lane.marks.filter((each) => cellKey(each) === key)) pen.fillRect(x(mark.t - end), y(i) + top + height / 6, 1.5, 2 * height / 3);
    });
  });
  if (several) legend(pen, cells.map(([, cell]) => entryOf(cell)), x(-span), x(0), y(up.to));
}

spanField.addEventListener("change", drawTimeline);
byId("hold").addEventListener("click", () => {
  // What came while it stood still was not kept, and must not pass for silence.
  if (heldAt === undefined) hold(true);
  else forgetTimeline();
});
