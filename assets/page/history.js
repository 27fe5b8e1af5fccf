// The history: search, pages and export.

/** @import {Alert} from "./types.js" */
import { Card, marks, title, wording } from "./card.js";
import { paced, request } from "./connection.js";
import { all, arrange, byId, element, setText } from "./dom.js";
import { counted, dateAndTime, direction, dotted } from "./format.js";
import { alertKey, model } from "./model.js";

const PAGE_SIZE = 25;

const form = /** @type {HTMLFormElement} */ (byId("search"));
const originField = /** @type {HTMLSelectElement} */ (form.elements.namedItem("origin"));
let originChosen = false;

/** @type {string[]} the cursor of each page after the first, up to the one shown */
let cursors = [];
/** @type {string | undefined} */
let olderCursor;
/** @type {Map<string, {row: HTMLElement, card: Card}>} */
let rows = new Map();

/** The form as parameters. Its dates are whole days in this browser's time zone. */
function filters() {
  if (!originChosen) originField.value = model.state?.origin ?? "air";
  const fields = new FormData(form);
  const parameters = new URLSearchParams({ origin: originField.value });
  if (fields.get("q")) parameters.set("q", String(fields.get("q")));
  for (const [name, daysLater] of /** @type {const} */ ([["since", 0], ["until", 1]])) {
    const day = new Date(`${fields.get(name)}T00:00`);
    day.setDate(day.getDate() + daysLater);
    if (!Number.isNaN(day.getTime())) parameters.set(name, day.toISOString());
  }
  return parameters;
}

/** @param {Alert} alert */
function makeRow(alert) {
  const card = new Card();
  const row = element("details", { class: "result", "data-severity": alert.severity },
    element("summary", {},
      element("time", { datetime: alert.first_heard }, dateAndTime(alert.first_heard)),
      element("strong", {}, title(alert)),
      marks(alert),
      element("span", { class: "excerpt", dir: direction(alert.text) }, wording(alert))),
    card.element);
  return { row, card };
}

/** @param {Alert[]} alerts */
function showRows(alerts) {
  const old = rows;
  rows = new Map(alerts.map((alert) => {
    const key = `${alertKey(alert)}/${alert.seq}/${alert.replaced_by}`;
    const entry = old.get(key) ?? makeRow(alert);
    old.delete(key);
    entry.card.show([alert]);
    return [key, entry];
  }));
  for (const { card } of old.values()) card.remove();
  arrange(byId("results"), [...rows.values()].map(({ row }) => row));
}

export const refreshHistory = paced(async () => {
  const parameters = filters();
  byId("exports").hidden = !model.state?.export;
  for (const link of all("#exports a")) link.setAttribute("href", `api/export?format=${link.dataset.format}&${parameters}`);
  parameters.set("limit", String(PAGE_SIZE));
  parameters.set("before", cursors.at(-1) ?? "");
  try {
    const { body, next, partial } = await /** @type {ReturnType<typeof request<Alert[]>>} */ (request(`api/alerts?${parameters}`));
    olderCursor = next;
    showRows(body);
    setText(byId("found"), dotted(body.length > 0 ? counted(body.length, "alert") : "Nothing stored matches",
      (next !== undefined || cursors.length > 0) && `page ${cursors.length + 1}`, partial && "only since pwsrx started"));
  } catch {
    olderCursor = undefined;
    showRows([]);
    setText(byId("found"), "The history cannot be reached.");
  }
  // Unlike "disabled", this keeps the keyboard's focus on the button.
  byId("newer").ariaDisabled = String(cursors.length === 0);
  byId("older").ariaDisabled = String(!olderCursor);
});

form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", (event) => {
  originChosen ||= event.target === originField;
  cursors = [];
  olderCursor = undefined;
  refreshHistory();
});
byId("older").addEventListener("click", () => {
  if (!olderCursor) return;
  cursors.push(olderCursor);
  olderCursor = undefined;
  refreshHistory();
  form.scrollIntoView();
});
byId("newer").addEventListener("click", () => {
  if (!cursors.pop()) return;
  refreshHistory();
  form.scrollIntoView();
});
