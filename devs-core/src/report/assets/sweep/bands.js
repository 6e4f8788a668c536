// Draws a watched value over time: for each point, its mean across the runs and a band around that.

/**
 * @typedef {object} Sample
 * @property {number} time
 * @property {number} runs
 * @property {number | null} mean
 * @property {[number, number] | null} interval
 * @property {[number, number]} spread The 5th and the 95th percentile of the runs.
 *
 * @typedef {{point: [string, string][], path: string, samples: Sample[]}} Band
 * @typedef {{label: string, colour: string, samples: Sample[]}} Course
 * @typedef {"interval" | "spread"} BandKind
 */

/**
 * The stretches in which some run had a value.
 * @param {Sample[]} samples
 * @returns {Sample[][]}
 */
function stretches(samples) {
  /** @type {Sample[][]} */
  const found = [[]];
  for (const sample of samples) {
    if (sample.mean === null) found.push([]);
    else found[found.length - 1].push(sample);
  }
  return found.filter((stretch) => stretch.length);
}

/**
 * @param {Course[]} courses
 * @param {BandKind} kind
 * @param {number} width
 * @returns {Element}
 */
function drawBands(courses, kind, width) {
  /** @type {(sample: Sample) => number[]} */
  const ends = (sample) => sample[kind] ?? [sample.mean ?? NaN, sample.mean ?? NaN];
  const known = courses.flatMap(({ samples }) => samples).filter(({ mean }) => mean !== null);
  if (!known.length) return html("p", { class: "empty" }, "No run had a value.");

  const values = known.flatMap((sample) => [sample.mean ?? NaN, ...ends(sample)]);
  const { chart, left, right, bottom, y } = drawFrame(Math.min(...values), Math.max(...values), "time", width);
  const times = known.map(({ time }) => time);
  const first = Math.min(...times);
  const span = Math.max(...times) - first || 1;
  /** @type {(time: number) => number} */
  const x = (time) => left + ((time - first) / span) * (right - left);
  for (const { value, label } of axisTicks(first, first + span, (right - left) / 90)) {
    chart.append(svg("text", { class: "tick", x: x(value), y: bottom + 18, "text-anchor": "middle" }, label));
  }

  for (const { colour, samples } of courses) {
    const group = svg("g", { class: "curve", style: `color: var(--${colour})` });
    for (const stretch of stretches(samples)) {
      /** @type {(end: number) => number[][]} */
      const edge = (end) => stretch.map((sample) => [x(sample.time), y(ends(sample)[end])]);
      const trend = stretch.map(({ time, mean }) => [x(time), y(mean ?? NaN)]);
      group.append(
        svg("polygon", { class: "band", points: [...edge(1), ...edge(0).reverse()].join(" ") }),
        svg("polyline", { class: "trend", points: [trend[0], ...trend].join(" ") }),
      );
    }
    chart.append(group);
  }

  addTooltip(chart, (event) => {
    const pointed = first + ((event.clientX - chart.getBoundingClientRect().left - left) / (right - left)) * span;
    const time = times.reduce((best, each) => (Math.abs(each - pointed) < Math.abs(best - pointed) ? each : best));
    const lines = courses.flatMap(({ label, samples }) => {
      const sample = samples.findLast((each) => each.time <= time);
      if (!sample || sample.mean === null) return [];
      const range = sample[kind]
        ? ` [${ends(sample)
            .map((end) => formatNumber(end, 3))
            .join(", ")}]`
        : "";
      return `${label ? `${label}: ` : ""}${formatNumber(sample.mean, 3)}${range}, from ${plural(sample.runs, "run")}`;
    });
    return [`time ${formatNumber(time)}`, ...lines].join("\n");
  });
  return chart;
}

/**
 * A card for one value. It shows as many points at a time as there are colours.
 * @param {string} path
 * @param {Band[]} bands
 * @param {string} level The confidence level, in words.
 * @returns {{card: HTMLElement, draw: () => void}}
 */
function bandCard(path, bands, level) {
  const kinds = html(
    "select",
    { "aria-label": "Band" },
    html("option", { value: "interval" }, `${level} interval of the mean`),
    html("option", { value: "spread" }, "middle 90% of the runs"),
  );
  const groups = html("select", { "aria-label": "Points" });
  for (let start = 0; start < bands.length; start += COLOURS) {
    groups.append(html("option", {}, `points ${start + 1} to ${Math.min(start + COLOURS, bands.length)}`));
  }
  groups.hidden = bands.length <= COLOURS;
  const [legend, plot] = [html("div", { class: "legend" }), html("div")];
  const title = html("h2", { class: "grow" }, `${path} over time`);
  const card = html("section", { class: "card" }, html("div", { class: "bar" }, title, legend, groups, kinds), plot);

  const draw = () => {
    const start = groups.selectedIndex * COLOURS;
    const courses = bands.slice(start, start + COLOURS).map(({ point, samples }, position) => ({
      label: describePoint(point),
      colour: `colour-${position}`,
      samples,
    }));
    const labelled = courses.filter(({ label }) => label);
    legend.replaceChildren(...labelled.map(({ colour, label }) => html("span", {}, swatch(colour), label)));
    plot.replaceChildren(drawBands(courses, kinds.value === "spread" ? "spread" : "interval", card.clientWidth));
  };
  kinds.onchange = groups.onchange = draw;
  return { card, draw };
}
