// Links the views. Those that come first on the page are drawn at once, and the rest bit by bit.

import { drawCard } from "./card.js";
import { drawContour } from "./contour.js";
import { drawFront } from "./front.js";
import { drawProgress, drawSideReadings } from "./history.js";
import { keepCurrent } from "./live.js";
import { drawParallel, listenToParallel } from "./parallel.js";
import { drawSlices, fitted } from "./slices.js";
import { announce, chosen, isPlotted, on, state } from "./state.js";
import { drawTable, listenToTable } from "./table.js";
import { byId } from "./text.js";

const LONGEST_BUSY_MS = 40;
/** Time for what is drawn already to reach the screen. */
const FIRST_PAUSE_MS = 100;
/** Of A4 or Letter between the usual margins, in pixels. */
const PAPER_WIDTH = 715;

/** @type {Map<string, Generator<void>>} What is still to be drawn, by its section. */
const unfinished = new Map();

/** Takes the place of what was still to be drawn there. @param {string} id @param {Generator<void>} work @returns {void} */
function schedule(id, work) {
  if (!unfinished.size) setTimeout(() => proceed(LONGEST_BUSY_MS), FIRST_PAUSE_MS);
  unfinished.set(id, work);
  byId(id).ariaBusy = "true";
}

/** @param {number} time @returns {void} */
function proceed(time) {
  const end = performance.now() + time;
  for (const [id, work] of unfinished) {
    while (!work.next().done) {
      if (performance.now() < end) continue;
      setTimeout(() => proceed(LONGEST_BUSY_MS));
      return;
    }
    unfinished.delete(id);
    byId(id).ariaBusy = "false";
  }
}

/** @returns {Generator<void>} */
function* understand() {
  const probe = chosen() ?? state.run.probes.find(isPlotted);
  const hasModel = probe !== undefined && fitted().length > 0;
  [byId("models").hidden, byId("no-model").hidden] = [!hasModel, hasModel];
  if (!hasModel) return;
  byId("through").textContent = `probe ${probe.id}`;
  yield* drawSlices(probe);
  yield* drawContour(probe);
}

/** @returns {Generator<void>} */
function* overTime() {
  drawProgress();
  yield* drawSideReadings();
}

/** @returns {void} */
function choose() {
  const hasReadings = state.run.probes.some(isPlotted);
  [byId("plots").hidden, byId("no-plots").hidden] = [!hasReadings, hasReadings];
  byId("listing").hidden = !state.run.probes.length;
  if (hasReadings) {
    drawCard();
    drawFront();
    drawParallel();
  }
  drawTable();
}

const redrawModels = () => schedule("understand", understand());
on(["chosen", "filter"], choose);
on([], () => schedule("go-on", overTime()));
on(["chosen"], redrawModels);
// It stands in for all this where no script runs.
byId("front-table").hidden = true;
listenToParallel();
listenToTable();
byId("front-menus").onchange = drawFront;
byId("models").onchange = redrawModels;
addEventListener("beforeprint", () => {
  proceed(Infinity);
  const { clientWidth, style } = document.body;
  style.setProperty("--screen-width", `${clientWidth}px`);
  style.setProperty("--print-zoom", String(Math.min(1, PAPER_WIDTH / clientWidth)));
});
announce("run");
if (document.body.dataset.version) keepCurrent(document.body.dataset.version);
