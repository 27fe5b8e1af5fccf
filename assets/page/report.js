// The report: who sent each warning, and who did not. The server makes it, and this shows
// the body of the very page that can be downloaded.

import { fetchOrFail, paced } from "./connection.js";
import { all, byId, fieldOf, fill, setText } from "./dom.js";
import { DAY } from "./format.js";
import { model } from "./model.js";

const form = byId("report-choice");

/** The fields, and what each is unless the address says otherwise. */
const defaults = () => ({ since: "", until: "", origin: model.state?.origin ?? "air", positions: "false" });

/** Shows what the address names. */
export function openReport() {
  const values = new URLSearchParams(location.hash.split("?")[1]);
  for (const [name, standard] of Object.entries(defaults())) {
    const field = fieldOf(form, name);
    field.value = values.get(name) ?? standard;
    field.value ||= standard; // it was none of the choices
  }
  refreshReport();
}

/** The form as parameters. Its dates are whole days in UTC, as the report's times are. */
function choice() {
  const parameters = new URLSearchParams({ origin: fieldOf(form, "origin").value, positions: fieldOf(form, "positions").value });
  for (const [name, later] of /** @type {const} */ ([["since", 0], ["until", DAY - 1]])) {
    const day = fieldOf(form, name).valueAsNumber;
    if (!Number.isNaN(day)) parameters.set(name, new Date(day + later).toISOString());
  }
  return parameters;
}

/**
 * @param {string} problem
 * @param {Element[]} parts
 */
function show(problem, parts = []) {
  setText(byId("report-problem"), problem);
  byId("report-downloads").hidden = problem !== "";
  fill(byId("report"), ...parts);
}

export const refreshReport = paced(async () => {
  if (fieldOf(form, "since").valueAsNumber > fieldOf(form, "until").valueAsNumber) return show("From is after To, so nothing can match.");
  const parameters = choice();
  for (const link of all("#report-downloads a")) link.setAttribute("href", `api/report?format=${link.dataset.format}&${parameters}`);
  const page = await fetchOrFail(`api/report?format=html&${parameters}`).then((response) => response.text()).catch(() => undefined);
  if (page === undefined) {
    const shown = [...byId("report").children];
    return show(`The report cannot be fetched now.${shown.length > 0 ? " This is the last that could." : ""}`, shown);
  }
  // The head is left out, since the page's policy would refuse its style sheet.
  const { body } = new DOMParser().parseFromString(page.slice(page.indexOf("<main")), "text/html");
  show("", [...body.children[0].children]);
});

form.addEventListener("input", () => {
  const changed = Object.entries(defaults()).flatMap(([name, standard]) => (fieldOf(form, name).value === standard ? [] : [[name, fieldOf(form, name).value]]));
  history.replaceState(null, "", `#report${changed.length > 0 ? `?${new URLSearchParams(changed)}` : ""}`);
  refreshReport();
});
