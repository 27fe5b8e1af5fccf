// The lab's table of each cell's SIB1.

/** @import {Cell, SIB1} from "./types.js" */
import { bandNames, cellKey, cellName, frequencyOf } from "./cells.js";
import { byId, element, facts, fill, muted } from "./dom.js";
import { counted, dotted, hex, megahertz, visible } from "./format.js";
import { model } from "./model.js";
import { operatorNames } from "./operators.js";

const MAX_SIB1S = 8;
const MAX_INDENT = 16;

/** @param {Cell | undefined} mib */
function carrier(mib) {
  if (mib?.type === "lte_cell") {
    return dotted(mib.earfcn !== undefined && `EARFCN ${mib.earfcn}`, counted(mib.prbs, "PRB"), mib.duplex.toUpperCase(), counted(mib.ports, "port"),
      mib.extended_cp && "extended prefix");
  }
  return mib && dotted(mib.gscn !== undefined && `GSCN ${mib.gscn}`, `${mib.scs_khz} kHz`);
}

/** @param {Cell | undefined} mib */
function restOfMIB(mib) {
  if (mib?.type === "lte_cell") {
    return mib.phich_sixths ? `${mib.phich_extended ? "extended" : "normal"} PHICH of ${mib.phich_sixths}/6` : undefined;
  }
  return mib && dotted(`common spacing ${mib.common_scs_khz} kHz`, `k_SSB ${mib.k_ssb}`, `CORESET#0 row ${mib.coreset0}`, `search space 0 row ${mib.search_space0}`,
    mib.dmrs_type_a_position !== undefined && `DM-RS in symbol ${mib.dmrs_type_a_position}`, mib.intra_freq_reselection && "reselection allowed");
}

/**
 * outline gives a line for each field, indented by its depth.
 * @param {object} fields
 * @returns {string}
 */
function outline(fields, indent = "") {
  const nests = (/** @type {unknown} */ value) => typeof value === "object" && value !== null;
  return Object.entries(fields).map(([key, value]) => {
    const name = indent + (Array.isArray(fields) ? `#${Number(key) + 1}` : key);
    const deep = nests(value) && (!Array.isArray(value) || value.some(nests)) && indent.length < MAX_INDENT;
    return deep ? `${name}\n${outline(value, `${indent}  `)}` : `${name}: ${[value ?? "absent"].flat().join(" ")}\n`;
  }).join("");
}

/** @param {SIB1} sib1 */
function decoded(sib1) {
  const lte = sib1.type === "lte_sib1";
  const window = lte ? sib1.si_window_ms && `${sib1.si_window_ms} ms` : sib1.si_window_slots && counted(sib1.si_window_slots, "slot");
  /** @type {[string, string][]} */
  const schedule = (sib1.si ?? []).map((message, i) => [`SI message ${i + 1}`,
    `${(message.sibs ?? []).map((sib) => `SIB${sib}`).join(", ")} every ${10 * message.period_frames} ms${message.broadcasting ? "" : ", on request"}`]);
  return [
    element("h3", {}, dotted(cellName(sib1), frequencyOf(sib1) !== 0 && megahertz(frequencyOf(sib1)))),
    facts([
      ["Carrier", carrier(model.cells.get(cellKey(sib1)))],
      ["MIB", restOfMIB(model.cells.get(cellKey(sib1)))],
      ["Networks", operatorNames(sib1.plmns)],
      ["Tracking area", sib1.tac === null ? "none" : String(sib1.tac)],
      ["Cell identity", lte ? `ECI ${hex(sib1.eci, 7)}` : `NCI ${hex(sib1.nci, 9)}`],
      ["Bands", bandNames(lte, [...sib1.bands ?? [], ...sib1.other_bands ?? []])],
      ["Barred", sib1.barred ? "yes" : "no"],
      ["SI window", window || "no SI is scheduled"],
      ...schedule,
    ]),
    sib1.full && element("details", {}, element("summary", {}, "All that was read of SIB1"), element("pre", { class: "bytes" }, visible(outline(sib1.full)))),
    element("pre", { class: "bytes" }, sib1.hex),
  ];
}

export function showSIB1s() {
  const latest = [...model.sib1s.values()].slice(-MAX_SIB1S).reverse();
  fill(byId("sib1s"), ...latest.flatMap(decoded), latest.length === 0 && muted("None has been read."));
}
