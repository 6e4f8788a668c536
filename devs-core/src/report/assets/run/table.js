// The searchable table of events. Only the rows in view exist.

/** Browsers limit how tall an element can be, so past `tallest` pixels the rows scroll faster than the scroll bar. */
const TABLE = { row: 26, rows: 15, tallest: 8_000_000 };

/** Those that match the search. */
let tableEvents = events;

/** @type {() => number} */
const hiddenRows = () => Math.max(0, tableEvents.length - TABLE.rows);

/** @type {() => number} */
const pixelsPerRow = () => Math.min(TABLE.row, TABLE.tallest / hiddenRows());

/** @type {() => number} */
const firstTableRow = () => Math.min(hiddenRows(), Math.round(byId("events").scrollTop / pixelsPerRow()));

/**
 * @param {RunEvent} event
 * @param {boolean} opensStep
 * @returns {HTMLElement}
 */
function tableRow(event, opensStep) {
  const { number, exact } = steps[event.position];
  const cells = [
    html("span", {}, formatCount(number)),
    html("span", { title: exact }, formatTime(exact)),
    html("span", { title: event.model.path }, shortenPath(pathOf(event.model), 40)),
    kindLabel(event),
    html("span", { title: portOrStates(event) }, portOrStates(event)),
    eventDetail(event),
  ];
  for (const cell of cells) cell.role = "cell";
  const marks = `${opensStep ? " opens" : ""}${event.position === view.position ? " lit" : ""}`;
  const row = html("div", { class: `row${marks}`, role: "row" }, ...cells);
  row.onclick = () => {
    // The click that ends a selection of text must not redraw it away.
    if (getSelection()?.isCollapsed === false) return;
    goTo(event.position);
    select(event.model);
  };
  return row;
}

/** @returns {void} */
function drawTable() {
  const first = firstTableRow();
  const shown = tableEvents.slice(first, first + TABLE.rows);
  byId("event-rows").replaceChildren(
    ...shown.map((event, row) => tableRow(event, event.position !== shown[row - 1]?.position)),
  );
}

/**
 * Scrolls to the current step, unless some of it is in view.
 * @returns {void}
 */
function followStep() {
  const start = firstWhere(tableEvents.length, (row) => tableEvents[row].position >= view.position);
  const end = firstWhere(tableEvents.length, (row) => tableEvents[row].position > view.position);
  const first = firstTableRow();
  if (Math.max(end, start + 1) <= first || start >= first + TABLE.rows) {
    byId("events").scrollTop = Math.max(0, start - 2) * pixelsPerRow();
  }
  drawTable();
}

/**
 * An event matches if each word, or phrase in quotes, is somewhere in its path, kind, port, message or states.
 * @returns {void}
 */
function searchTable() {
  const terms = [
    ...inputById("search")
      .value.toLowerCase()
      .matchAll(/"([^"]*)"?|\S+/g),
  ].map((term) => term[1] ?? term[0]);
  tableEvents = terms.reduce((matching, term) => {
    /** @type {(text: string) => boolean} */
    const holds = (text) => text.toLowerCase().includes(term);
    const named = new Set(models.filter((model) => holds(pathOf(model))));
    return matching.filter(
      (event) =>
        named.has(event.model) ||
        holds(event.kind) ||
        holds(event.message) ||
        holds(portOrStates(event)) ||
        (event.clash && holds("clash")),
    );
  }, events);
  const total = plural(events.length, "event");
  byId("matches").textContent = terms.length ? `${formatCount(tableEvents.length)} of ${total}` : total;
  byId("event-space").style.height = `${TABLE.rows * TABLE.row + hiddenRows() * pixelsPerRow()}px`;
  byId("events").scrollTop = 0;
  drawTable();
}

/**
 * @param {Model} model
 * @returns {void}
 */
function showEventsOf(model) {
  inputById("search").value = model.path;
  searchTable();
  followStep();
  byId("table").scrollIntoView({ block: "nearest" });
}

/** @returns {void} */
function startTable() {
  byId("search").oninput = searchTable;
  byId("events").onscroll = drawTable;
  onChange(["step"], followStep);
  searchTable();
}
