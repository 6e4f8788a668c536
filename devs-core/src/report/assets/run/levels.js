// Plots a watched value. Unlike a message it has a value at every time, so its means are weighted by time.
// It holds until it changes, or in a model of equations runs straight from each transition to the next.

/** @typedef {{from: number, to: number, first: number, last: number}} Span Times, and the values at those times. */

/** @type {(span: Span, time: number) => number} */
const valueWithin = ({ from, to, first, last }, time) =>
  first === last || from === to ? last : first + ((last - first) * (time - from)) / (to - from);

/**
 * @param {Series} series
 * @param {number} from
 * @param {number} to
 * @returns {Span[]} What it was between those times, apart from where it had no finite value.
 */
function spansOf({ positions, values, continuous }, from, to) {
  /** @type {(place: number) => number} */
  const timeOf = (place) => steps[positions[place]]?.time ?? endTime;
  const spans = [];
  let place = Math.max(0, firstWhere(positions.length, (each) => timeOf(each) >= from) - 1);
  for (; place < positions.length && timeOf(place) <= to; place++) {
    const [first, next] = [values[place], values[place + 1]];
    if (!Number.isFinite(first)) continue;
    const whole = {
      from: timeOf(place),
      to: timeOf(place + 1),
      first,
      last: continuous && Number.isFinite(next) ? next : first,
    };
    const [left, right] = [Math.max(from, whole.from), Math.min(to, whole.to)];
    spans.push({
      from: left,
      to: right,
      first: left < right ? valueWithin(whole, left) : first,
      last: valueWithin(whole, right),
    });
  }
  return spans;
}

/**
 * @param {Series} series
 * @returns {number} Over the part of the recording in which it had a value. NaN if that took no time.
 */
function meanOverTime(series) {
  const spans = spansOf(series, startTime, endTime);
  const area = spans.reduce((sum, { from, to, first, last }) => sum + ((to - from) * (first + last)) / 2, 0);
  return area / spans.reduce((sum, { from, to }) => sum + (to - from), 0);
}

/**
 * Draws changes that can be told apart.
 * @param {CanvasRenderingContext2D} pen
 * @param {Span[]} spans
 * @param {(value: number) => number} yOf
 * @returns {void}
 */
function drawSpans(pen, spans, yOf) {
  const [line, area] = [new Path2D(), new Path2D()];
  spans.forEach(({ from, to, first, last }, place) => {
    if (spans[place - 1]?.to === from) line.lineTo(xOf(from), yOf(first));
    else line.moveTo(xOf(from), yOf(first));
    line.lineTo(xOf(to), yOf(last));
    area.moveTo(xOf(from), PLOT.height);
    area.lineTo(xOf(from), yOf(first));
    area.lineTo(xOf(to), yOf(last));
    area.lineTo(xOf(to), PLOT.height);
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
  for (const span of spans) {
    const [left, right] = [span.from, span.to].map((time) => clamp(xOf(time), 0, axis.width));
    for (let x = Math.floor(left); x <= right; x++) {
      const ends = [Math.max(left, x), Math.min(right, x + 1)];
      const [column, width] = [columns[x], ends[1] - ends[0]];
      const [first, last] = ends.map((end) => valueWithin(span, clamp(timeAt(end), span.from, span.to)));
      [column.least, column.most] = [Math.min(column.least, first, last), Math.max(column.most, first, last)];
      column.area += (width * (first + last)) / 2;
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
    least: spans.reduce((least, { first, last }) => Math.min(least, first, last), Infinity),
    most: spans.reduce((most, { first, last }) => Math.max(most, first, last), -Infinity),
    marks: spans.length,
    draw: (pen, yOf) => (spans.length > axis.width / 2 ? drawBand : drawSpans)(pen, spans, yOf),
  };
}

/**
 * @param {Series} series
 * @param {number} x
 * @returns {string} The value at that place on the axis.
 */
function describeLevel(series, x) {
  const { positions, values, continuous } = series;
  const place = firstWhere(positions.length, (each) => steps[positions[each]].time > timeAt(x)) - 1;
  if (place < 0 || Number.isNaN(values[place])) return "";
  const [span] = continuous ? spansOf(series, timeAt(x), timeAt(x)) : [];
  if (span) return `about ${formatNumber(span.last)} at t = ${formatNumber(timeAt(x))}`;
  return `${values[place]} since t = ${formatTime(steps[positions[place]].exact)}`;
}
