// Plots the numeric ports against time.

const PLOT = { height: 96, margin: 8, batch: 3, most: 30 };

/** @typedef {{series: Series, colour: string, canvas: HTMLElement, latest: HTMLElement}} Plot */

const allSeries = findSeries();
/** @type {Plot[]} */
let plots = [];
let plotCount = PLOT.batch;

/** @type {(series: Series, time: number) => number} How many of its values come before `time`. */
const countBefore = ({ positions }, time) => firstWhere(positions.length, (each) => steps[positions[each]].time >= time);

/**
 * A value holds until the next one. The vertical range fits what is in view.
 * @param {Plot} plot
 * @returns {void}
 */
function drawPlot({ series, colour, canvas }) {
  const { positions, values } = series;
  const pen = clearCanvas(canvas, PLOT.height);
  drawTimeGrid(pen, 0, PLOT.height);
  const first = Math.max(0, countBefore(series, view.from) - 1);
  const end = firstWhere(positions.length, (each) => steps[positions[each]].time > view.to);
  if (end <= first) return;

  /** @type {{x: number, least: number, most: number, last: number}[]} One for each column of pixels that has values. */
  const columns = [];
  for (let place = first; place < end; place++) {
    const [x, value] = [Math.max(-9, Math.round(xOf(steps[positions[place]].time))), values[place]];
    if (columns.at(-1)?.x !== x) columns.push({ x, least: value, most: value, last: value });
    const column = columns[columns.length - 1];
    [column.least, column.most, column.last] = [Math.min(column.least, value), Math.max(column.most, value), value];
  }
  const [low, high] = withMargin(Math.min(...columns.map(({ least }) => least)), Math.max(...columns.map(({ most }) => most)));
  /** @type {(value: number) => number} */
  const yOf = (value) => PLOT.margin + ((high - value) / (high - low)) * (PLOT.height - 2 * PLOT.margin);
  const ticks = axisTicks(low, high, 3);
  for (const { value } of ticks) pen.fillRect(0, Math.round(yOf(value)), axis.width, 1);

  const line = new Path2D();
  const right = Math.min(xOf(endTime), axis.width);
  columns.forEach(({ x, least, most, last }, place) => {
    for (const value of [least, most, last]) line.lineTo(x, yOf(value));
    line.lineTo(columns[place + 1]?.x ?? right, yOf(last));
  });
  const sparse = end - first < axis.width / 6;
  pen.strokeStyle = pen.fillStyle = resolveColour(colour);
  [pen.lineWidth, pen.lineJoin] = [sparse ? 1.5 : 1, "round"];
  pen.stroke(line);
  for (let place = first; sparse && place < end; place++) {
    pen.beginPath();
    pen.arc(xOf(steps[positions[place]].time), yOf(values[place]), 2.2, 0, 2 * Math.PI);
    pen.fill();
  }
  line.lineTo(right, PLOT.height);
  line.lineTo(columns[0].x, PLOT.height);
  pen.globalAlpha = 0.09;
  pen.fill(line);

  [pen.globalAlpha, pen.lineWidth] = [1, 3];
  [pen.strokeStyle, pen.fillStyle] = [resolveColour("card"), resolveColour("muted")];
  for (const { value, label } of ticks) {
    pen.strokeText(label, 4, Math.max(10, yOf(value) - 3));
    pen.fillText(label, 4, Math.max(10, yOf(value) - 3));
  }
}

/** @returns {void} */
function showLatestValues() {
  for (const { series: { positions, values }, latest } of plots) {
    const count = firstWhere(positions.length, (each) => positions[each] > view.position);
    latest.textContent = count ? formatNumber(values[count - 1]) : "–";
  }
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
    const label = html("div", { title: series.name },
      shortenPath(series.name, 48), latest, html("span", { class: "hint" }, plural(series.values.length, "value")));
    byId("plots").append(html("div", { class: "plot" }, label, canvas));
    followPointer(canvas);
    addTooltip(canvas, (event) => describeValue(series, event.offsetX));
    return { series, colour, canvas, latest };
  });
  byId("plots-area").hidden = !plots.length;
  byId("plots-more").hidden = plots.length >= Math.min(matching.length, PLOT.most);
  byId("plots-filter").hidden = !allSeries.length;
  byId("plots-count").textContent = allSeries.length
    ? `${formatCount(plots.length)} of ${formatCount(allSeries.length)} series`
    : "No port carried a number.";
}

/** @returns {void} */
function startPlots() {
  const refresh = () => {
    choosePlots();
    plots.forEach(drawPlot);
    showLatestValues();
  };
  byId("plots-filter").oninput = refresh;
  byId("plots-more").onclick = () => {
    plotCount += PLOT.batch;
    refresh();
  };
  onChange(["size", "window"], () => plots.forEach(drawPlot));
  onChange(["step"], showLatestValues);
  choosePlots();
}
