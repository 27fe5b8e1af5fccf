// Numbers, times and untrusted text, as people read them.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/**
 * @param {number} value
 * @param {number} digits
 */
export const fixed = (value, digits) => value.toFixed(digits).replace(/^-([0.]+)$/, "$1").replace("-", "−");

/** @param {number} hz */
export const megahertz = (hz) => `${fixed(hz / 1e6, 2)} MHz`;

/**
 * @param {number} value
 * @param {number} digits
 */
export const hex = (value, digits) => `0x${value.toString(16).toUpperCase().padStart(digits, "0")}`;

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} ms */
export function duration(ms) {
  const minutes = Math.floor(ms / MINUTE);
  if (minutes < 1) return `${Math.max(0, Math.floor(ms / 1000))} s`;
  if (ms < HOUR) return `${minutes} min`;
  if (ms < 2 * DAY) return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
  return `${Math.floor(ms / DAY)} days`;
}

/** @param {number} ms */
export const ago = (ms) => (ms < MINUTE ? "just now" : `${duration(ms)} ago`);

const timeFormat = new Intl.DateTimeFormat(undefined, { timeStyle: "medium" });
const dateFormat = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });

/** @param {string | number} time */
export const dateAndTime = (time) => dateFormat.format(new Date(time));

/**
 * The time of day, with the date unless that is today.
 * @param {string | number} time
 */
export const clock = (time) =>
  (new Date(time).toDateString() === new Date().toDateString() ? timeFormat : dateFormat).format(new Date(time));

/** @param {(string | false | undefined)[]} parts */
export const dotted = (...parts) => parts.filter(Boolean).join(" · ");

/** @param {string} reason the server's, which has no stop and starts in lower case, or with a name or an address */
export const sentence = (reason) => reason.replace(/^(?!pwsrx)[a-z](?=[a-z]*(?:[ ,]|$))/, (first) => first.toUpperCase()).replace(/[^.!?]$/, "$&.");

const languageNames = new Intl.DisplayNames("en", { type: "language" });

/** @param {string} code */
export const languageName = (code) => (/^[a-z]{2}$/i.test(code) && languageNames.of(code)) || code;

/**
 * The direction of most of a text's letters. dir="auto" looks only at the first,
 * and so misreads an Arabic or Hebrew warning that opens with a Latin word.
 * @param {string} text
 */
export function direction(text) {
  const letters = text.match(/\p{L}/gu) ?? [];
  const leftward = letters.filter((letter) => /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u.test(letter));
  return 2 * leftward.length > letters.length ? "rtl" : "auto";
}

/**
 * Shows control characters, and the overrides that reverse a text, as their code points.
 * @param {string} text
 */
export const visible = (text) => text.replace(/\r\n?/g, "\n").replace(/[\0-\x08\x0b-\x1f\x7f-\x9f\u202d\u202e]/g,
  (control) => `‹U+${hex(control.charCodeAt(0), 4).slice(2)}›`);
