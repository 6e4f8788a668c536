// Plots a watched value. Unlike a message it holds until it changes, so its means are weighted by time.

/** @typedef {{from: number, to: number, value: number}} Span */

/**
 * @param {Track} track
 * @param {number} from
 * @param {number} to
 * @returns {Span[]} What it was between those times, apart from where it had no finite value.
 */
function spansOf({ positions, values }, from, to) {
  /** @type {(place: number) => number} */
  const timeOf = (place) => steps[positions[place]]?.time ?? endTime;
  const spans = [];
  let place = Math.max(0, firstWhere(positions.length, (each) => timeOf(each) >= from) - 1);
  for (; place < positions.length && timeOf(place) <= to; place++) {
    const value = values[place];
    if (Number.isFinite(value))
      spans.push({ from: Math.max(from, timeOf(place)), to: Math.min(to, timeOf(place + 1)), value });
  }
  return spans;
}

/**
 * @param {Track} track
 * @returns {number} Over the part of the recording in which it had a value. NaN if that took no time.
 */
function meanOverTime(track) {
  const spans = spansOf(track, startTime, endTime);
  const area = spans.reduce((sum, { from, to, value }) => sum + (to - from) * value, 0);
  return area / spans.reduce((sum, { from, to }) => sum + (to - from), 0);
}

/**
 * Draws changes that can be told apart, as steps.
 * @param {CanvasRenderingContext2D} pen
 * @param {Span[]} spans
 * @param {(value: number) => number} yOf
 * @returns {void}
 */
function drawSteps(pen, spans, yOf) {
  const [line, area] = [new Path2D(), new Path2D()];
  spans.forEach(({ from, to, value }, place) => {
    if (spans[place - 1]?.to === from) line.lineTo(xOf(from), yOf(value));
    else line.moveTo(xOf(from), yOf(value));
    line.lineTo(xOf(to), yOf(value));
    area.rect(xOf(from), yOf(value), xOf(to) - xOf(from), PLOT.height);
  });
  pen.stroke(line);
  pen.globalAlpha = 0.09;
  pen.fill(area);
}

/**
 * Draws changes that crowd each other as the range of each column of pixels, with a line through its mean.
 * @param {CanvasRenderingContext2D} pen
 * @param {Span[]} spans
 * @param {(value: number) => number} yOf
 * @returns {void}
 */
function drawBand(pen, spans, yOf) {
  const columns = Array.from({ length: axis.width + 1 }, () => ({
    least: Infinity,
    most: -Infinity,
    area: 0,
    width: 0,
  }));
  for (const { from, to, value } of spans) {
    const [left, right] = [from, to].map((time) => clamp(xOf(time), 0, axis.width));
    for (let x = Math.floor(left); x <= right; x++) {
      const [column, width] = [columns[x], Math.min(right, x + 1) - Math.max(left, x)];
      [column.least, column.most] = [Math.min(column.least, value), Math.max(column.most, value)];
      column.area += width * value;
      column.width += width;
    }
  }
  const line = new Path2D();
  columns.forEach(({ area, width }, x) => {
    if (width && columns[x - 1]?.width) line.lineTo(x, yOf(area / width));
    else if (width) line.moveTo(x, yOf(area / width));
  });
  pen.stroke(line);
  pen.globalAlpha = 0.25;
  columns.forEach(({ least, most }, x) => least < most && pen.fillRect(x, yOf(most), 1, yOf(least) - yOf(most)));
}

/**
 * @param {Series} series
 * @returns {Curve}
 */
function curveOfLevel(series) {
  const spans = spansOf(series, view.from, view.to);
  return {
    least: spans.reduce((least, { value }) => Math.min(least, value), Infinity),
    most: spans.reduce((most, { value }) => Math.max(most, value), -Infinity),
    marks: spans.length,
    draw: (pen, yOf) => (spans.length > axis.width / 2 ? drawBand : drawSteps)(pen, spans, yOf),
  };
}

/**
 * @param {Series} series
 * @param {number} x
 * @returns {string} The value at that place on the axis.
 */
function describeLevel({ positions, values }, x) {
  const place = firstWhere(positions.length, (each) => steps[positions[each]].time > timeAt(x)) - 1;
  if (place < 0 || Number.isNaN(values[place])) return "";
  return `${values[place]} since t = ${formatTime(steps[positions[place]].exact)}`;
}
