// Plots watched values and numeric ports against time.

const PLOT = { height: 96, margin: 8, batch: 3, watched: 6, most: 30 };

/** @typedef {{series: Series, colour: string, canvas: HTMLElement, latest: HTMLElement}} Plot */

/**
 * @typedef {object} Curve The part of a series that is in view.
 * @property {number} least
 * @property {number} most
 * @property {number} marks How many values or columns of them it draws.
 * @property {(pen: CanvasRenderingContext2D, yOf: (value: number) => number) => void} draw
 */

const watchedSeries = findWatchedSeries();
const allSeries = [...watchedSeries, ...findPortSeries()];
/** @type {Plot[]} */
let plots = [];
let plotCount = clamp(watchedSeries.length, PLOT.batch, PLOT.watched);

/** @type {(series: Series, time: number) => number} How many of its values come before `time`. */
const countBefore = ({ positions }, time) =>
  firstWhere(positions.length, (each) => steps[positions[each]].time >= time);

/** @typedef {{x: number, least: number, most: number, last: number, sum: number, count: number}} Column */

/**
 * @param {Series} series
 * @returns {Column[]} The values in view and the one before them, gathered by column of pixels.
 */
function columnsOf(series) {
  const { positions, values } = series;
  /** @type {Column[]} */
  const columns = [];
  for (let place = Math.max(0, countBefore(series, view.from) - 1); steps[positions[place]]?.time <= view.to; place++) {
    const x = Math.max(-9, Math.round(xOf(steps[positions[place]].time)));
    if (columns.at(-1)?.x !== x) columns.push({ x, least: Infinity, most: -Infinity, last: 0, sum: 0, count: 0 });
    const column = columns[columns.length - 1];
    column.last = values[place];
    column.least = Math.min(column.least, column.last);
    column.most = Math.max(column.most, column.last);
    column.sum += column.last;
    column.count++;
  }
  return columns;
}

/**
 * Draws values that can be told apart: each holds until the next.
 * @param {CanvasRenderingContext2D} pen
 * @param {Column[]} columns
 * @param {(value: number) => number} yOf
 * @returns {void}
 */
function drawHeld(pen, columns, yOf) {
  const [line, dots] = [new Path2D(), new Path2D()];
  const right = Math.min(xOf(endTime), axis.width);
  columns.forEach(({ x, least, most, last }, place) => {
    for (const value of [least, most, last]) {
      line.lineTo(x, yOf(value));
      dots.roundRect(x - 2, yOf(value) - 2, 4, 4, 2);
    }
    line.lineTo(columns[place + 1]?.x ?? right, yOf(last));
  });
  pen.stroke(line);
  if (columns.length < axis.width / 6) pen.fill(dots);
  line.lineTo(right, PLOT.height);
  line.lineTo(columns[0].x, PLOT.height);
  pen.globalAlpha = 0.09;
  pen.fill(line);
}

/**
 * Draws values that crowd each other as their range, with a line through their means.
 * @param {CanvasRenderingContext2D} pen
 * @param {Column[]} columns
 * @param {(value: number) => number} yOf
 * @returns {void}
 */
function drawCrowded(pen, columns, yOf) {
  const line = new Path2D();
  columns.forEach(({ x, sum, count }, place) => {
    const before = columns[place - 1];
    if (before && x - before.x > 3) for (const end of [before.x, x]) line.lineTo(end, yOf(before.last));
    line.lineTo(x, yOf(sum / count));
  });
  pen.stroke(line);
  pen.globalAlpha = 0.25;
  for (const { x, least, most } of columns) pen.fillRect(x, yOf(most), 1, yOf(least) - yOf(most));
}

/**
 * @param {Series} series
 * @returns {Curve}
 */
function curveOfPort(series) {
  const columns = columnsOf(series);
  return {
    least: Math.min(...columns.map(({ least }) => least)),
    most: Math.max(...columns.map(({ most }) => most)),
    marks: columns.length,
    draw: (pen, yOf) => (columns.length > axis.width / 2 ? drawCrowded : drawHeld)(pen, columns, yOf),
  };
}

/**
 * The vertical range fits what is in view.
 * @param {Plot} plot
 * @returns {void}
 */
function drawPlot({ series, colour, canvas }) {
  const pen = clearCanvas(canvas, PLOT.height);
  drawTimeGrid(pen, 0, PLOT.height);
  const { least, most, marks, draw } = (series.watched ? curveOfLevel : curveOfPort)(series);
  if (!marks) return;
  const [low, high] = withMargin(least, most);
  /** @type {(value: number) => number} */
  const yOf = (value) => PLOT.margin + ((high - value) / (high - low)) * (PLOT.height - 2 * PLOT.margin);
  const isCount = series.values.every((value) => Number.isInteger(value) || Number.isNaN(value));
  const ticks = axisTicks(low, high, 3).filter(({ label }) => !isCount || Number.isInteger(Number(label)));
  for (const { value } of ticks) pen.fillRect(0, Math.round(yOf(value)), axis.width, 1);

  pen.strokeStyle = pen.fillStyle = resolveColour(colour);
  [pen.lineWidth, pen.lineJoin] = [marks < axis.width / 6 ? 1.5 : 1, "round"];
  draw(pen, yOf);

  [pen.globalAlpha, pen.lineWidth] = [1, 3];
  [pen.strokeStyle, pen.fillStyle] = [resolveColour("card"), resolveColour("muted")];
  for (const { value, label } of ticks) {
    pen.strokeText(label, 4, Math.max(10, yOf(value) - 3));
    pen.fillText(label, 4, Math.max(10, yOf(value) - 3));
  }
}

/** @returns {void} */
function showLatestValues() {
  for (const { series, latest } of plots) latest.textContent = formatValue(trackAt(series, view.position));
}

/**
 * @param {Series} series
 * @param {number} x
 * @returns {string} The value nearest to that place on the axis.
 */
function describeValue(series, x) {
  /** @type {(place: number) => number} */
  const distance = (place) => Math.abs(xOf(steps[series.positions[place]]?.time ?? Infinity) - x);
  const after = countBefore(series, timeAt(x));
  const place = distance(after - 1) <= distance(after) ? after - 1 : after;
  return `${series.values[place]} at t = ${formatTime(steps[series.positions[place]].exact)}`;
}

/** @returns {void} */
function choosePlots() {
  const wanted = inputById("plots-filter").value.trim().toLowerCase();
  const matching = allSeries.filter(({ name }) => name.toLowerCase().includes(wanted));
  byId("plots").replaceChildren();
  plots = matching.slice(0, plotCount).map((series, position) => {
    const colour = `colour-${position % COLOURS}`;
    const canvas = html("canvas", { role: "img", "aria-label": `${series.name} over time` });
    const latest = html("strong", { style: `color: var(--${colour})` });
    const label = html(
      "div",
      { title: series.name },
      ...breakAtDots(shortenPath(series.name, 38)),
      latest,
      html(
        "span",
        { class: "hint" },
        series.watched ? `mean ${formatValue(meanOverTime(series))}` : plural(series.values.length, "value"),
      ),
    );
    byId("plots").append(html("div", { class: "plot" }, label, canvas));
    followPointer(canvas);
    addTooltip(canvas, (event) => (series.watched ? describeLevel : describeValue)(series, event.offsetX));
    return { series, colour, canvas, latest };
  });
  byId("plots-area").hidden = !plots.length;
  byId("plots-more").hidden = plots.length >= Math.min(matching.length, PLOT.most);
  byId("plots-filter").hidden = !allSeries.length;
  byId("plots-count").textContent = allSeries.length
    ? `${formatCount(plots.length)} of ${formatCount(allSeries.length)} series`
    : "No model watches a value, and no port carried a number.";
}

/** @returns {void} */
function refreshPlots() {
  choosePlots();
  plots.forEach(drawPlot);
  showLatestValues();
}

/**
 * @param {Model} model
 * @returns {void}
 */
function showPlotsOf({ path }) {
  inputById("plots-filter").value = path && `${path}.`;
  refreshPlots();
  byId("plots-card").scrollIntoView({ block: "nearest" });
}

/** @returns {void} */
function startPlots() {
  byId("plots-filter").oninput = refreshPlots;
  byId("plots-more").onclick = () => {
    plotCount += PLOT.batch;
    refreshPlots();
  };
  onChange(["size", "window"], () => plots.forEach(drawPlot));
  onChange(["step"], showLatestValues);
  choosePlots();
}
