// Tells someone who is not looking of a new alert: through a screen reader
// always, and by a notification and a sound on request.

/** @import {Verdict} from "./health.js" */
/** @import {Alert} from "./types.js" */
import { title, wording } from "./card.js";
import { byId, element, setText } from "./dom.js";
import { alertKey } from "./model.js";
import { recall, remember } from "./settings.js";
import { CHIME, hush, play, tuneFor, wake } from "./sound.js";

// Beyond this many in a minute, notifications replace one another.
const MAX_A_MINUTE = 10;
const DEAFNESS_MS = 60_000;

let notifying = recall("notify") === "on" && globalThis.Notification?.permission === "granted";
let sounding = recall("sound") === "on";
let speakerReady = false;
let refusal = "";
/** @type {number[]} */
let lately = [];
let lastListening = performance.now();
let deafnessTold = false;

function showSwitches() {
  byId("notify").ariaPressed = String(notifying);
  byId("sound").ariaPressed = String(sounding);
  const muted = sounding && !speakerReady ? "Sound is on, but the browser keeps it silent until you click or press a key on this page." : "";
  setText(byId("switch-problem"), refusal || muted);
}

function wakeSpeaker() {
  if (!sounding) return;
  wake((ready) => {
    speakerReady = ready;
    showSwitches();
  });
}

/** Asks for leave to notify, and returns why that is not to be had, or "". */
async function askLeave() {
  if (!isSecureContext) return "Browsers allow notifications only over HTTPS or from localhost. Sound works here.";
  if (!globalThis.Notification) return "This browser does not let a page show notifications. Sound works here.";
  return (await Notification.requestPermission()) === "granted" ? "" : "Notifications are blocked. Allow them in the browser's settings for this site.";
}

/**
 * @param {string} heading
 * @param {NotificationOptions} options
 */
async function notify(heading, options) {
  try {
    new Notification(heading, options).onclick = () => window.focus();
  } catch {
    // On Android only a service worker may show one.
    const registration = await navigator.serviceWorker.register(new URL("worker.js", import.meta.url));
    const worker = registration.installing ?? registration.waiting;
    if (worker && !registration.active) await new Promise((resolve) => { worker.onstatechange = () => registration.active && resolve(undefined); });
    await registration.showNotification(heading, options);
  }
}

/** @param {Alert} alert */
export function announce(alert) {
  const source = { air: "", replay: "REPLAY: ", sim: "SIMULATED: " }[alert.origin];
  const heading = `${source}${alert.test ? "TEST: " : ""}${title(alert)}`;
  lately = [...lately.filter((at) => performance.now() - at < 60_000).slice(-MAX_A_MINUTE), performance.now()];

  const announcer = byId("announcer");
  announcer.append(element("p", {}, `${heading}. `, element("span", { lang: alert.language }, wording(alert))));
  if (announcer.childElementCount > MAX_A_MINUTE) announcer.firstElementChild?.remove();

  if (sounding) play(tuneFor(alert));
  if (notifying) {
    const tag = lately.length > MAX_A_MINUTE ? "many" : alertKey(alert);
    notify(heading, { body: wording(alert), tag, dir: "auto", requireInteraction: tuneFor(alert) !== CHIME }).catch(console.warn);
  }
}

/**
 * Someone who waits for notifications is told, once, when none can come.
 * @param {Verdict} verdict
 */
export function watchDeafness(verdict) {
  if (verdict.listening) {
    lastListening = performance.now();
    deafnessTold = false;
  } else if (notifying && !deafnessTold && performance.now() - lastListening > DEAFNESS_MS) {
    deafnessTold = true;
    notify(`pwsrx: ${verdict.headline}`, { body: verdict.detail, tag: "deaf" }).catch(console.warn);
  }
}

byId("notify").addEventListener("click", async () => {
  refusal = notifying ? "" : await askLeave();
  notifying = !notifying && !refusal;
  remember("notify", notifying ? "on" : "off");
  showSwitches();
});
byId("sound").addEventListener("click", () => {
  sounding = !sounding;
  refusal = "";
  remember("sound", sounding ? "on" : "off");
  wakeSpeaker();
  if (sounding) play(CHIME);
  else hush();
  showSwitches();
});
addEventListener("click", wakeSpeaker);
addEventListener("keydown", (event) => (event.key === "Escape" ? hush() : wakeSpeaker()));
wakeSpeaker();
showSwitches();
