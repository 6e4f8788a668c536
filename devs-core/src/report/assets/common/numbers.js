// Reads and formats numbers, and chooses the ticks of an axis.

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** @type {(text: string) => number} Reads a number as Rust prints it. */
const readNumber = (text) => (text.trim() ? Number(text.replace("inf", "Infinity")) : NaN);

/** @type {(count: number) => string} */
const formatCount = (count) => count.toLocaleString("en-US");

/** @type {(count: number, noun: string) => string} */
const plural = (count, noun) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

/**
 * Rounds to `digits` significant digits, but never the whole part of a number that is written out.
 * @param {number} value
 * @param {number} digits
 * @returns {string}
 */
function formatNumber(value, digits = 5) {
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "∞");
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  if (size >= 1e12 || (size > 0 && size < 1e-4)) return rounded.toExponential();
  return String(size >= 10 ** digits ? Math.round(value) : rounded);
}

/**
 * About `count` round values from `low` to `high`, with labels that tell them apart.
 * @param {number} low
 * @param {number} high
 * @param {number} count
 * @returns {{value: number, label: string}[]}
 */
function axisTicks(low, high, count) {
  const rough = (high - low) / Math.max(count, 1);
  if (!(rough > 0 && Number.isFinite(rough))) return [];
  const power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * ([1, 2, 5].find((factor) => factor * power * 1.42 >= rough) ?? 10);
  const digits = clamp(Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / gap)) + 1, 1, 17);
  const first = Math.ceil(low / gap - 1e-9);
  const length = clamp(Math.floor(high / gap + 1e-9) - first + 1, 0, 100);
  return Array.from({ length }, (_, position) => {
    const value = (first + position) * gap;
    return { value, label: formatNumber(value, digits) };
  });
}

/**
 * A range that holds `low` and `high` with a margin, even where they are equal.
 * @param {number} low
 * @param {number} high
 * @returns {[number, number]}
 */
function withMargin(low, high) {
  const margin = high > low ? high * 0.08 - low * 0.08 : Math.abs(high) / 10 || 1;
  return [low - margin, high + margin];
}

/**
 * The first of `0..length` at which `reached` holds, or `length`. Once it holds, it must go on holding.
 * @param {number} length
 * @param {(position: number) => boolean} reached
 * @returns {number}
 */
function firstWhere(length, reached) {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (reached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
