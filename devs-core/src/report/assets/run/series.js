// Finds what can be plotted: watched values, and the numbers in messages, which the recording has as `Debug` text.

/**
 * @typedef {Track & {name: string, watched: boolean, continuous?: boolean}} Series
 * @typedef {Series & {outermost: boolean, field: boolean, input: boolean}} PortSeries
 */

const SERIES_FIELDS = 16;

/** @type {Record<string, number>} A `Duration` is plotted in seconds. */
const SECONDS_PER_UNIT = { "": 1, s: 1, ms: 1e-3, µs: 1e-6, ns: 1e-9 };

/**
 * @param {string} text
 * @returns {number} NaN unless the text is a number, a truth value or a duration, perhaps inside newtypes.
 */
function readScalar(text) {
  const parts = /^(?:\w+\()*(?:(true|false)|(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)(s|ms|µs|ns|))\)*$/.exec(text);
  if (!parts) return NaN;
  return parts[1] ? Number(parts[1] === "true") : Number(parts[2]) * SECONDS_PER_UNIT[parts[3]];
}

/**
 * @param {string} text
 * @returns {[suffix: string, value: number][]} The message itself if it is a number, or else its numeric fields.
 */
function numbersIn(text) {
  const whole = readScalar(text);
  if (Number.isFinite(whole)) return [["", whole]];
  const opening = /^\w*(?: \{|\()/.exec(text);
  if (!opening) return [];
  /** @type {[string, number][]} */
  const found = [];
  let [depth, field, start] = [0, 0, opening[0].length];
  // Strings are matched whole, so that what they hold is never taken for a field. A field that was cut off has no end.
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)'|[,()[\]{}]/g)) {
    if ("([{".includes(token)) depth++;
    if (")]}".includes(token)) depth--;
    if (!(depth === 0 || (depth === 1 && token === ","))) continue;
    const [, name, value] = /^(?:(\w+): )?(.*)$/s.exec(text.slice(start, index).trim()) ?? [];
    if (Number.isFinite(readScalar(value))) found.push([`.${name ?? field}`, readScalar(value)]);
    [field, start] = [field + 1, index + 1];
    if (depth === 0 || field === SERIES_FIELDS) break;
  }
  return found;
}

/** @type {(values: number[]) => boolean} */
const onlyRises = (values) => values.every((value, place) => place === 0 || value >= values[place - 1]);

/**
 * The outermost come first. Fields that only ever rise, which tend to be identifiers and time stamps, come late, and
 * so does a series that repeats another, as an input or the port of a coupled model often does.
 * @param {PortSeries[]} all
 * @returns {Series[]}
 */
function mostTellingFirst(all) {
  const seen = new Set();
  const outputsFirst = all.toSorted((a, b) => Number(a.input) - Number(b.input));
  const ranked = outputsFirst.map((series) => {
    const { outermost, field, positions, values } = series;
    const rises = field && onlyRises(values);
    const signature = [
      values.length,
      positions[0],
      positions.at(-1),
      values.reduce((sum, value) => sum + value),
    ].join();
    const repeats = seen.has(signature);
    seen.add(signature);
    return { series, rank: 8 * Number(repeats) + 4 * Number(rises) + 2 * Number(!outermost) + Number(field) };
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ series }) => series);
}

/** @returns {Series[]} One for each number that a port carries. */
function findPortSeries() {
  /** @type {Map<Model, Map<string, PortSeries>>} */
  const byModel = new Map();
  /** @type {Map<string, [string, number][]>} */
  const parsed = new Map();
  for (const { kind, model, position, port, message } of events) {
    const outermost = model === root;
    const input = kind === "input" && model.type.inputs.some(({ name }) => name === port);
    if (kind !== "output" && !input) continue;
    const numbers = parsed.get(message) ?? numbersIn(message);
    parsed.set(message, numbers);
    for (const [suffix, value] of numbers) {
      /** @type {Map<string, PortSeries>} */
      const own = byModel.get(model) ?? new Map();
      const key = port + suffix + (input ? " (input)" : "");
      let series = own.get(key);
      if (!series) {
        const name = outermost ? key : `${model.path}.${key}`;
        series = { name, watched: false, outermost, input, field: suffix !== "", positions: [], values: [] };
        byModel.set(model, own.set(key, series));
      }
      series.positions.push(position);
      series.values.push(value);
    }
  }
  return mostTellingFirst(models.flatMap((model) => [...(byModel.get(model)?.values() ?? [])]));
}

/**
 * @param {Model} model
 * @param {Track} track
 * @returns {Track} With the value repeated where it did not change, so that a line through it stays flat there.
 */
function atEveryTransition({ stays }, track) {
  const positions = [...new Set([...stays.map(({ position }) => position), ...track.positions])].sort((a, b) => a - b);
  const points = positions.flatMap((position) => {
    const [reached, value] = [track.jumps?.get(position), trackAt(track, position)];
    return (reached === undefined ? [value] : [reached, value]).map((each) => ({ position, value: each }));
  });
  return { positions: points.map(({ position }) => position), values: points.map(({ value }) => value) };
}

/**
 * Values that change come first. The members of long lists come late, since they would crowd out the rest, and so do
 * values that only rise, which tend to be running totals.
 * @returns {Series[]}
 */
function findWatchedSeries() {
  /** @type {Set<Model | null>} Parents come before their children, so one pass finds all that are inside such a list. */
  const inLongList = new Set();
  const ranked = models.flatMap((model) => {
    if (inLongList.has(model.parent)) inLongList.add(model);
    for (const { members, length } of model.components)
      if (length >= AREAS.shortestList) for (const member of members) inLongList.add(member);
    return [...model.tracks].map(([name, track]) => ({
      series: {
        ...(model.type.continuous ? atEveryTransition(model, track) : track),
        name: model.path ? `${model.path}.${name}` : name,
        watched: true,
        continuous: model.type.continuous,
      },
      rank: 4 * Number(track.values.length === 1) + 2 * Number(inLongList.has(model)) + Number(onlyRises(track.values)),
    }));
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ series }) => series);
}
