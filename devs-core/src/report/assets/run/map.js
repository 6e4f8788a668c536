// The map: a square for each member of a grid or a long list, coloured by its state or by a watched value.

/**
 * @typedef {object} Chart One layer of one area. A reading is a value, or a place in `states`; NaN is none.
 * @property {Area} area
 * @property {Layer} layer
 * @property {Sheet} sheet
 * @property {{name: string, colour: string}[]} states
 * @property {Float64Array} background The readings of the members that are not listed, which never change.
 * @property {{cell: number, model: Model}[]} listed The models that the other readings come from.
 * @property {number} least Of the values in the whole run, so that a colour means the same at every step.
 * @property {number} most
 */

const MAP = { height: 480, smallestLegible: 4, largestCell: 36, shades: 64 };
const SCALE = ["scale-low", "scale-middle", "scale-high"];

/** @type {(states: Chart["states"], type: ModelType, name: string) => number} */
function stateReading(states, type, name) {
  const place = states.findIndex((state) => state.name === name && state.colour === colourOf(type, name));
  return place < 0 ? NaN : place;
}

/**
 * @param {Area} area
 * @param {Layer} layer
 * @returns {Chart}
 */
function chartOf(area, layer) {
  const sheet = sheetOf(area);
  /** @type {Chart["states"]} */
  const states = [];
  for (const { type } of layer.value ? [] : layer.sources) {
    for (const { name } of type.states)
      if (Number.isNaN(stateReading(states, type, name))) states.push({ name, colour: colourOf(type, name) });
  }
  const background = new Float64Array(sheet.columns * sheet.rows).fill(NaN);
  const types = new Map(layer.sources.map(({ route, type }) => [["", ...route].join(".") + `/${layer.value}`, type]));
  for (const { first, length, readings } of area.list.stretches) {
    for (const [key, text] of readings) {
      const [type, cell] = [types.get(key), sheet.cellOf(first)];
      if (type) background.fill(layer.value ? readNumber(text) : stateReading(states, type, text), cell, cell + length);
    }
  }
  const listed = [...sheet.members].flatMap(([cell, member]) =>
    layer.sources.flatMap(({ route }) => modelAlong(member, route) ?? []).map((model) => ({ cell, model })),
  );
  let [least, most] = [Infinity, -Infinity];
  for (const values of [background, ...listed.map(({ model }) => model.tracks.get(layer.value)?.values ?? [])]) {
    for (const value of values)
      if (Number.isFinite(value)) [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  for (const { cell } of listed) background[cell] = NaN;
  return { area, layer, sheet, states, background, listed, least, most };
}

/**
 * @param {Chart} chart
 * @returns {Float64Array} The reading of each cell after the current step.
 */
function readChart({ layer, states, background, listed }) {
  const readings = background.slice();
  for (const { cell, model } of listed) {
    const reading = layer.value
      ? valueAt(model, layer.value, view.position)
      : stateReading(states, model.type, stayAt(model, view.position).state);
    if (!Number.isNaN(reading)) readings[cell] = reading;
  }
  return readings;
}

/** @type {(name: string) => number[]} The red, green and blue of one of the theme's colours. */
const channelsOf = (name) => (resolveColour(name).match(/[\d.]+/g) ?? []).slice(0, 3).map(Number);

/**
 * @param {Chart} chart
 * @returns {Uint32Array} The pixel for each state, or for each shade of the scale.
 */
function paletteOf({ layer, states }) {
  const stops = SCALE.map(channelsOf);
  const colours = layer.value
    ? Array.from({ length: MAP.shades + 1 }, (_, shade) => {
        const along = (shade / MAP.shades) * (stops.length - 1);
        const [low, high] = [stops[Math.floor(along)], stops[Math.ceil(along)]];
        return low.map((channel, place) => channel + (high[place] - channel) * (along % 1));
      })
    : states.map(({ colour }) => channelsOf(colour));
  return new Uint32Array(new Uint8ClampedArray(colours.flatMap((colour) => [...colour, 255])).buffer);
}

/**
 * @param {Chart} chart
 * @param {Float64Array} readings
 * @returns {void}
 */
function drawMap(chart, readings) {
  const { layer, sheet, states, least, most } = chart;
  const image = new ImageData(sheet.columns, sheet.rows);
  const [pixels, palette] = [new Uint32Array(image.data.buffer), paletteOf(chart)];
  const counts = palette.map(() => 0);
  for (let cell = 0; cell < readings.length; cell++) {
    const reading = readings[cell];
    if (Number.isNaN(reading)) continue;
    const share = most > least ? clamp((reading - least) / (most - least), 0, 1) : Number(reading > least);
    const place = layer.value ? Math.round(share * MAP.shades) : reading;
    pixels[cell] = palette[place];
    counts[place]++;
  }
  const canvas = /** @type {HTMLCanvasElement} */ (byId("map-canvas"));
  [canvas.width, canvas.height] = [sheet.columns, sheet.rows];
  canvas.getContext("2d")?.putImageData(image, 0, 0);

  const scale = html("span", { class: "scale", style: `--stops: ${SCALE.map((name) => `var(--${name})`)}` });
  const keys = layer.value
    ? [html("span", {}, ...(least <= most ? [formatNumber(least), scale, formatNumber(most)] : ["no values"]))]
    : states.map(({ name, colour }, place) =>
        html("span", {}, swatch(colour), `${name} ${formatCount(counts[place])}`),
      );
  byId("map-legend").replaceChildren(...keys);

  const [chosen] = [...sheet.members].find(([, member]) => view.selected && isWithin(view.selected, member)) ?? [-1];
  const [x, y] = [chosen % sheet.columns, Math.floor(chosen / sheet.columns)];
  fillElement(byId("map-mark"), { style: `--x: ${x}; --y: ${y}` }, []).hidden = chosen < 0;
}

/** @type {(columns: number, rows: number) => number} The size of a cell, in pixels, at which so many fit. */
const fittingCell = (columns, rows) =>
  Math.floor(Math.min((byId("map").clientWidth - 28) / columns, MAP.height / rows));

/** @typedef {{size: number, x: number, y: number}} Lens The size of a cell, and the place in the middle, in cells. */

/**
 * @param {Chart} chart
 * @returns {Lens} The whole map, or if its cells would be too small to see, the part in which something happens.
 */
function firstLens({ sheet: { columns, rows }, listed }) {
  const cells = listed.filter(({ model }) => model.stays.length > 1).map(({ cell }) => cell);
  const size = fittingCell(columns, rows);
  if (size >= MAP.smallestLegible || !cells.length) return { size, x: columns / 2, y: rows / 2 };
  const [[left, right], [top, bottom]] = [
    cells.map((cell) => cell % columns),
    cells.map((cell) => Math.floor(cell / columns)),
  ].map((places) => [places.reduce((a, b) => Math.min(a, b)), places.reduce((a, b) => Math.max(a, b)) + 1]);
  const near = Math.min(fittingCell(right - left + 8, bottom - top + 8), 3 * MAP.smallestLegible);
  return { size: Math.max(size, near), x: (left + right) / 2, y: (top + bottom) / 2 };
}

/**
 * @param {Sheet} sheet
 * @param {Lens} lens
 * @returns {void}
 */
function aimMap({ columns, rows }, lens) {
  const [frame, size] = [byId("map"), clamp(lens.size, 1, MAP.largestCell)];
  const style = `--cell: ${size}px; --columns: ${columns}; --rows: ${rows}`;
  fillElement(byId("map-sheet"), { style, class: size >= 6 ? "ruled" : "" }, []);
  frame.scrollTo(lens.x * size - frame.clientWidth / 2, lens.y * size - frame.clientHeight / 2);
}

/**
 * @param {Sheet} sheet
 * @param {number} factor
 * @returns {void}
 */
function zoomMap(sheet, factor) {
  const [frame, size] = [byId("map"), byId("map-sheet").clientWidth / sheet.columns];
  const x = Math.min(frame.scrollLeft + frame.clientWidth / 2, sheet.columns * size) / size;
  const y = Math.min(frame.scrollTop + frame.clientHeight / 2, sheet.rows * size) / size;
  aimMap(sheet, { size: Math.round(size * factor), x, y });
}

/** @returns {void} */
function startMap() {
  const areas = findAreas();
  byId("map-card").hidden = !areas.length;
  if (!areas.length) return;
  const [areaMenu, layerMenu] = ["map-area", "map-layer"].map((id) => /** @type {HTMLSelectElement} */ (byId(id)));
  /** @type {Chart} */
  let chart;
  /** @type {Float64Array} */
  let readings;
  const redraw = () => drawMap(chart, (readings = readChart(chart)));
  const chooseLayer = () => {
    const area = areas[areaMenu.selectedIndex];
    chart = chartOf(area, layersOf(area.type)[layerMenu.selectedIndex]);
    redraw();
  };
  const chooseArea = () => {
    const labels = layersOf(areas[areaMenu.selectedIndex].type).map(({ label }) => label);
    const kept = labels.indexOf(layerMenu.value);
    layerMenu.replaceChildren(...labels.map((label) => html("option", {}, label)));
    layerMenu.selectedIndex = Math.max(0, kept);
    chooseLayer();
    aimMap(chart.sheet, firstLens(chart));
  };
  areaMenu.append(
    ...areas.map(({ path, list }) =>
      html("option", {}, `${shortenPath(path, 60)} (${list.sides.map(formatCount).join(" × ")})`),
    ),
  );
  [areaMenu.onchange, layerMenu.onchange] = [chooseArea, chooseLayer];
  byId("map-in").onclick = () => zoomMap(chart.sheet, 1.5);
  byId("map-out").onclick = () => zoomMap(chart.sheet, 1 / 1.5);
  byId("map-fit").onclick = () =>
    aimMap(chart.sheet, { size: fittingCell(chart.sheet.columns, chart.sheet.rows), x: 0, y: 0 });

  const canvas = byId("map-canvas");
  /** @type {(event: MouseEvent) => number} */
  const cellAt = ({ offsetX, offsetY }) => {
    const { columns, rows } = chart.sheet;
    const [x, y] = [offsetX, offsetY].map((offset) => Math.floor((offset * columns) / canvas.clientWidth));
    return clamp(y, 0, rows - 1) * columns + clamp(x, 0, columns - 1);
  };
  addTooltip(canvas, (event) => {
    const { area, layer, sheet, states } = chart;
    const cell = cellAt(event);
    const [member, reading] = [sheet.members.get(cell), readings[cell]];
    const path = member?.path ?? `${area.path}[${sheet.indexesOf(cell).join("][")}]`;
    if (Number.isNaN(reading)) return member ? `${path}\n${layer.value ? "no value" : "absent"}` : "";
    return `${path}\n${layer.value ? `${layer.label} = ${reading}` : states[reading].name}`;
  });
  canvas.onclick = (event) => {
    const cell = cellAt(event);
    const member = chart.sheet.members.get(cell);
    const own = chart.listed.filter((each) => each.cell === cell).map(({ model }) => model);
    select(own.find((model) => stayAt(model, view.position).state) ?? own[0] ?? member ?? null);
  };
  onChange(["size", "step", "selection"], redraw);
  chooseArea();
}
