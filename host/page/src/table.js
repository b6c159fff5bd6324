// The probes as a table that sorts and filters.

import { announce, chosen, ofKind, pick, selection, shown, state } from "./state.js";
import { byId, element } from "./text.js";

/** More rows than a reader looks at would only slow the page. They come on request, and in print. */
const FIRST_ROWS = 100;
const STATUS = -1;
const RANKS = [
  "front",
  "dominated",
  "incomplete",
  "outside",
  "wild",
  "failed",
  "pending",
  "retracted",
];

const sorting = { column: STATUS, sign: 1, rows: FIRST_ROWS };

/** @param {Probe} probe @returns {number | string | null} */
function keyOf(probe) {
  if (sorting.column === STATUS) return RANKS.indexOf(probe.kind);
  const value = probe.values[sorting.column];
  return value === null
    ? null
    : (state.run.quantities[sorting.column].categories?.[value] ?? value);
}

/** What is missing comes last either way. @param {Probe} a @param {Probe} b @returns {number} */
function compare(a, b) {
  const [first, second] = [keyOf(a), keyOf(b)];
  if (first === null || second === null) return Number(first === null) - Number(second === null);
  return sorting.sign * (first < second ? -1 : Number(first > second));
}

/** @param {number} column @returns {HTMLElement} */
function heading(column) {
  const onclick = () => {
    sorting.sign = sorting.column === column ? -sorting.sign : 1;
    sorting.column = column;
    drawTable();
    byId(`sort${column}`).focus();
  };
  const label = column === STATUS ? "status" : state.run.quantities[column].label;
  const ariaSort = sorting.column !== column ? null : sorting.sign > 0 ? "ascending" : "descending";
  const button = element("button", { type: "button", id: `sort${column}` }, label);
  return element("th", { scope: "col", ariaSort, onclick }, button);
}

/** @returns {void} */
export function drawTable() {
  const columns = [
    ...ofKind("order"),
    STATUS,
    ...ofKind("objective", "limit"),
    ...ofKind("setpoint"),
  ];
  const [probes, own] = [[...selection()].sort(compare), chosen()];
  /** @param {Probe} probe @returns {HTMLElement} */
  const row = (probe) => {
    const cells = columns.map((at) =>
      at === STATUS
        ? element("td", { className: "words" }, probe.status)
        : element("td", {}, shown(probe, at)),
    );
    const choose = () => {
      pick(probe.id);
      document.getElementById(`probe${probe.id}`)?.focus({ preventScroll: true });
    };
    /** @param {KeyboardEvent} event @returns {void} */
    const onkeydown = (event) => {
      if (event.key === "Enter") choose();
    };
    const className = probe === own ? "chosen" : "";
    return element(
      "tr",
      { id: `probe${probe.id}`, className, tabIndex: 0, onclick: choose, onkeydown },
      ...cells,
    );
  };
  byId("probes").replaceChildren(
    element("thead", {}, element("tr", {}, ...columns.map(heading))),
    element(
      "tbody",
      {},
      ...probes.filter((probe, index) => index < sorting.rows || probe === own).map(row),
    ),
  );
  byId("count").textContent = `${probes.length} of ${state.run.probes.length} probes`;
  byId("more").hidden = probes.length <= sorting.rows;
}

/** @returns {void} */
export function listenToTable() {
  const search = /** @type {HTMLInputElement} */ (byId("search"));
  const onlyFront = /** @type {HTMLInputElement} */ (byId("only-front"));
  const filter = () => {
    Object.assign(state, { search: search.value, onlyFront: onlyFront.checked });
    announce("filter");
  };
  search.oninput = onlyFront.onchange = filter;
  byId("clear").onclick = () => {
    [search.value, onlyFront.checked] = ["", false];
    state.brushes.clear();
    filter();
  };
  const showAll = () => {
    sorting.rows = Infinity;
    drawTable();
  };
  byId("more").onclick = showAll;
  addEventListener("beforeprint", showAll);
}
