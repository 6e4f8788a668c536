// Starts the page of an experiment: the choice of axes, the charts and the tables.

/**
 * @typedef {object} SweepData What `sweep.rs` writes.
 * @property {string} title
 * @property {number} confidence
 * @property {[string, string][]} notes
 * @property {StoredEstimate[]} estimates
 * @property {[string, string][]} [baseline]
 * @property {StoredEstimate[]} [differences]
 * @property {Band[]} [bands]
 *
 * @typedef {{point: [string, string][], measure: string, runs: number, mean: string, interval: string[] | null}} StoredEstimate
 */

/** @type {SweepData} */
const data = JSON.parse(byId("data").textContent ?? "");
const level = `${formatNumber(data.confidence * 100)}%`;

/** @type {(stored: StoredEstimate) => Estimate} */
const readEstimate = ({ point, mean, interval, ...rest }) => ({
  ...rest,
  point: new Map(point),
  mean: readNumber(mean),
  interval: interval && [readNumber(interval[0]), readNumber(interval[1])],
});
const estimates = data.estimates.map(readEstimate);
const measures = [...new Set(estimates.map((estimate) => estimate.measure))];

/** @type {Estimate[]} */
const differences = (data.differences ?? []).map((stored) => ({ ...readEstimate(stored), role: "difference" }));
/** @type {Estimate[]} */
const zeros = measures.map((measure) => ({
  point: new Map(data.baseline),
  measure,
  runs: 0,
  mean: 0,
  interval: null,
  role: "baseline",
}));

/** @type {Parameter[]} */
const parameters = [...new Set(estimates.flatMap((estimate) => [...estimate.point.keys()]))].map((name) => {
  const values = [...new Set(estimates.map((estimate) => estimate.point.get(name) ?? ""))];
  const numeric = values.every((value) => Number.isFinite(readNumber(value)));
  return { name, numeric, values: numeric ? values.sort((a, b) => readNumber(a) - readNumber(b)) : values };
});

/** @type {(all: Estimate[]) => Map<string, Estimate[]>} */
const byPoint = (all) =>
  Map.groupBy(all, (estimate) => JSON.stringify(parameters.map((each) => valueAt(estimate, each))));
const points = byPoint(estimates);

/**
 * The first runs along the axis, the second has a curve for each value, and the others are held at one value. A list
 * of points that is far from a grid would mostly be hidden so, and has its points side by side instead.
 * @returns {Parameter[]}
 */
function chooseRoles() {
  const varied = parameters.filter(({ values }) => values.length > 1);
  if (points.size * 2 > varied.reduce((count, { values }) => count * values.length, 1)) {
    return varied.sort((a, b) => b.values.length - a.values.length);
  }
  const label = varied.find(({ values, numeric }) => !numeric && values.length === points.size);
  /** @type {Parameter} */
  const joint = { name: varied.map(({ name }) => name).join(", "), values: [], numeric: false, parts: varied };
  joint.values = [...points.values()].map(([estimate]) => valueAt(estimate, joint));
  return points.size ? [label ?? joint] : [];
}
const roles = chooseRoles();
const held = new Map(roles.map((parameter) => [parameter, parameter.values[0]]));

/**
 * @param {string} label
 * @param {string[]} options
 * @param {number} chosen
 * @param {(position: number) => void} choose
 * @returns {HTMLElement}
 */
function menu(label, options, chosen, choose) {
  const select = html("select", {}, ...options.map((option) => html("option", {}, shorten(option, 40))));
  select.selectedIndex = chosen;
  select.onchange = () => {
    const position = [...byId("controls").querySelectorAll("select")].indexOf(select);
    choose(select.selectedIndex);
    showControls();
    showCharts();
    byId("controls").querySelectorAll("select")[position].focus();
  };
  return html("label", {}, label, select);
}

/**
 * @param {Estimate[]} all
 * @returns {Curve[]}
 */
function chosenCurves(all) {
  const [, split, ...others] = roles;
  const shown = all.filter((estimate) => others.every((other) => valueAt(estimate, other) === held.get(other)));
  const groups = Map.groupBy(shown, (estimate) => (split ? valueAt(estimate, split) : ""));
  return (split?.values ?? [""]).map((value, position) => ({
    label: split ? `${split.name} = ${value}` : "",
    colour: `colour-${position % COLOURS}`,
    dashes: position < COLOURS ? "none" : "5 4",
    estimates: groups.get(value) ?? [],
  }));
}

/** @returns {void} */
function showControls() {
  byId("controls").hidden = roles.length < 2;
  if (roles.length < 2) return;
  /** @type {(label: string, role: number) => HTMLElement} */
  const roleMenu = (label, role) =>
    menu(
      label,
      roles.slice(role).map(({ name }) => name),
      0,
      (position) => {
        [roles[role], roles[role + position]] = [roles[role + position], roles[role]];
      },
    );
  const holds = roles.slice(2).map((parameter) => {
    const { name, values } = parameter;
    return menu(name, values, values.indexOf(held.get(parameter) ?? ""), (position) =>
      held.set(parameter, values[position]),
    );
  });
  const keys = chosenCurves([]).map(({ colour, dashes, label }) =>
    html("span", {}, swatch(colour), dashes === "none" ? label : `${label} (dashed)`),
  );
  byId("controls").replaceChildren(
    roleMenu("Against", 0),
    ...(roles.length > 2 ? [roleMenu("A curve for each", 1)] : []),
    ...holds,
    html("div", { class: "legend" }, ...keys),
  );
}

/** @returns {void} */
function showCharts() {
  fillCharts(byId("charts"), estimates, `mean and ${level} interval`);
  if (!data.baseline) return;
  const hint = `difference from ${describePoint(data.baseline)}`;
  fillCharts(byId("difference-charts"), [...zeros, ...differences], hint);
}

/**
 * @param {HTMLElement} holder
 * @param {Estimate[]} all
 * @param {string} hint
 * @returns {void}
 */
function fillCharts(holder, all, hint) {
  const cards = measures.map((measure) =>
    html(
      "section",
      { class: "card" },
      html("div", { class: "bar" }, html("h2", { class: "grow" }, measure), html("span", { class: "hint" }, hint)),
    ),
  );
  holder.replaceChildren(...cards);
  const [curves, width] = [chosenCurves(all), cards[0].clientWidth];
  measures.forEach((measure, position) => {
    const own = curves.map((curve) => ({
      ...curve,
      estimates: curve.estimates.filter((each) => each.measure === measure),
    }));
    cards[position].append(drawChart(own, roles[0], level, width));
  });
}

/**
 * With a single point there is nothing to plot against, so the numbers stand alone.
 * @returns {void}
 */
function showTiles() {
  byId("charts").classList.add("tiles");
  for (const estimate of estimates) {
    byId("charts").append(
      html(
        "section",
        { class: "card tile" },
        html("h2", {}, estimate.measure),
        html("strong", {}, formatWithin(estimate.mean, estimate.interval)),
        html("span", { class: "hint" }, describeInterval(estimate, level)),
      ),
    );
  }
}

/**
 * @param {Estimate | undefined} estimate
 * @returns {HTMLElement}
 */
function estimateCell(estimate) {
  if (!estimate) return html("td");
  const range = estimate.interval?.map((end) => formatWithin(end, estimate.interval)).join(", ");
  const title = `${estimate.mean}\n${describeInterval(estimate, level)}`;
  const [low, high] = estimate.interval ?? [0, 0];
  // A difference whose interval leaves out zero is no luck.
  const verdict = !estimate.role ? "" : low > 0 ? "higher" : high < 0 ? "lower" : "unclear";
  return html(
    "td",
    { title, class: verdict },
    formatWithin(estimate.mean, estimate.interval),
    html("span", { class: "hint" }, range ? `[${range}]` : ""),
  );
}

/**
 * @param {Estimate[]} all
 * @param {string} counted What an estimate rests on.
 * @returns {HTMLElement}
 */
function table(all, counted) {
  const body = html("tbody");
  for (const group of byPoint(all).values()) {
    const runs = [...new Set(group.map((estimate) => estimate.runs))].sort((a, b) => a - b).map(formatCount);
    body.append(
      html(
        "tr",
        {},
        ...parameters.map((parameter) => html("td", { class: "parameter" }, valueAt(group[0], parameter))),
        html("td", {}, runs.length > 1 ? `${runs[0]} to ${runs.at(-1)}` : runs[0]),
        ...measures.map((measure) => estimateCell(group.findLast((estimate) => estimate.measure === measure))),
      ),
    );
  }
  const head = html(
    "tr",
    {},
    ...parameters.map(({ name }) => html("th", { class: "parameter" }, name)),
    ...[counted, ...measures].map((name) => html("th", {}, name)),
  );
  return all.length ? html("table", {}, html("thead", {}, head), body) : html("p", { class: "empty" }, "No results.");
}

/** @returns {void} */
function showTables() {
  byId("table-hint").textContent = `mean [${level} interval]`;
  byId("estimates").append(table(estimates, "Runs"));
  if (!data.baseline) return;
  byId("comparison").hidden = false;
  byId("baseline").textContent = `Differences from ${describePoint(data.baseline)}`;
  byId("comparison-hint").textContent = `paired run by run; the intervals of each measure hold jointly at ${level}`;
  byId("differences").append(table(differences, "Pairs"));
}

/** @returns {void} */
function showBands() {
  for (const [path, bands] of Map.groupBy(data.bands ?? [], (band) => band.path)) {
    const { card, draw } = bandCard(path, bands, level);
    byId("bands").append(card);
    draw();
    addEventListener("resize", draw);
  }
}

showHeader(data.title, [["Points", formatCount(points.size)], ["Confidence", level], ...data.notes]);
followTheme(() => {});
showControls();
showTables();
if (roles.length) {
  showCharts();
  addEventListener("resize", showCharts);
} else {
  showTiles();
}
showBands();
