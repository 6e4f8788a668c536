// Places the components of one coupled model in columns, so that messages flow from left to right.

/**
 * @typedef {object} Item A component, one of the model's own ports, or a lane that takes a wire across a column.
 * @property {"component" | "input" | "output" | "lane"} role
 * @property {number} width
 * @property {number} height
 * @property {number} column
 * @property {number} x
 * @property {number} y
 * @property {boolean} [backward] Of a lane: its wire runs from right to left.
 *
 * @typedef {{item: Item, offset: number}} Pin Where a wire meets an item, measured from the item's top.
 * @typedef {{from: Pin, to: Pin}} Link Links that leave one port share their `from`.
 * @typedef {{left: Pin[], right: Pin[], x: number}} Bundle What one port's wires join in one gap between columns.
 * @typedef {{lanes: Map<number, Item>, bundles: Map<number, Bundle>}} Net One port's wires, by column and by gap.
 */

/** @type {(role: Item["role"], width: number, height: number) => Item} */
const newItem = (role, width, height) => ({ role, width, height, column: 0, x: 0, y: 0 });

/** @type {(pin: Pin) => number} */
const pinY = ({ item, offset }) => item.y + offset;

/**
 * Lanes, and a model's own ports, lie as far apart as a component's ports, so that wires between them run straight.
 * @param {Item} a
 * @param {Item} b
 * @returns {number}
 */
const spaceBetween = (a, b) => (a.role === b.role ? { component: 22, lane: 20, input: 2, output: 2 }[a.role] : 12);

/**
 * Each component goes to the right of those that feed it, apart from the links that close a cycle.
 * @param {Item[]} items
 * @param {Link[]} links
 * @returns {Item[][]}
 */
function assignColumns(items, links) {
  const outgoing = Map.groupBy(links, (link) => link.from.item);
  const fed = new Set(links.filter((link) => link.from.item !== link.to.item).map((link) => link.to.item));
  const components = items.filter((item) => item.role === "component");
  /** @type {Map<Item, Item[]>} Filled in post-order, so a link to an item that is not in it yet closes a cycle. */
  const onward = new Map();
  const visited = new Set();
  /** @type {(item: Item) => void} */
  const visit = (item) => {
    if (visited.has(item)) return;
    visited.add(item);
    const targets = (outgoing.get(item) ?? []).map((link) => link.to.item).filter(({ role }) => role === "component");
    targets.forEach(visit);
    onward.set(
      item,
      targets.filter((target) => onward.has(target)),
    );
  };
  components.filter((item) => !fed.has(item)).forEach(visit);
  components.forEach(visit);

  for (const item of components) item.column = 1;
  for (const [item, targets] of [...onward].reverse()) {
    for (const target of targets) target.column = Math.max(target.column, item.column + 1);
  }
  for (const [item, targets] of onward) {
    if (targets.length && !fed.has(item)) item.column = Math.min(...targets.map(({ column }) => column)) - 1;
  }
  const last = Math.max(0, ...components.map(({ column }) => column)) + 1;
  for (const item of items) if (item.role === "output") item.column = last;
  return Array.from({ length: last + 1 }, (_, column) => items.filter((item) => item.column === column));
}

/**
 * Gap `n` lies to the right of column `n`. A net gets a lane in each column that lies between two of its gaps.
 * @param {Link[]} links
 * @param {Item[][]} columns
 * @returns {Map<Pin, Net>}
 */
function buildNets(links, columns) {
  return new Map(
    [...Map.groupBy(links, (link) => link.from)].map(([source, own]) => {
      const gaps = [source.item.column, ...own.map((link) => link.to.item.column - 1)];
      /** @type {Net} */
      const net = { lanes: new Map(), bundles: new Map() };
      const [first, last] = [Math.min(...gaps), Math.max(...gaps)];
      for (let gap = first; gap <= last; gap++) {
        const right = own.map((link) => link.to).filter(({ item }) => item.column === gap + 1);
        const bundle = { left: gap === source.item.column ? [source] : [], right, x: 0 };
        if (gap > first) {
          const lane = { ...newItem("lane", 0, 0), column: gap, backward: gap <= source.item.column };
          columns[gap].push(lane);
          net.lanes.set(gap, lane);
          bundle.left.push({ item: lane, offset: 0 });
          net.bundles.get(gap - 1)?.right.push({ item: lane, offset: 0 });
        }
        net.bundles.set(gap, bundle);
      }
      return [source, net];
    }),
  );
}

/**
 * Moves a column's items as near to where they want to be as their order allows, by pooling those that collide.
 * @param {Item[]} column
 * @param {Map<Item, number>} wanted
 * @returns {void}
 */
function settle(column, wanted) {
  /** @type {{sum: number, weight: number, members: [Item, number][]}[]} */
  const pools = [];
  let stacked = 0;
  column.forEach((item, position) => {
    if (position) stacked += column[position - 1].height + spaceBetween(column[position - 1], item);
    const weight = item.role === "lane" ? 1e-4 : 1;
    pools.push({ sum: ((wanted.get(item) ?? 0) - stacked) * weight, weight, members: [[item, stacked]] });
    while (pools.length > 1) {
      const [upper, lower] = pools.slice(-2);
      if (upper.sum / upper.weight <= lower.sum / lower.weight) break;
      const members = [...upper.members, ...lower.members];
      pools.splice(-2, 2, { sum: upper.sum + lower.sum, weight: upper.weight + lower.weight, members });
    }
  });
  for (const { sum, weight, members } of pools)
    for (const [item, offset] of members) item.y = Math.round(sum / weight) + offset;
}

/**
 * Sweeps to and fro, putting each item level with what it is wired to.
 * @param {Item[][]} columns
 * @param {Net[]} nets
 * @returns {void}
 */
function assignRows(columns, nets) {
  /** @type {Map<Item, {own: Pin, other: Pin}[]>} */
  const pulls = new Map(columns.flat().map((item) => [item, []]));
  for (const { left, right } of nets.flatMap((net) => [...net.bundles.values()])) {
    for (const own of [...left, ...right]) {
      // Feedback follows the components that it joins, and must not drag them out of line.
      const others = own.item.backward ? [...left, ...right] : left.includes(own) ? right : left;
      for (const other of others) {
        if (other !== own && (own.item.backward || !other.item.backward)) pulls.get(own.item)?.push({ own, other });
      }
    }
  }
  for (const column of columns) settle(column, new Map());
  for (let sweep = 0; sweep < 9; sweep++) {
    const direction = sweep % 2 ? -1 : 1;
    for (const column of direction > 0 ? columns : columns.toReversed()) {
      const wanted = new Map(
        column.map((item) => {
          const all = pulls.get(item) ?? [];
          const behind = all.filter(({ other }) => (item.column - other.item.column) * direction > 0);
          const levels = (behind.length ? behind : all).map(({ own, other }) => pinY(other) - own.offset);
          if (!levels.length) return [item, item.y];
          // Means find a good order. The last sweeps take medians, which leave at least one wire straight.
          const mean = levels.reduce((sum, level) => sum + level) / levels.length;
          return [item, sweep < 6 ? mean : levels.sort((a, b) => a - b)[(levels.length - 1) >> 1]];
        }),
      );
      /** @type {(item: Item) => number} */
      const middle = (item) => (wanted.get(item) ?? 0) + (item.backward ? 60 : item.height / 2);
      if (sweep < 6) column.sort((a, b) => middle(a) - middle(b));
      settle(column, wanted);
    }
  }
  for (const net of nets) straighten([...net.lanes.values()], columns);
  for (const port of [...columns[0], ...columns[columns.length - 1]]) {
    const levels = (pulls.get(port) ?? []).map(({ own, other }) => pinY(other) - own.offset);
    if (!levels.includes(port.y)) port.y = levels.find((y) => isFree(port, y, columns)) ?? port.y;
  }
}

/** @type {(item: Item, y: number, columns: Item[][]) => boolean} */
const isFree = (item, y, columns) =>
  columns[item.column].every((other) => {
    const space = spaceBetween(item, other);
    return other === item || y + item.height + space <= other.y || y >= other.y + other.height + space;
  });

/**
 * Puts a net's lanes on one level, if one of their levels is free in every column.
 * @param {Item[]} lanes
 * @param {Item[][]} columns
 * @returns {void}
 */
function straighten(lanes, columns) {
  const level = lanes.map(({ y }) => y).find((y) => lanes.every((lane) => isFree(lane, y, columns)));
  if (level !== undefined) for (const lane of lanes) lane.y = level;
}

/**
 * Sets the place of every item, with the top left corner of it all at (0, 0).
 * @param {Item[]} items
 * @param {Link[]} links
 * @param {number} leastWidth
 * @returns {{width: number, height: number, routes: Point[][]}} A route for each link.
 */
function layOut(items, links, leastWidth) {
  const columns = assignColumns(items, links);
  const nets = buildNets(links, columns);
  assignRows(columns, [...nets.values()]);
  const all = columns.flat();
  const top = all.reduce((least, { y }) => Math.min(least, y), Infinity);
  for (const item of all) item.y -= top;

  let x = 0;
  columns.forEach((column, position) => {
    const width = Math.max(0, ...column.map((item) => item.width));
    const last = position === columns.length - 1;
    x = last ? Math.max(x + width, leastWidth) : x + width;
    for (const item of column)
      item.x = item.role === "input" ? 0 : last ? x - item.width : x - (width + item.width) / 2;
    if (last) return;
    const bundles = [...nets.values()].flatMap((net) => net.bundles.get(position) ?? []);
    const between = position > 0 && position < columns.length - 2;
    x += placeTracks(bundles, x, between ? 72 : 18);
  });
  const height = all.reduce((most, item) => Math.max(most, item.y + item.height), 0);
  return { width: x, height, routes: links.map((link) => routeLink(link, /** @type {Net} */ (nets.get(link.from)))) };
}
