// Draws one measure against one parameter, with its intervals.

/**
 * @typedef {object} Estimate
 * @property {Map<string, string>} point
 * @property {string} measure
 * @property {number} runs
 * @property {number} mean
 * @property {[number, number] | null} interval
 * @property {"difference" | "baseline"} [role] A difference is from the baseline, and its runs are pairs.
 *
 * @typedef {object} Parameter
 * @property {string} name
 * @property {string[]} values Numeric ones are in rising order.
 * @property {boolean} numeric
 * @property {Parameter[]} [parts] The parameters that it stands for together.
 *
 * @typedef {{label: string, colour: string, dashes: string, estimates: Estimate[]}} Curve
 */

const CHART = { height: 300, top: 16, right: 20, bottom: 50, inset: 22 };

/** @type {(estimate: Estimate, parameter: Parameter) => string} */
const valueAt = (estimate, { name, parts }) =>
  parts?.map((part) => valueAt(estimate, part)).join(", ") ?? estimate.point.get(name) ?? "";

/** @type {(point: Iterable<[string, string]>) => string} */
const describePoint = (point) => [...point].map((pair) => pair.join(" = ")).join(", ");

/** @type {(estimate: Estimate) => [number, number] | null} */
const finiteInterval = ({ interval }) => (interval?.every(Number.isFinite) ? interval : null);

/**
 * Rounds to the second significant digit of the interval's half-width, as the text tables do.
 * @param {number} value
 * @param {[number, number] | null} interval
 * @returns {string}
 */
function formatWithin(value, interval) {
  const last = interval ? Math.floor(Math.log10((interval[1] - interval[0]) / 2)) - 1 : NaN;
  if (!Number.isFinite(last) || !Number.isFinite(value)) return formatNumber(value);
  return formatNumber(value, clamp(Math.floor(Math.log10(Math.abs(value))) - last + 1, 1, 12));
}

/**
 * Where each value of a parameter lies, from 0 to 1. Values that grow by factors get a logarithmic axis.
 * @param {Parameter} parameter
 * @returns {{shares: Map<string, number>, logarithmic: boolean}}
 */
function placeValues({ values, numeric }) {
  let places = values.map((value, position) => (numeric ? readNumber(value) : position));
  const last = places.length - 1;
  const logarithmic =
    numeric && last >= 2 && places[0] > 0 && places[last] >= 30 * places[0] && places[last >> 1] < places[last] / 5;
  if (logarithmic) places = places.map(Math.log);
  const [low, high] = numeric ? [places[0], places[last]] : [-0.4, last + 0.4];
  const shares = places.map((place) => (high > low ? (place - low) / (high - low) : 0.5));
  return { shares: new Map(values.map((value, position) => [value, shares[position]])), logarithmic };
}

/**
 * @param {Estimate} estimate
 * @param {string} level
 * @returns {string}
 */
function describeInterval({ interval, runs, role }, level) {
  if (role === "baseline") return "The baseline";
  const name = `${role ? "Joint " : ""}${level} interval`;
  const range = interval ? `${name} ${interval.map((end) => formatWithin(end, interval)).join(" to ")}` : "No interval";
  return `${range}, from ${plural(runs, role ? "pair" : "run")}`;
}

/**
 * An empty chart whose vertical axis holds `least` and `most`.
 * @param {number} least
 * @param {number} most
 * @param {string} caption That of the horizontal axis.
 * @param {number} width
 * @returns {{chart: SVGSVGElement, left: number, right: number, bottom: number, y: (value: number) => number}}
 */
function drawFrame(least, most, caption, width) {
  const [low, high] = withMargin(least, most);
  const ticks = axisTicks(low, high, 5);
  const left = 22 + 7 * Math.max(2, ...ticks.map((tick) => tick.label.length));
  const [right, bottom] = [width - CHART.right, CHART.height - CHART.bottom];
  /** @type {(value: number) => number} */
  const y = (value) => bottom - ((value - low) / (high - low)) * (bottom - CHART.top);

  const chart = svg("svg", { class: "chart", role: "img", "aria-label": `Means against ${caption}` });
  for (const { value, label } of ticks) {
    chart.append(
      svg("path", { class: "grid", d: `M${left} ${Math.round(y(value)) + 0.5}H${right}` }),
      svg("text", { x: left - 8, y: y(value) + 4, "text-anchor": "end" }, label),
    );
  }
  chart.append(svg("text", { x: (left + right) / 2, y: bottom + 38, "text-anchor": "middle" }, caption));
  return { chart, left, right, bottom, y };
}

/**
 * @param {Curve[]} curves
 * @param {Parameter} parameter
 * @param {string} level The confidence level, in words.
 * @param {number} width
 * @returns {Element}
 */
function drawChart(curves, parameter, level, width) {
  let [least, most] = [Infinity, -Infinity];
  for (const estimate of curves.flatMap((curve) => curve.estimates)) {
    if (!Number.isFinite(estimate.mean)) continue;
    const ends = [estimate.mean, ...(finiteInterval(estimate) ?? [])];
    [least, most] = [Math.min(least, ...ends), Math.max(most, ...ends)];
  }
  if (least > most) return html("p", { class: "empty" }, "No finite mean to plot.");

  const { shares, logarithmic } = placeValues(parameter);
  const caption = shorten(parameter.name, 40) + (logarithmic ? " (logarithmic)" : "");
  const hasZero = curves.some((curve) => curve.estimates.some(({ role }) => role));
  if (hasZero) [least, most] = [Math.min(least, 0), Math.max(most, 0)];
  const { chart, left, right, bottom, y } = drawFrame(least, most, caption, width);
  if (hasZero) chart.append(svg("path", { class: "zero", d: `M${left} ${Math.round(y(0)) + 0.5}H${right}` }));
  /** @type {(value: string) => number} */
  const x = (value) => left + CHART.inset + (shares.get(value) ?? 0) * (right - left - 2 * CHART.inset);

  let free = -Infinity;
  for (const value of parameter.values) {
    const label = shorten(value, 16);
    if (x(value) - label.length * 3.5 < free) continue;
    free = x(value) + label.length * 3.5 + 14;
    chart.append(svg("text", { class: "tick", x: x(value), y: bottom + 18, "text-anchor": "middle" }, label));
  }

  curves.forEach((curve, position) => {
    // Categories have no order to join with a line, so their curves stand side by side instead.
    const shift = parameter.numeric ? 0 : (position - (curves.length - 1) / 2) * Math.min(12, 60 / curves.length);
    const marks = curve.estimates
      .filter((estimate) => Number.isFinite(estimate.mean))
      .map((estimate) => {
        const [foot, head] = (finiteInterval(estimate) ?? [estimate.mean, estimate.mean]).map(y);
        return { estimate, x: x(valueAt(estimate, parameter)) + shift, y: y(estimate.mean), foot, head };
      })
      .sort((a, b) => a.x - b.x);
    const group = svg("g", { class: "curve", style: `color: var(--${curve.colour})` });
    if (parameter.numeric) {
      const outline = [
        ...marks.map((mark) => [mark.x, mark.head]),
        ...marks.map((mark) => [mark.x, mark.foot]).reverse(),
      ];
      const trend = marks.map((mark) => [mark.x, mark.y]);
      group.append(
        svg("polygon", { class: "band", points: outline.join(" ") }),
        svg("polyline", { class: "trend", points: trend.join(" "), "stroke-dasharray": curve.dashes }),
      );
    }
    for (const { estimate, x, y, foot, head } of marks) {
      const mark = svg("g", { class: "estimate" }, svg("circle", { class: "reach", cx: x, cy: y, r: 10 }));
      if (finiteInterval(estimate)) {
        mark.append(svg("path", { class: "interval", d: `M${x} ${foot}V${head}m-4 0h8M${x - 4} ${foot}h8` }));
      }
      mark.append(svg("circle", { class: "mean", cx: x, cy: y, r: marks.length > 40 ? 1.5 : 3 }));
      addTooltip(mark, () => {
        const point = describePoint(estimate.point);
        return `${point}\n${estimate.measure}: ${formatWithin(estimate.mean, estimate.interval)}\n${describeInterval(estimate, level)}`;
      });
      group.append(mark);
    }
    chart.append(group);
  });
  return chart;
}
