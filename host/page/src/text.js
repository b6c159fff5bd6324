// Numbers and names for people. A user's text goes into the page only as text.

/** @param {string} id @returns {HTMLElement} */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Partial<HTMLElementTagNameMap[T]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[T]}
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Plotly reads tags in its labels. @param {string} text @returns {string} */
export function literal(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** @param {string} text @param {number} most @returns {string} */
export function shortened(text, most) {
  const letters = [...text];
  return letters.length <= most ? text : `${letters.slice(0, most - 1).join("")}…`;
}

/** @param {number} value @param {number} digits @returns {string} */
export function rounded(value, digits) {
  const short = Number(value.toPrecision(Math.max(1, Math.min(15, Math.round(digits) || 1))));
  const size = Math.abs(short);
  return size !== 0 && (size < 1e-4 || size >= 1e12) ? short.toExponential() : String(short);
}

/** How many leading digits two ends share, as in 1000000.01. @param {number[]} ends @returns {number} */
export function sharedDigits([low, high]) {
  return Math.max(0, Math.floor(Math.log10(Math.max(-low, high) / (high - low)))) || 0;
}

/** @param {number} mean @param {number} deviation @returns {string} */
export function giveOrTake(mean, deviation) {
  const digits = 3 + Math.max(0, Math.floor(Math.log10(Math.abs(mean) / deviation)));
  return `${rounded(mean, digits)} ± ${rounded(deviation, 2)}`;
}
