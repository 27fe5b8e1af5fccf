// What was heard reaches the document through this file, as text nodes, and is never
// parsed as markup. Only report.js takes markup, which the server's template has escaped.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | undefined>} attributes
 * @param {Child[]} children
 */
export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, value);
  }
  made.append(...present(children));
  return made;
}

/** @param {Child[]} children */
const present = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} selector */
export const all = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);

/**
 * @param {HTMLElement} form
 * @param {string} name
 */
export const fieldOf = (form, name) => /** @type {HTMLInputElement} */ (/** @type {HTMLFormElement} */ (form).elements.namedItem(name));

/**
 * Sets a text only if it differs, so that a screen reader does not repeat it.
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/**
 * Gives parent these children, keeping each old one that is equal to its
 * successor, and with it the focus and the selection.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  arrange(parent, present(children).map((child, i) => {
    const node = typeof child === "string" ? new Text(child) : child;
    const old = parent.childNodes[i];
    // What the reader has unfolded stays so.
    if (old instanceof HTMLDetailsElement && node instanceof HTMLDetailsElement && old.firstChild?.isEqualNode(node.firstChild)) node.open = old.open;
    return old?.isEqualNode(node) ? old : node;
  }));
}

/**
 * Gives parent exactly these nodes, moving only those that are out of place.
 * @param {Element} parent
 * @param {Node[]} nodes
 */
export function arrange(parent, nodes) {
  const wanted = new Set(nodes);
  for (const old of [...parent.childNodes]) {
    if (!wanted.has(old)) old.remove();
  }
  nodes.forEach((node, i) => {
    if (parent.childNodes[i] !== node) parent.insertBefore(node, parent.childNodes[i] ?? null);
  });
}

/**
 * A list of names and values. Those with no value are left out.
 * @param {[string, Child][]} pairs
 */
export const facts = (pairs) => element("dl", { class: "facts" },
  ...pairs.flatMap(([name, value]) => (value ? [element("dt", {}, name), element("dd", {}, value)] : [])));

/** @param {Child[]} children */
export const muted = (...children) => element("p", { class: "muted" }, ...children);
