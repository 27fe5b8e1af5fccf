// Cells of either technology: which are the same, and what they are called.

/** @import {CellName} from "./types.js" */

const TOLERANCE_HZ = 300_000; // cellid.ToleranceHz
const MAX_KNOWN = 1024;

/** @param {CellName} cell */
export const isLTE = (cell) => cell.rat === "lte" || cell.type?.startsWith("lte_") === true;

/**
 * NR's SSB, or the centre of an LTE carrier.
 * @param {CellName} cell
 */
export const frequencyOf = (cell) => cell.ssb_hz ?? cell.centre_hz ?? 0;

/**
 * The rule of Go's cellid.Same for cells without SIB1's identity. That is enough
 * for the present: two cells with one PCI and frequency are never tracked at once.
 * @param {CellName} a
 * @param {CellName} b
 */
const same = (a, b) => a.pci === b.pci && isLTE(a) === isLTE(b) && Math.abs(frequencyOf(a) - frequencyOf(b)) <= TOLERANCE_HZ;

/** @type {(CellName & {key: string})[]} */
const known = [];
let keysGiven = 0;
/** @type {WeakMap<CellName, string>} spares the plots a search for each of their marks */
const keys = new WeakMap();

/**
 * A key that all events of one cell share.
 * @param {CellName} cell
 */
export function cellKey(cell) {
  const key = keys.get(cell);
  if (key) return key;
  let found = known.find((other) => same(other, cell));
  if (!found) {
    found = { rat: isLTE(cell) ? "lte" : undefined, pci: cell.pci, ssb_hz: frequencyOf(cell), key: String(keysGiven++) };
    if (known.push(found) > MAX_KNOWN) known.shift();
  }
  keys.set(cell, found.key);
  return found.key;
}

/** @param {CellName} cell */
export const cellName = (cell) => `${isLTE(cell) ? "LTE" : "NR"} cell ${cell.pci}`;

/**
 * @param {boolean} lte
 * @param {number[] | null | undefined} bands
 */
export const bandNames = (lte, bands) => bands?.map((band) => `${lte ? "b" : "n"}${band}`).join(", ");
