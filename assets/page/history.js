// The history: search, pages and export.

/** @import {Alert} from "./types.js" */
import { Card, marks, title, wording } from "./card.js";
import { paced, request } from "./connection.js";
import { all, arrange, byId, element, fieldOf, setText } from "./dom.js";
import { counted, dateAndTime, direction, dotted } from "./format.js";
import { alertKey, model } from "./model.js";

const PAGE_SIZE = 25;
const FIELDS = ["q", "since", "until"];

const form = /** @type {HTMLFormElement} */ (byId("search"));
const originField = /** @type {HTMLSelectElement} */ (form.elements.namedItem("origin"));
let originChosen = false;

/** @type {string[]} the cursor of each page after the first, up to the one shown */
let cursors = [];
/** @type {string | undefined} */
let olderCursor;
/** @type {Map<string, {row: HTMLElement, card: Card, alert: Alert}>} */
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

/** Brings up to date what a card says of the present. */
export function showHistoryCards() {
  for (const { card, alert } of rows.values()) card.show([alert]);
}

/** @param {Alert[]} alerts */
function showRows(alerts) {
  const old = rows;
  rows = new Map(alerts.map((alert) => {
    const key = `${alertKey(alert)}/${alert.seq}/${alert.replaced_by}`;
    const entry = old.get(key) ?? makeRow(alert);
    old.delete(key);
    return [key, { ...entry, alert }];
  }));
  showHistoryCards();
  for (const { card } of old.values()) card.remove();
  arrange(byId("results"), [...rows.values()].map(({ row }) => row));
}

/** @param {string} name */
const field = (name) => fieldOf(form, name);

/** Keeps the filter and the page in the address, for a reload or a link. */
function writeAddress() {
  if (!location.hash.startsWith("#history")) return;
  const values = [...FIELDS.map((name) => [name, field(name).value]), ["origin", originChosen ? originField.value : ""], ["before", cursors.join("-")]];
  const query = String(new URLSearchParams(values.filter(([, value]) => value)));
  const hash = `#history${query && `?${query}`}`;
  if (hash !== location.hash) history.replaceState(null, "", hash);
}

/** Shows what the address names. */
export function openHistory() {
  const values = new URLSearchParams(location.hash.split("?").slice(1).join("?"));
  for (const name of FIELDS) field(name).value = values.get(name) ?? "";
  originField.value = values.get("origin") ?? "";
  originChosen = originField.value !== "";
  cursors = values.get("before")?.match(/\d+/g) ?? [];
  writeAddress();
  refreshHistory();
}

/**
 * @param {string} found
 * @param {Alert[]} [alerts]
 * @param {string} [next]
 * @param {number} [total]
 */
function showPage(found, alerts = [], next = undefined, total = undefined) {
  olderCursor = next;
  showRows(alerts);
  setText(byId("found"), found);
  byId("exports").hidden = !model.state?.export || alerts.length === 0;
  byId("pages").hidden = !next && cursors.length === 0;
  const page = cursors.length + 1;
  setText(byId("page-number"), `Page ${page}${total ? ` of ${next ? Math.max(page + 1, Math.ceil(total / PAGE_SIZE)) : page}` : ""}`);
  // Unlike "disabled", this keeps the keyboard's focus on the button.
  byId("newer").ariaDisabled = String(cursors.length === 0);
  byId("older").ariaDisabled = String(!next);
}

export const refreshHistory = paced(async () => {
  const backwards = field("until").value !== "" && field("since").value > field("until").value;
  field("since").ariaInvalid = field("until").ariaInvalid = String(backwards);
  if (backwards) return showPage("From is after To, so nothing can match.");
  const parameters = filters();
  for (const link of all("#exports a")) link.setAttribute("href", `api/export?format=${link.dataset.format}&${parameters}`);
  const asked = location.hash;
  const path = `api/alerts?${parameters}&total&limit=${PAGE_SIZE}&before=${cursors.at(-1) ?? ""}`;
  const answer = await /** @type {ReturnType<typeof request<Alert[]>>} */ (request(path)).catch(() => undefined);
  if (asked !== location.hash) return; // its cursor would be that of another page
  if (!answer) return showPage("The history cannot be reached.");
  const { body, next, total, partial } = answer;
  const unsaved = body.filter((alert) => alert.seq === 0).length;
  const count = total === undefined ? body.length : total + unsaved;
  const paged = next !== undefined || cursors.length > 0;
  showPage(dotted(count > 0 ? counted(count, "alert") : "Nothing stored matches", total === undefined && paged && "on this page",
    partial && "only since pwsrx started"), body, next, total);
});

function turn() {
  olderCursor = undefined;
  writeAddress();
  refreshHistory();
}

form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", (event) => {
  originChosen ||= event.target === originField;
  cursors = [];
  turn();
});
byId("older").addEventListener("click", () => {
  if (!olderCursor) return;
  cursors.push(olderCursor);
  turn();
  form.scrollIntoView();
});
byId("newer").addEventListener("click", () => {
  if (!cursors.pop()) return;
  turn();
  form.scrollIntoView();
});
