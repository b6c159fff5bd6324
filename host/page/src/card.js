// One probe in words: the chosen one beside the front, and the one that is pointed at.

import { chosen, ofKind, pick, shown, state } from "./state.js";
import { byId, element, rounded } from "./text.js";

/** @param {Probe} probe @returns {HTMLElement[]} */
function describe(probe) {
  /** @param {number} at @returns {HTMLElement[]} */
  const entry = (at) => {
    const [{ name, unit, modelled }, read] = [state.run.quantities[at], probe.read[at]];
    const reading = modelled && read !== null ? ` (read ${rounded(read, 6)})` : "";
    const value = `${shown(probe, at)} ${unit ?? ""}`.trim() + reading;
    return [element("dt", {}, name), element("dd", {}, value)];
  };
  const mark = probe.id === state.run.balanced ? ", the balanced choice" : "";
  return [
    element("h3", {}, `Probe ${probe.id}${mark}`),
    element("p", { className: "quiet" }, probe.status),
    element("dl", {}, ...ofKind("setpoint").flatMap(entry)),
    element("dl", { className: "results" }, ...ofKind("objective", "limit").flatMap(entry)),
  ];
}

/** @returns {void} */
export function drawCard() {
  const [probe, { balanced }] = [chosen(), state.run];
  if (!probe) {
    byId("card").replaceChildren(element("p", {}, "No probe can be recommended yet."));
    return;
  }
  const parts = describe(probe);
  if (probe.command) {
    const command = element("code", { id: "apply" }, probe.command);
    parts.push(element("p", { className: "quiet" }, "To set the rig there:"), command);
  }
  if (balanced !== null && balanced !== probe.id) {
    const onclick = () => pick(balanced);
    parts.push(element("button", { type: "button", onclick }, "Back to the balanced choice"));
  }
  byId("card").replaceChildren(...parts);
}

/** Shows a probe beside the pointer, or nothing. @param {Probe} [probe] @param {MouseEvent} [event] @returns {void} */
export function point(probe, event) {
  const tip = byId("tip");
  tip.hidden = !probe || !event;
  if (!probe || !event) return;
  tip.replaceChildren(...describe(probe));
  const { width, height } = tip.getBoundingClientRect();
  const fitsRight = event.clientX + width + 24 < innerWidth;
  tip.style.left = `${Math.max(0, fitsRight ? event.clientX + 16 : event.clientX - width - 16)}px`;
  tip.style.top = `${Math.max(0, Math.min(event.clientY + 12, innerHeight - height - 4))}px`;
}
