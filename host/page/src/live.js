// Under `watch`: keeps the page current. What the reader has chosen is in `state`, and stays.

import { announce, state } from "./state.js";
import { byId } from "./text.js";

const BETWEEN_LOOKS_MS = 1000;

/** @param {string} version That of the run which the page has. @returns {Promise<void>} */
export async function keepCurrent(version) {
  let held = version;
  for (;;) {
    try {
      /** @type {{ version: string, now: string }} */
      const status = await (await fetch("status")).json();
      if (status.version !== held) {
        /** @type {Update} */
        const { run, parts } = await (await fetch("update")).json();
        for (const [id, html] of Object.entries(parts)) byId(id).innerHTML = html;
        [state.run, held] = [run, status.version];
        announce("run");
      }
      byId("now").textContent = status.now;
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      byId("now").textContent = "`paretino watch` does not answer, so this page is out of date.";
    }
    await new Promise((resolve) => setTimeout(resolve, BETWEEN_LOOKS_MS));
  }
}
