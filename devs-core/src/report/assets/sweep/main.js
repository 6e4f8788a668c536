// Starts the page of an experiment: the choice of axes, a chart for each measure, and the table.

/**
 * @typedef {object} SweepData What `sweep.rs` writes.
 * @property {string} title
 * @property {number} confidence
 * @property {[string, string][]} notes
 * @property {{point: [string, string][], measure: string, runs: number, mean: string, interval: string[] | null}[]} estimates
 */

/** @type {SweepData} */
const data = JSON.parse(byId("data").textContent ?? "");
const level = `${formatNumber(data.confidence * 100)}%`;

/** @type {Estimate[]} */
const estimates = data.estimates.map(({ point, mean, interval, ...rest }) => ({
  ...rest,
  point: new Map(point),
  mean: readNumber(mean),
  interval: interval && [readNumber(interval[0]), readNumber(interval[1])],
}));
const measures = [...new Set(estimates.map((estimate) => estimate.measure))];

/** @type {Parameter[]} */
const parameters = [...new Set(estimates.flatMap((estimate) => [...estimate.point.keys()]))].map((name) => {
  const values = [...new Set(estimates.map((estimate) => estimate.point.get(name) ?? ""))];
  const numeric = values.every((value) => Number.isFinite(readNumber(value)));
  return { name, numeric, values: numeric ? values.sort((a, b) => readNumber(a) - readNumber(b)) : values };
});
const points = Map.groupBy(estimates, (estimate) => JSON.stringify(parameters.map((each) => valueAt(estimate, each))));

/** The first runs along the axis, the second has a curve for each value, and the others are held at one value. */
const roles = parameters.filter(({ values }) => values.length > 1).sort((a, b) => b.values.length - a.values.length);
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

/** @returns {Curve[]} */
function chosenCurves() {
  const [, split, ...others] = roles;
  const shown = estimates.filter((estimate) => others.every((other) => valueAt(estimate, other) === held.get(other)));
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
  const keys = chosenCurves().map(({ colour, dashes, label }) =>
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
  const hint = `mean and ${level} interval`;
  const cards = measures.map((measure) =>
    html(
      "section",
      { class: "card" },
      html("div", { class: "bar" }, html("h2", { class: "grow" }, measure), html("span", { class: "hint" }, hint)),
    ),
  );
  byId("charts").replaceChildren(...cards);
  const [curves, width] = [chosenCurves(), cards[0].clientWidth];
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
        html("strong", {}, formatNumber(estimate.mean)),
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
  const range = estimate.interval?.map((end) => formatNumber(end)).join(", ");
  const title = `${estimate.mean}\n${describeInterval(estimate, level)}`;
  return html("td", { title }, formatNumber(estimate.mean), html("span", { class: "hint" }, range ? `[${range}]` : ""));
}

/** @returns {void} */
function showTable() {
  const body = html("tbody");
  for (const group of points.values()) {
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
    ...["Runs", ...measures].map((name) => html("th", {}, name)),
  );
  byId("table-hint").textContent = `mean [${level} interval]`;
  byId("estimates").append(
    points.size ? html("table", {}, html("thead", {}, head), body) : html("p", { class: "empty" }, "No results."),
  );
}

showHeader(data.title, [["Points", formatCount(points.size)], ["Confidence", level], ...data.notes]);
followTheme(() => {});
showControls();
showTable();
if (roles.length) {
  showCharts();
  addEventListener("resize", showCharts);
} else {
  showTiles();
}
