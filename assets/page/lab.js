// The lab's tables: each cell's SIB1, and the findings.

/** @import {Finding, SIB1} from "./types.js" */
import { paced, request } from "./connection.js";
import { byId, element, facts, fill, muted } from "./dom.js";
import { clock, counted, dotted, hex, megahertz, sentence, visible } from "./format.js";
import { model } from "./model.js";
import { operatorNames } from "./operators.js";

const MAX_SIB1S = 8;

/** @type {Record<string, string>} */
const LEVEL_TONES = { error: "bad", warning: "warn" };

/** @param {SIB1} sib1 */
function decoded(sib1) {
  /** @type {[string, string][]} */
  const schedule = (sib1.si ?? []).map((message, i) => [`SI message ${i + 1}`,
    `${(message.sibs ?? []).map((sib) => `SIB${sib}`).join(", ")} every ${10 * message.period_frames} ms${message.broadcasting ? "" : ", on request"}`]);
  return [
    element("h3", {}, dotted(`Cell ${sib1.pci}`, sib1.ssb_hz !== undefined && megahertz(sib1.ssb_hz))),
    facts([
      ["Networks", operatorNames(sib1.plmns)],
      ["Tracking area", sib1.tac === null ? "none" : String(sib1.tac)],
      ["Cell identity", hex(sib1.nci, 9)],
      ["Bands", sib1.bands?.map((band) => `n${band}`).join(", ")],
      ["Barred", sib1.barred ? "yes" : "no"],
      ["SI window", sib1.si_window_slots ? counted(sib1.si_window_slots, "slot") : "no SI is scheduled"],
      ...schedule,
    ]),
    element("pre", { class: "bytes" }, sib1.hex),
  ];
}

export function showSIB1s() {
  const latest = [...model.sib1s.values()].slice(-MAX_SIB1S).reverse();
  fill(byId("sib1s"), ...latest.flatMap(decoded), latest.length === 0 && muted("None has been read."));
}

/** @param {Finding} finding */
const findingRow = (finding) => element("li", {},
  element("p", { class: "spread" },
    element("span", {}, visible(sentence(finding.message))),
    element("span", { class: "state", "data-tone": LEVEL_TONES[finding.level] ?? "wait" }, finding.level)),
  finding.fix && element("p", {}, element("strong", {}, "To mend it: "), finding.fix),
  muted(dotted(finding.code, finding.clause, finding.pci !== undefined && `cell ${finding.pci}`, clock(finding.last),
    finding.count > 1 && `${finding.count} times`)));

export const refreshFindings = paced(async () => {
  const found = await /** @type {ReturnType<typeof request<Finding[]>>} */ (request("api/findings")).catch(() => undefined);
  const rows = (found?.body ?? []).map(findingRow);
  fill(byId("findings"), ...rows, rows.length === 0 && element("li", { class: "muted" }, found ? "None." : "Not known."));
});
