// The lab's timeline: what was decoded, and when, against the SI windows.

/** @import {Block, ShortMessage} from "./types.js" */
import { chart, colour, placeholder } from "./chart.js";
import { byId } from "./dom.js";
import { cellKey, model, sib1Of } from "./model.js";

const MAX_TRACE = 20_000;

const spanField = /** @type {HTMLSelectElement} */ (byId("span"));

/** @type {(Block | ShortMessage)[]} */
let trace = [];
/** @type {number | undefined} the time of the signal at which the timeline was told to stand still */
let heldAt;

const latest = () => Math.max(model.status?.t ?? 0, trace.at(-1)?.t ?? 0);

/** @param {boolean} held */
function hold(held) {
  heldAt = held ? latest() : undefined;
  byId("hold").ariaPressed = String(held);
}

/** @param {Block | ShortMessage} mark */
export function addToTimeline(mark) {
  if (heldAt === undefined && trace.push(mark) > MAX_TRACE) trace = trace.slice(-MAX_TRACE / 2);
}

export function forgetTimeline() {
  trace = [];
  hold(false);
}

/**
 * The SI windows of a cell from one span before a block to one after it, in
 * seconds (TS 38.331 5.2.2.3.2).
 * @param {Block} block ties the cell's frame numbers to the time of the signal
 * @param {number} span
 */
function windowsAround(block, span) {
  const sib1 = sib1Of(block);
  // The MIB's eighth bit is the common spacing: 15 or 30 kHz.
  const slotS = 0.001 / (1 + (parseInt(model.cells.get(cellKey(block))?.mib_hex.slice(0, 2) ?? "", 16) % 2));
  const length = (sib1?.si_window_slots ?? NaN) * slotS;
  const frameZero = block.t - 0.01 * block.sfn - slotS * block.slot;
  return (sib1?.si ?? []).flatMap((message, n) => {
    const period = 0.01 * message.period_frames;
    if (!message.broadcasting || !(period > 0 && length > 0)) return [];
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
  const blocks = shown.filter((mark) => mark.type === "block");
  const shorts = shown.filter((mark) => mark.type === "short_message");
  const lanes = [
    { name: "SIB1", colour: "muted", marks: blocks.filter((block) => block.kind === "sib1") },
    { name: "SI, in its window", colour: "accent", marks: blocks.filter((block) => block.kind === "si") },
    { name: "Short: SI change", colour: "warn", marks: shorts.filter((short) => short.si_change) },
    { name: "Short: warning", colour: "bad", marks: shorts.filter((short) => short.pws) },
  ];
  const description = `In the last ${span} s: ${lanes.map((lane) => `${lane.name} ${lane.marks.length}`).join(", ")}`;
  const { pen, x, y } = chart("timeline", description, { from: -span, to: 0, unit: "s" },
    { from: -0.5, to: lanes.length - 0.5, ticks: lanes.map((lane, i) => [i, lane.name]) }, { left: 96 });
  pen.fillStyle = colour("accent");
  pen.globalAlpha = 0.2;
  for (const block of new Map(blocks.map((each) => [cellKey(each), each])).values()) {
    for (const { start, length } of windowsAround(block, span)) pen.fillRect(x(start - end), y(1) - 11, Math.max(1, x(length) - x(0) - 1), 22);
  }
  pen.globalAlpha = 1;
  lanes.forEach((lane, i) => {
    pen.fillStyle = colour(lane.colour);
    for (const mark of lane.marks) pen.fillRect(x(mark.t - end), y(i) - 7, 1.5, 14);
  });
}

spanField.addEventListener("change", drawTimeline);
byId("hold").addEventListener("click", () => {
  // What came while it stood still was not kept, and must not pass for silence.
  if (heldAt === undefined) hold(true);
  else forgetTimeline();
});
