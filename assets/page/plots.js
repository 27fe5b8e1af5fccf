// The lab's plots. They are drawn, and all but the SNR are sent, only while the lab is in view.
// Those of a recording under "view" span all of it.

/** @import {CellName, Constellation, Message, Spectrum} from "./types.js" */
import { cellKey, cellName } from "./cells.js";
import { chart, colour, legend, placeholder } from "./chart.js";
import { request } from "./connection.js";
import { byId, setText } from "./dom.js";
import { MINUTE, counted, fixed, megahertz } from "./format.js";
import { colourOf, currentStatus, entryOf } from "./health.js";
import { isOver, model } from "./model.js";
import { drawTimeline } from "./timeline.js";

const SNR_SPAN_MS = 10 * MINUTE;
const WATERFALL_ROWS = 136;
const WATERFALL_COLOURS = [[14, 23, 38], [24, 75, 120], [40, 160, 170], [215, 225, 110], [255, 250, 225]];
const MAX_CELLS = 6;
const MAX_SNRS = 8000;

/** @type {Spectrum | undefined} */
let spectrum;
/** The levels that the spectrum's axis spans. */
let levels = { from: 0, to: 0 };
/** The levels that the waterfall's colours span: from the noise to the peaks. */
let shades = { from: 0, to: 0 };
/** @type {Map<string, Constellation>} the latest of each cell that is heard */
const constellations = new Map();
/** @type {{at: number, key: string, cell: CellName, dB: number}[]} */
let snrs = [];
let waterfallRows = WATERFALL_ROWS;
/** Under "view": the length of the signal so far, over all its files, and the latest status's own time. */
let signal = { ms: 0, t: 0 };
let hasWholeSignal = false;
const radioField = /** @type {HTMLSelectElement} */ (byId("plotted-radio"));

/** The present, on the SNR's axis. */
const plotTime = () => (model.state?.viewing ? signal.ms : isOver() ? model.statusAt : performance.now());

/** @param {Message} message */
export function takePlot(message) {
  switch (message.type) {
    case "spectrum":
      if (message.dbfs?.length && (message.radio ?? "") === radioField.value) addSpectrum(message);
      break;
    case "constellation":
      if (message.points?.length) constellations.set(cellKey(message), message);
      break;
    case "status": {
      if (message.radio) break;
      signal = { ms: signal.ms + 1000 * (message.t < signal.t ? message.t : message.t - signal.t), t: message.t };
      const at = plotTime();
      const heard = (message.cells ?? []).filter((cell) => !cell.lost && !cell.away);
      snrs = snrs.slice(-MAX_SNRS).filter((point) => model.state?.viewing || at - point.at < SNR_SPAN_MS);
      snrs.push(...heard.slice(0, MAX_CELLS).map((cell) => ({ at, key: cellKey(cell), cell, dB: cell.snr_db })));
      for (const key of constellations.keys()) {
        if (!model.state?.viewing && !heard.some((cell) => cellKey(cell) === key)) constellations.delete(key);
      }
      break;
    }
  }
}

/** Drops what is sent only on request, so that none of it is taken for live later. */
export function forgetPlots() {
  if (isOver()) return;
  hasWholeSignal = false;
  waterfallRows = WATERFALL_ROWS;
  spectrum = undefined;
  constellations.clear();
}

/** Replaces the plots by those that the server has kept of a recording that is over. */
export async function fetchWholeSignal() {
  if (hasWholeSignal || !isOver() || !model.state?.viewing) return;
  const { body } = await /** @type {ReturnType<typeof request<Message[]>>} */ (request("api/lab/plots"));
  [spectrum, snrs, signal, hasWholeSignal] = [undefined, [], { ms: 0, t: 0 }, true];
  // The waterfall starts anew at each tuning, and the last is to fill it.
  const tunings = body.flatMap((message) => (message.type === "spectrum" ? `${message.centre_hz}/${message.rate_hz}` : []));
  waterfallRows = Math.max(1, tunings.length - 1 - tunings.findLastIndex((tuning) => tuning !== tunings.at(-1)));
  body.forEach(takePlot);
}

/** One radio's spectrum is shown at a time. */
export function offerRadios() {
  radioField.hidden = model.radios.size === 0;
  const names = [...model.radios.keys()];
  if (String(names) !== String([...radioField.options].map((option) => option.value))) radioField.replaceChildren(...names.map((name) => new Option(name, name)));
}
radioField.addEventListener("change", () => { spectrum = undefined; });

/** @param {Spectrum} next */
function addSpectrum(next) {
  const sorted = Float32Array.from(next.dbfs).sort();
  const [noise, peak] = [sorted[Math.floor(sorted.length / 50)], sorted[sorted.length - 1]];
  const to = 10 * Math.ceil(peak / 10 + 0.3);
  const from = Math.max(to - 100, Math.min(to - 30, 10 * Math.floor(noise / 10 - 0.3)));
  const canvas = /** @type {HTMLCanvasElement} */ (byId("waterfall"));
  const retuned = next.centre_hz !== spectrum?.centre_hz || next.rate_hz !== spectrum.rate_hz || next.dbfs.length !== canvas.width;
  // The scale grows at once, and shrinks only when far too wide, so that it stays still.
  if (retuned || levels.to - levels.from > to - from + 40) levels = { from, to };
  else levels = { from: Math.min(from, levels.from), to: Math.max(to, levels.to) };
  if (retuned) Object.assign(canvas, { width: next.dbfs.length, height: waterfallRows });
  const pace = retuned ? 1 : 0.05;
  shades = { from: shades.from + pace * (noise - 1 - shades.from), to: shades.to + pace * (Math.max(peak, noise + 12) - shades.to) };
  spectrum = next;

  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const row = pen.createImageData(canvas.width, 1);
  next.dbfs.forEach((level, bin) => {
    const position = Math.min(0.999, Math.max(0, (level - shades.from) / (shades.to - shades.from))) * (WATERFALL_COLOURS.length - 1);
    const [below, above] = WATERFALL_COLOURS.slice(Math.floor(position));
    row.data.set([...below.map((value, i) => value + (above[i] - value) * (position % 1)), 255], 4 * bin);
  });
  pen.drawImage(canvas, 0, 1);
  pen.putImageData(row, 0, 0);
}

function drawSpectrum() {
  byId("taken-out").hidden = !spectrum;
  if (!spectrum) return placeholder("spectrum", "No spectrum");
  const { centre_hz: centre, rate_hz: rate, dbfs, removed = [], clicks } = spectrum;
  const takenOut = [...removed.map((r) => `${r.width_hz ? "carrier" : "tone"} at ${megahertz(r.hz)}`), ...(clicks ? ["clicks"] : [])].join(", ");
  const across = { from: (centre - rate / 2) / 1e6, to: (centre + rate / 2) / 1e6, unit: "MHz" };
  const description = `Spectrum, ${megahertz(rate)} wide around ${megahertz(centre)}; its peak is ${fixed(Math.max(...dbfs), 0)} dBFS`;
  const { pen, x, y } = chart("spectrum", description, across, levels);
  setText(byId("taken-out"), takenOut && `Taken out: ${takenOut}.`);
  pen.fillStyle = colour("warn");
  pen.globalAlpha = 0.3;
  for (const { hz, width_hz: width } of removed) {
    const half = Math.max(2, (x((hz + width / 2) / 1e6) - x(hz / 1e6)));
    pen.fillRect(x(hz / 1e6) - half, y(levels.to), 2 * half, y(levels.from) - y(levels.to));
  }
  pen.globalAlpha = 1;
  dbfs.forEach((level, bin) => pen.lineTo(x(across.from + (across.to - across.from) * (bin + 0.5) / dbfs.length), y(level)));
  pen.strokeStyle = pen.fillStyle = colour("accent");
  pen.stroke();
  pen.lineTo(x(across.to), y(levels.from));
  pen.lineTo(x(across.from), y(levels.from));
  pen.globalAlpha = 0.12;
  pen.fill();
  pen.globalAlpha = 1;
  pen.fillStyle = colour("muted");
  pen.textAlign = "left";
  pen.fillText("dBFS", x(across.from) + 4, y(levels.to) + 9);
}

function drawConstellation() {
  const shown = [...constellations.values()].slice(0, MAX_CELLS);
  if (shown.length === 0) return placeholder("constellation", "No PBCH");
  const axis = { from: -1.6, to: 1.6 };
  const description = shown.map((each) => `${counted(each.points.length, "PBCH symbol")} of ${cellName(each)}`).join(", ");
  const { pen, x, y } = chart("constellation", description, axis, axis, { left: 24, square: true });
  pen.globalAlpha = 0.6;
  for (const each of shown) {
    const rms = Math.sqrt(each.points.reduce((sum, [i, q]) => sum + i * i + q * q, 0) / each.points.length) || 1;
    pen.fillStyle = colour(colourOf(each));
    for (const [i, q] of each.points) pen.fillRect(x(i / rms) - 1.25, y(q / rms) - 1.25, 2.5, 2.5);
  }
  pen.globalAlpha = 1;
  legend(pen, shown.map(entryOf), x(axis.from), x(axis.to), y(axis.to));
}

function drawSNR() {
  if (snrs.length === 0) return placeholder("snr", model.state?.viewing ? "No cell was heard" : "No cell has been heard since this page was opened");
  const values = snrs.map((point) => point.dB);
  const [lowest, highest] = [Math.min(...values), Math.max(...values)];
  const whole = model.state?.viewing;
  const [zero, unit] = whole ? [0, 1000] : [plotTime(), MINUTE];
  const across = whole ? { from: Math.floor(snrs[0].at / unit), to: Math.floor(signal.ms / unit) + 1, unit: "s" }
    : { from: -Math.min(SNR_SPAN_MS / MINUTE, Math.ceil((zero - snrs[0].at + 1) / MINUTE)), to: 0, unit: "min" };
  const longestStep = Math.max(3000, whole ? signal.ms / 100 : 0);
  setText(byId("snr-title"), whole ? "SNR" : "SNR, last 10 minutes");
  const up = { from: 5 * Math.floor(lowest / 5 - 0.4), to: 5 * Math.ceil(highest / 5 + 0.6), unit: "dB" };
  const { pen, x, y } = chart("snr", `SNR between ${fixed(lowest, 1)} and ${fixed(highest, 1)} dB`, across, up);
  pen.lineWidth = 1.5;
  const cells = new Map(snrs.map((point) => [point.key, point.cell]));
  cells.forEach((cell, key) => {
    const points = snrs.filter((point) => point.key === key);
    pen.strokeStyle = colour(colourOf(cell));
    pen.beginPath();
    points.forEach((point, i) => {
      const joined = i > 0 && point.at - points[i - 1].at < longestStep; // a gap stays a gap
      if (!joined) pen.moveTo(x((point.at - zero) / unit) - 1, y(point.dB));
      pen.lineTo(x((point.at - zero) / unit), y(point.dB));
    });
    pen.stroke();
  });
  legend(pen, [...cells.values()].slice(-MAX_CELLS).map(entryOf), x(across.from), x(across.to), y(up.to));
}

export function drawPlots() {
  if (!currentStatus() && model.link !== "connecting") forgetPlots();
  drawSpectrum();
  drawConstellation();
  drawSNR();
  drawTimeline();
}
