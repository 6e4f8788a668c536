// The timeline: a row of states for each atomic model. Only the rows in view are drawn.

const TIMELINE = { row: 26, bar: 18, rows: 14, many: 1000 };

const timelineModels = models.length > TIMELINE.many ? activeFirst(atomicModels()) : atomicModels();
/** Those that pass the filter. */
let timelineRows = timelineModels;

/** @typedef {{state: string, left: number, right: number}} Bar */

/**
 * A model that stays in a state has one bar there, however often it resumes or enters it again.
 * @param {Model} model
 * @returns {Bar[]} Those in view.
 */
function barsOf({ stays }) {
  const bars = [];
  const first = Math.max(0, firstWhere(stays.length, (position) => stays[position].time >= view.from) - 1);
  for (let position = first; stays[position]?.time <= view.to; position++) {
    const { state, time } = stays[position];
    while (stays[position + 1]?.state === state && stays[position + 1].time <= view.to) position++;
    const [left, right] = [time, stays[position + 1]?.time ?? endTime].map((end) => clamp(xOf(end), 0, axis.width));
    if (state) bars.push({ state, left, right });
  }
  return bars;
}

/**
 * Bars too thin to see share their column of pixels, each state with its part of the time, so that a row seen from
 * afar reads as a chart of utilisation.
 * @param {CanvasRenderingContext2D} pen
 * @param {ModelType} type
 * @param {Bar[]} bars
 * @param {number} top
 * @returns {void}
 */
function drawShares(pen, type, bars, top) {
  /** @type {(state: string) => number} */
  const resting = (state) => Number(colourOf(type, state) === "passive");
  const filled = new Float32Array(axis.width);
  for (const [state, own] of [...Map.groupBy(bars, (bar) => bar.state)].sort(([a], [b]) => resting(a) - resting(b))) {
    const shares = new Float32Array(axis.width);
    for (const { left, right } of own) {
      for (let x = Math.floor(left); x < right; x++) shares[x] += Math.min(right, x + 1) - Math.max(left, x);
    }
    pen.fillStyle = resolveColour(colourOf(type, state));
    shares.forEach((share, x) => {
      filled[x] += share;
      if (share) pen.fillRect(x, top + TIMELINE.bar * (1 - filled[x]), 1, TIMELINE.bar * share);
    });
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Model} model
 * @param {number} top
 * @returns {void}
 */
function drawRow(pen, model, top) {
  const bars = barsOf(model);
  const crowded = bars.length > axis.width / 2;
  if (crowded) drawShares(pen, model.type, bars, top);
  for (const { state, left, right } of bars) {
    if (right - left < (crowded ? 24 : Number.MIN_VALUE)) continue;
    const colour = colourOf(model.type, state);
    const width = Math.max(1, Math.round(right) - Math.round(left) - (right - left > 5 ? 1 : 0));
    pen.fillStyle = resolveColour(colour);
    pen.beginPath();
    pen.roundRect(Math.round(left), top, width, TIMELINE.bar, width > 5 ? 2 : 0);
    pen.fill();
    pen.fillStyle = resolveColour(textOn(colour));
    if (width > 24 && width > pen.measureText(state).width + 12) pen.fillText(state, left + 6, top + 13);
  }
  // A state that takes no time has no bar, so it gets a tick above the row.
  let marked = -Infinity;
  for (const { state, left, right } of bars) {
    if (right > left || left - marked < 1 || colourOf(model.type, state) === "passive") continue;
    pen.fillStyle = resolveColour(colourOf(model.type, state));
    pen.fillRect(clamp(Math.round(left) - 1, 0, axis.width - 2), top - 3, 2, crowded ? 2 : 9);
    marked = left;
  }
}

/** @returns {{shown: Model[], shift: number, height: number}} The rows in view, and how far the first is scrolled. */
function visibleRows() {
  const { scrollTop } = byId("timeline");
  const first = Math.floor(scrollTop / TIMELINE.row);
  const height = Math.min(timelineRows.length, TIMELINE.rows) * TIMELINE.row;
  return {
    shown: timelineRows.slice(first, first + TIMELINE.rows + 1),
    shift: first * TIMELINE.row - scrollTop,
    height,
  };
}

/** @returns {void} */
function drawTimeline() {
  const { shown, shift, height } = visibleRows();
  const pen = clearCanvas(byId("timeline-canvas"), height);
  drawTimeGrid(pen, 0, height);
  shown.forEach((model, row) => drawRow(pen, model, shift + row * TIMELINE.row + (TIMELINE.row - TIMELINE.bar) / 2));
}

/** @returns {void} */
function labelTimeline() {
  const { shown, shift } = visibleRows();
  const labels = byId("timeline-labels");
  labels.style.top = `${shift}px`;
  while (labels.children.length > shown.length) labels.lastChild?.remove();
  shown.forEach((model, row) => {
    const label = /** @type {HTMLElement} */ (labels.children[row] ?? labels.appendChild(html("button")));
    label.textContent = shortenPath(pathOf(model), Math.floor((axis.gutter - 24) / 7.2));
    label.title = pathOf(model);
    label.classList.toggle("lit", view.position > 0 && stayAt(model, view.position).position === view.position);
    label.classList.toggle("selected", model === view.selected);
    label.onclick = () => select(model);
  });
}

/** @returns {void} */
function filterTimeline() {
  const wanted = inputById("timeline-filter").value.trim().toLowerCase();
  timelineRows = timelineModels.filter((model) => pathOf(model).toLowerCase().includes(wanted));
  byId("timeline-rows").style.height = `${timelineRows.length * TIMELINE.row}px`;
  byId("timeline-empty").hidden = timelineRows.length > 0;
  byId("timeline").scrollTop = 0;
  const types = [...new Set(timelineRows.map(({ type }) => type))];
  const states = types.flatMap((type) => type.states.map(({ name }) => ({ name, colour: colourOf(type, name) })));
  const keys = [...Map.groupBy(states, ({ colour }) => colour)].map(([colour, alike]) => {
    const names = [...new Set(alike.map(({ name }) => name))].join(", ");
    return html("span", { title: names }, swatch(colour), shorten(names, 32));
  });
  byId("legend").replaceChildren(...keys);
}

/**
 * @param {MouseEvent} event
 * @returns {string}
 */
function describeStay({ offsetX, offsetY }) {
  const { shown, shift } = visibleRows();
  const model = shown[Math.floor((offsetY - shift) / TIMELINE.row)];
  if (!model) return "";
  const { stays } = model;
  let first = Math.max(0, firstWhere(stays.length, (position) => stays[position].time > timeAt(offsetX)) - 1);
  let end = first + 1;
  const { state } = stays[first];
  while (stays[first - 1]?.state === state) first--;
  while (stays[end]?.state === state) end++;
  const [from, to] = [stays[first].time, stays[end]?.time ?? endTime];
  const span = `from ${formatNumber(from, 8)} to ${formatNumber(to, 8)} (${formatNumber(to - from)})`;
  return `${shortenPath(pathOf(model), 120)}\n${state || "Absent"} ${span}`;
}

/** @returns {void} */
function startTimeline() {
  const scroller = byId("timeline");
  const redraw = () => {
    drawTimeline();
    labelTimeline();
  };
  scroller.onscroll = redraw;
  byId("timeline-filter").oninput = () => {
    filterTimeline();
    redraw();
  };
  followPointer(byId("timeline-canvas"));
  addTooltip(byId("timeline-canvas"), describeStay);
  onChange(["size", "window"], drawTimeline);
  onChange(["size", "step", "selection"], labelTimeline);
  onChange(["selection"], () => {
    const top = view.selected ? timelineRows.indexOf(view.selected) * TIMELINE.row : -1;
    if (top >= 0) scroller.scrollTop = clamp(scroller.scrollTop, top + TIMELINE.row - scroller.clientHeight, top);
  });
  filterTimeline();
}
