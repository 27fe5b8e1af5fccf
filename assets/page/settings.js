// Choices that this browser remembers, and the switch between light and dark.

import { byId } from "./dom.js";

/** @param {string} name */
export function recall(name) {
  try {
    return localStorage.getItem(`pwsrx.${name}`);
  } catch {
    return null; // storage is blocked
  }
}

/**
 * @param {string} name
 * @param {string} value
 */
export function remember(name, value) {
  try {
    localStorage.setItem(`pwsrx.${name}`, value);
  } catch {
    // The choice holds until the page is closed.
  }
}

const systemDark = matchMedia("(prefers-color-scheme: dark)");
const systemTheme = () => (systemDark.matches ? "dark" : "light");
let theme = recall("theme") ?? "";

function showTheme() {
  document.documentElement.dataset.theme = theme;
  byId("dark").ariaPressed = String((theme || systemTheme()) === "dark");
}

byId("dark").addEventListener("click", () => {
  const other = (theme || systemTheme()) === "dark" ? "light" : "dark";
  theme = other === systemTheme() ? "" : other; // back in step, it follows the system again
  remember("theme", theme);
  showTheme();
});
systemDark.addEventListener("change", showTheme);
showTheme();
