// Ties the stream to the model, and the model to the views.

/** @import {Alert, DeafSpan, Message, State, Station} from "./types.js" */
import { countFresh, groups, showAlerts } from "./alerts.js";
import { announce, watchDeafness } from "./announce.js";
import { SignedOut, Stream, paced, request } from "./connection.js";
import { all, byId, setText } from "./dom.js";
import { offerMap, refreshDrive } from "./drive.js";
import { MINUTE, dotted } from "./format.js";
import { judge, showHealth } from "./health.js";
import { refreshFindings } from "./findings.js";
import { openHistory, refreshHistory, showHistoryCards } from "./history.js";
import { showSIB1s } from "./lab.js";
import { ALERT_LIFE_MS, alertKey, isOver, model, now, origins, prune, take, takeAlerts, takeState } from "./model.js";
import { loadOperators } from "./operators.js";
import { drawPlots, fetchWholeSignal, forgetPlots, offerRadios, takePlot } from "./plots.js";
import { showCells, showCoverage, showRadios } from "./reception.js";
import { openReport, refreshReport } from "./report.js";
import { showStations, showTroubled } from "./stations.js";
import { offerWholeSignal, refreshTimeline } from "./timeline.js";

const ALERTS_FETCHED = 200;
const SPANS_FETCHED = 1000;
const REDATING_MS = 6000; // the server looks at its clock every 5 s
const PLOT_PERIOD_MS = 100;
const TIMELINE_PERIOD_MS = 250;
const POLL_PERIOD_MS = 10_000;

let view = "alerts";
/** Counts connections, so that a late answer from an old one is ignored. */
let epoch = 0;
/** @type {Message[] | undefined} what has come since the connection opened, until the page has caught up */
let backlog;
let everCaughtUp = false;
let renderDue = false;
let plotsDue = false;

const stream = new Stream({ opened: catchUp, message: receive, lost: lose });

/** @param {Message} message */
function receive(message) {
  takePlot(message);
  if (["spectrum", "constellation"].includes(message.type)) return plotSoon();
  const [stage, stations, clockOffset] = [model.status?.stage, JSON.stringify(model.health?.stations), model.clockOffset];
  backlog?.push(message);
  take(message);
  if (message.type === "alert") announce(/** @type {Alert} */ (model.alerts.get(alertKey(message))));
  if (["alert", "heard", "broadcast"].includes(message.type)) refreshAlerts();
  if (["summary", "heartbeat"].includes(message.type) && model.state?.viewing && !model.ended) awaitEnd();
  if (message.type === "status" && message.position) byId("map-link").hidden = false;
  // When the server's clock is set, it dates its alerts anew.
  if (Math.abs(model.clockOffset - clockOffset) > MINUTE) setTimeout(refreshAlerts, REDATING_MS);
  // A finding also ends, as when its cell is lost, and no event says so.
  if (["finding", "status"].includes(message.type) && view === "lab" && !document.hidden) refreshFindings();
  // The history notes a change of stage a moment after the stream tells of it.
  if (model.status?.stage !== stage) setTimeout(refreshCoverage, 1500);
  if (JSON.stringify(model.health?.stations) !== stations) refreshCoverage();
  renderSoon();
}

async function catchUp() {
  const mine = ++epoch;
  backlog = [];
  try {
    const [{ body }] = await Promise.all([/** @type {ReturnType<typeof request<State>>} */ (request("api/state")), loadOperators().catch(console.warn)]);
    if (mine !== epoch) return;
    // A new release has new scripts.
    if (model.state && body.version !== model.state.version) location.reload();
    takeState(body);
    backlog.forEach(take);
    backlog = undefined;
    await Promise.all([fetchAlerts(), fetchCoverage(), offerMap()]);
    if (mine !== epoch) return;
    model.link = "live";
    everCaughtUp = true;
    setText(byId("station-name"), body.name || (body.hub ? "hub" : ""));
    setText(byId("version"), body.version && `pwsrx ${body.version}`);
    for (const part of all("[data-only]")) part.hidden = (part.dataset.only === "hub") !== body.hub;
    byId("report-link").hidden = !body.export; // a program that serves no export has no history to report on
    offerWholeSignal();
    route();
  } catch (error) {
    console.warn(error);
    if (mine === epoch) stream.drop();
  }
}

/** Under "view", catches up once more when the last file is over. */
const awaitEnd = paced(async () => {
  const { body } = await /** @type {ReturnType<typeof request<State>>} */ (request("api/state"));
  if (body.ended && !model.ended) await catchUp();
});

/** @param {number} lastHeard */
function lose(lastHeard) {
  const mine = ++epoch;
  backlog = undefined;
  if (model.link === "live" || model.link === "connecting") Object.assign(model, { link: "lost", lostAt: lastHeard });
  render();
  // A browser does not say why a WebSocket was refused; a request does.
  request("api/state").catch((error) => {
    if (!(error instanceof SignedOut) || mine !== epoch) return;
    model.link = "signed-out";
    render();
  });
}

async function fetchAlerts() {
  const since = model.state?.viewing ? "" : new Date(now() - ALERT_LIFE_MS).toISOString();
  /** @param {string} query */
  const page = (query) => /** @type {ReturnType<typeof request<Alert[]>>} */ (request(`api/alerts?heard_since=${since}&limit=${ALERTS_FETCHED}&${query}`));
  const answers = await Promise.all(origins().map(async (origin) => {
    const newest = await page(`origin=${origin}`);
    return newest.next ? [newest, await page(`origin=${origin}&flood=skip`)] : [newest];
  })).then((pages) => pages.flat());
  model.overflow = answers.some((answer) => answer.next);
  model.historyUnreadable = answers.some((answer) => answer.partial);
  const missed = answers.flatMap((answer) => takeAlerts(answer.body));
  // On a live link the stream itself announces each alert.
  if (everCaughtUp && model.link !== "live") missed.reverse().forEach(announce);
  renderSoon();
}

async function fetchCoverage() {
  if (model.state?.hub) {
    model.stations = (await /** @type {ReturnType<typeof request<Station[]>>} */ (request("api/stations"))).body;
  } else {
    const spans = /** @type {ReturnType<typeof request<DeafSpan[]>>} */ (request(`api/deaf?limit=${SPANS_FETCHED}`));
    // A history that cannot be written has missed spans too.
    model.deafSpans = await spans.then(({ body }) => (model.health?.history_problem ? undefined : body), () => undefined);
  }
  renderSoon();
}

const refreshCoverage = paced(fetchCoverage);
const refreshAlerts = paced(async () => {
  if (view === "history") refreshHistory();
  refreshSlowViews();
  await fetchAlerts().catch(() => stream.drop()); // which tries again, and says so until it works
});

function refreshSlowViews() {
  if (document.hidden) return;
  if (view === "report") refreshReport();
  if (view === "map") refreshDrive();
}

/** Fetches what changes with no event to say so. */
function poll() {
  if (model.link !== "live" || document.hidden || isOver()) return;
  refreshCoverage();
  // A hub learns of broadcasts from its stations' alerts, and a history writes them only now and then.
  if (model.state?.hub || [...model.alerts.values()].some((alert) => alert.sightings.some(({ state }) => state === "on_air"))) refreshAlerts();
  else refreshSlowViews();
  offerMap();
}

function renderSoon() {
  if (renderDue) return;
  renderDue = true;
  setTimeout(() => {
    renderDue = false;
    render();
  });
}

function plotSoon() {
  if (plotsDue) return;
  plotsDue = true;
  setTimeout(() => {
    plotsDue = false;
    if (view === "lab" && !document.hidden) drawPlots();
  }, PLOT_PERIOD_MS);
}

function render() {
  prune();
  const verdict = judge();
  const cards = groups();
  const fresh = countFresh(cards);
  showHealth(verdict);
  if (!model.state?.viewing) watchDeafness(verdict);
  offerRadios();
  document.title = `${fresh > 0 ? `(${fresh}) ` : ""}${dotted(verdict.headline, "pwsrx")}`;
  setText(byId("alert-count"), String(fresh));
  byId("alert-count").hidden = fresh === 0;
  if (view === "alerts") {
    showAlerts(verdict, cards);
    if (model.state?.hub) {
      showTroubled();
    } else {
      showRadios();
      showCells();
      showCoverage();
    }
  } else if (view === "history") {
    showHistoryCards();
  } else if (view === "stations") {
    showStations();
  } else if (view === "lab") {
    showSIB1s();
    plotSoon();
  }
}

/** Shows the view that the address names. */
function route() {
  const links = all(".top nav a");
  const chosen = links.find((link) => !link.hidden && link.getAttribute("href") === location.hash.split("?")[0]) ?? links[0];
  for (const link of links) {
    const name = String(link.getAttribute("href")).slice(1);
    link.ariaCurrent = link === chosen ? "page" : null;
    byId(`view-${name}`).hidden = link !== chosen;
    if (link === chosen) view = name;
  }
  const labInSight = view === "lab" && !document.hidden;
  stream.setLab(labInSight);
  if (labInSight) refreshFindings();
  else forgetPlots();
  if (labInSight) fetchWholeSignal().then(plotSoon, console.warn);
  if (view === "history" && model.state) openHistory();
  if (view === "report" && model.state) openReport();
  if (view === "map" && model.state) refreshDrive();
  render();
}

// Other tabs still have their streams, and are told to give them up.
const signOuts = new BroadcastChannel("sign-out");
signOuts.onmessage = () => stream.drop();
byId("sign-out").addEventListener("click", async () => {
  const done = await fetch("logout", { method: "POST" }).then((response) => response.ok, () => false);
  if (!done) return setText(byId("switch-problem"), "You are still signed in: the server cannot be reached.");
  signOuts.postMessage("");
  location.assign(`login${location.hash}`);
});

addEventListener("hashchange", route);
addEventListener("resize", plotSoon);
document.addEventListener("visibilitychange", route);
setInterval(render, 1000);
setInterval(() => view === "lab" && !document.hidden && refreshTimeline(), TIMELINE_PERIOD_MS);
setInterval(poll, POLL_PERIOD_MS);
route();
