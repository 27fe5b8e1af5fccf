// The lab's findings: what is wrong now at the top, and those of earlier runs and other cells apart.

/** @import {Finding} from "./types.js" */
import { cellName } from "./cells.js";
import { paced, request } from "./connection.js";
import { byId, element, fill, muted, setText } from "./dom.js";
import { ago, clock, dotted, fixed, sentence, visible } from "./format.js";
import { shownStatus } from "./health.js";
import { isOver, model } from "./model.js";

/** More would push the plots out of sight. */
const MAX_AT_TOP = 4;

/** @type {Record<string, string>} */
const LEVEL_TONES = { error: "bad", warning: "warn" };

/** @param {Finding} finding */
const gravity = (finding) => (finding.before_loss ? 0 : 1 + ["warning", "error"].indexOf(finding.level));

/** @param {Finding} finding */
const identity = (finding) => JSON.stringify([finding.code, finding.rat, finding.pci, finding.message]);

/** @param {Finding} finding */
function when({ t, time, last, radio }) {
  if (last ?? time) return clock(last ?? time ?? "");
  const status = radio ? model.radios.get(radio)?.status : model.status;
  return isOver() ? `at ${fixed(t, 1)} s` : status && ago(1000 * (status.t - t));
}

/** @param {Finding} finding */
const row = (finding) => element("li", {},
  element("p", { class: "spread" },
    element("span", {}, visible(sentence(finding.message))),
    element("span", { class: "state", "data-tone": (!finding.last && !finding.before_loss && LEVEL_TONES[finding.level]) || "wait" }, finding.level)),
  finding.before_loss && element("p", {}, "The cell has been lost and found again since, so this may be mended."),
  finding.fix && element("p", {}, element("strong", {}, "To mend it: "), finding.fix),
  muted(dotted(finding.code, finding.clause, finding.pci !== undefined && cellName({ rat: finding.rat, pci: finding.pci }),
    when(finding), finding.radio, (finding.count ?? 0) > 1 && `${finding.count} times`)));

/** @param {string} path */
const findingsAt = (path) => /** @type {ReturnType<typeof request<Finding[]>>} */ (request(path)).then(({ body }) => body, () => undefined);

export const refreshFindings = paced(async () => {
  // In this order, a finding that comes in between does not pass for an earlier one.
  const stored = await findingsAt("api/findings");
  const standing = await findingsAt("api/lab/findings");
  if (!standing && isOver()) return; // pwsrx has gone, and what is shown is the last word
  setText(byId("faults-title"), model.state?.viewing ? "What is wrong" : "What is wrong now");
  const ranked = (standing ?? []).toSorted((a, b) => gravity(b) - gravity(a));
  const faults = ranked.filter(gravity).slice(0, MAX_AT_TOP);
  const rest = ranked.slice(faults.length);
  byId("faults-panel").hidden = faults.length === 0;
  byId("faults-panel").dataset.tone = LEVEL_TONES[faults[0]?.level];
  fill(byId("faults"), ...faults.map(row));

  const status = shownStatus();
  const none = !status || status.stage === "listening" ? "None." : "None, but no cell is listened to.";
  setText(byId("findings-title"), faults.length > 0 ? "Other findings" : "Findings");
  fill(byId("findings"), ...rest.map(row), rest.length === 0 && element("li", { class: "muted" }, standing ? none : "Not known."));

  const current = new Set(ranked.map(identity));
  const earlier = (stored ?? []).filter((finding) => !current.has(identity(finding)));
  const [summary, list] = byId("earlier").children;
  byId("earlier").hidden = earlier.length === 0;
  setText(summary, `Earlier, or of cells that are not heard now (${earlier.length})`);
  fill(list, ...earlier.map(row));
});
