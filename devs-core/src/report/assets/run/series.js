// Finds the numbers in messages, which the recording has as their `Debug` text.

/** @typedef {{name: string, rank: number, positions: number[], values: number[]}} Series */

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

/**
 * A series for each number that an output port carries, and for the root's inputs. The outermost come first, and
 * fields that only ever rise, which tend to be identifiers and time stamps, come last.
 * @returns {Series[]}
 */
function findSeries() {
  /** @type {Map<Model, Map<string, Series>>} */
  const byModel = new Map();
  /** @type {Map<string, [string, number][]>} */
  const parsed = new Map();
  for (const { kind, model, position, port, message } of events) {
    if (kind !== "output" && !(kind === "input" && model === root)) continue;
    const numbers = parsed.get(message) ?? numbersIn(message);
    parsed.set(message, numbers);
    for (const [suffix, value] of numbers) {
      const own = byModel.get(model) ?? new Map();
      const clashes = kind === "input" && root.type.outputs.some(({ name }) => name === port);
      const key = port + suffix + (clashes ? " (input)" : "");
      if (!own.has(key)) {
        const rank = (model === root ? 0 : 2) + (suffix ? 1 : 0);
        byModel.set(model, own.set(key, { name: model.path ? `${model.path}.${key}` : key, rank, positions: [], values: [] }));
      }
      own.get(key).positions.push(position);
      own.get(key).values.push(value);
    }
  }
  const all = models.flatMap((model) => [...(byModel.get(model)?.values() ?? [])]);
  for (const series of all) {
    const isField = series.rank % 2 === 1;
    if (isField && series.values.every((value, place) => !(value < series.values[place - 1]))) series.rank += 4;
  }
  return all.sort((a, b) => a.rank - b.rank);
}
