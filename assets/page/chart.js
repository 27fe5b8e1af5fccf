// Axes on a canvas, in the page's colours.

import { byId } from "./dom.js";
import { fixed } from "./format.js";

/** @typedef {{from: number, to: number, unit?: string, ticks?: [number, string][]}} Axis */

const probe = document.body.appendChild(document.createElement("span"));

/**
 * The value that a colour of base.css has in the present theme.
 * @param {string} name
 */
export function colour(name) {
  probe.style.color = `var(--${name})`;
  return getComputedStyle(probe).color;
}

/**
 * About count round values along an axis. The last carries the unit.
 * @param {Axis} axis
 * @param {number} count
 * @returns {[number, string][]}
 */
function roundTicks({ from, to, unit }, count) {
  const rough = (to - from) / count;
  if (!(rough > 0)) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(from / step);
  const length = Math.floor(to / step) - first + 1;
  return Array.from({ length }, (_, i) => {
    const value = (first + i) * step;
    return [value, fixed(value, Math.max(0, -Math.floor(Math.log10(step)))) + (unit && i === length - 1 ? ` ${unit}` : "")];
  });
}

/**
 * Clears a canvas, and returns its context, in CSS pixels.
 * @param {string} id
 * @param {string} description for those who cannot see it
 */
function clear(id, description) {
  const canvas = /** @type {HTMLCanvasElement} */ (byId(id));
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.ariaLabel = description;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `11px ${getComputedStyle(canvas).fontFamily}`;
  pen.textBaseline = "middle";
  pen.fillStyle = colour("muted");
  return { pen, width, height };
}

/**
 * @param {string} id
 * @param {string} text
 */
export function placeholder(id, text) {
  const { pen, width, height } = clear(id, text);
  pen.textAlign = "center";
  pen.fillText(text, width / 2, height / 2);
}

/**
 * Draws the grid, and returns a pen that is clipped to it and the two scales.
 * @param {string} id
 * @param {string} description
 * @param {Axis} across
 * @param {Axis} up
 * @param {{left?: number, square?: boolean}} layout
 */
export function chart(id, description, across, up, { left = 40, square = false } = {}) {
  const { pen, width, height } = clear(id, description);
  const top = 8;
  const side = square ? Math.min(width - left - 8, height - top - 22) : 0;
  const right = square ? left + side : width - 8;
  const bottom = square ? top + side : height - 22;
  /** @param {number} value */
  const x = (value) => left + (right - left) * (value - across.from) / (across.to - across.from);
  /** @param {number} value */
  const y = (value) => bottom - (bottom - top) * (value - up.from) / (up.to - up.from);

  pen.strokeStyle = colour("line");
  pen.textAlign = "right";
  for (const [value, label] of up.ticks ?? roundTicks(up, 4)) {
    pen.fillText(label, left - 6, y(value));
    pen.moveTo(left, Math.round(y(value)) + 0.5);
    pen.lineTo(right, Math.round(y(value)) + 0.5);
  }
  pen.textAlign = "center";
  for (const [value, label] of across.ticks ?? roundTicks(across, (right - left) / 70)) {
    pen.fillText(label, Math.min(x(value), width - pen.measureText(label).width / 2), bottom + 13);
    pen.moveTo(Math.round(x(value)) + 0.5, top);
    pen.lineTo(Math.round(x(value)) + 0.5, bottom);
  }
  pen.stroke();
  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  pen.clip();
  pen.beginPath();
  return { pen, x, y };
}

/**
 * Writes names in their colours along the top of a plot, in as many rows as they need.
 * @param {CanvasRenderingContext2D} pen
 * @param {{name: string, colour: string}[]} entries
 * @param {number} left
 * @param {number} right
 * @param {number} top
 */
export function legend(pen, entries, left, right, top) {
  let [x, y] = [left + 4, top + 9];
  pen.textAlign = "left";
  for (const entry of entries) {
    const { width } = pen.measureText(entry.name);
    if (x + width > right && x > left + 4) [x, y] = [left + 4, y + 13];
    pen.fillStyle = colour(entry.colour);
    pen.fillText(entry.name, x, y);
    x += width + 12;
  }
}
