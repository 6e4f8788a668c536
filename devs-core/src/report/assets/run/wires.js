// Routes wires at right angles through the gaps between columns.

/** @typedef {[x: number, y: number]} Point */

const TRACK_SPACING = 10;

/**
 * How bad it is for `a` to turn to the left of `b`: crossings count once, wires that would merge count for much more.
 * @param {Bundle} a
 * @param {Bundle} b
 * @returns {number}
 */
function trackCost(a, b) {
  /** @type {(pins: Pin[], bundle: Bundle) => number} */
  const crossings = (pins, { left, right }) => {
    const levels = [...left, ...right].map(pinY);
    return pins.filter((pin) => pinY(pin) > Math.min(...levels) && pinY(pin) < Math.max(...levels)).length;
  };
  const merges = a.right.filter((pin) => b.left.some((other) => Math.abs(pinY(pin) - pinY(other)) < 4)).length;
  return crossings(a.right, b) + crossings(b.left, a) + 10 * merges;
}

/**
 * Gives each bundle in a gap its own vertical track.
 * @param {Bundle[]} bundles
 * @param {number} left Where the gap begins.
 * @param {number} leastWidth
 * @returns {number} The width of the gap.
 */
function placeTracks(bundles, left, leastWidth) {
  /** @type {Bundle[]} */
  const order = [];
  for (const bundle of bundles) {
    bundle.x = left;
    if (new Set([...bundle.left, ...bundle.right].map(pinY)).size === 1) continue;
    let [best, bestCost, cost] = [0, 0, 0];
    order.forEach((other, position) => {
      cost += trackCost(other, bundle) - trackCost(bundle, other);
      if (cost <= bestCost) [best, bestCost] = [position + 1, cost];
    });
    order.splice(best, 0, bundle);
  }
  const tracks = (order.length - 1) * TRACK_SPACING;
  const width = Math.max(leastWidth, order.length ? tracks + 44 : 0);
  order.forEach((bundle, position) => (bundle.x = left + (width - tracks) / 2 + position * TRACK_SPACING));
  return width;
}

/**
 * @param {Link} link
 * @param {Net} net
 * @returns {Point[]}
 */
function routeLink({ from, to }, net) {
  // A model's own ports are on its frame, which is the far side of their items.
  /** @type {Point[]} */
  const route = [[from.item.x + (from.item.role === "input" ? 0 : from.item.width), pinY(from)]];
  const [first, last] = [from.item.column, to.item.column - 1];
  const direction = last >= first ? 1 : -1;
  for (let gap = first; gap !== last + direction; gap += direction) {
    const x = net.bundles.get(gap)?.x ?? 0;
    const [entry, exit] = [
      route[route.length - 1][1],
      gap === last ? pinY(to) : net.lanes.get(gap + Math.max(direction, 0))?.y,
    ];
    if (exit !== undefined && exit !== entry) route.push([x, entry], [x, exit]);
  }
  route.push([to.item.x + (to.item.role === "output" ? to.item.width : 0), pinY(to)]);
  return route;
}

/**
 * @param {Point[]} route
 * @returns {string} An SVG path along the route, with its corners rounded.
 */
function roundedPath(route) {
  return route
    .map(([x, y], position) => {
      if (position === 0) return `M${x} ${y}`;
      if (position === route.length - 1) return `L${x} ${y}`;
      const neighbours = [route[position - 1], route[position + 1]];
      const radius = Math.min(8, ...neighbours.map(([otherX, otherY]) => Math.hypot(otherX - x, otherY - y) / 2));
      const [before, after] = neighbours.map(([otherX, otherY]) => [
        x + Math.sign(otherX - x) * radius,
        y + Math.sign(otherY - y) * radius,
      ]);
      return `L${before}Q${x} ${y} ${after}`;
    })
    .join("");
}
