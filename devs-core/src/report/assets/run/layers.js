// Finds the grids and long lists that can be drawn as maps, where each member goes, and what can colour it.

/**
 * @typedef {object} Area
 * @property {string} path
 * @property {ModelType} type That of its members.
 * @property {Members} list
 *
 * @typedef {object} Sheet The cells of an area's map, numbered row by row.
 * @property {number} columns
 * @property {number} rows
 * @property {(indexes: number[]) => number} cellOf
 * @property {(cell: number) => number[]} indexesOf
 * @property {Map<number, Model>} members Those that are listed, by their cells.
 *
 * @typedef {{route: string[], type: ModelType}} Source A model within a member, by the components that lead to it.
 * @typedef {{label: string, value: string, sources: Source[]}} Layer
 *   A state, or the watched value of that name. It has several sources where a member is one of several kinds.
 */

const AREAS = { shortestList: 17, mostCells: 2 ** 22, most: 200, depth: 3, layers: 40 };

/** @returns {Area[]} The outermost first. */
function findAreas() {
  const areas = models.flatMap((model) =>
    model.type.components.flatMap(({ name, depth, type }, place) => {
      const list = model.components[place];
      const cells = list.sides.reduce((product, side) => product * side, 1);
      if (!depth || cells < (depth > 1 ? 2 : AREAS.shortestList) || cells > AREAS.mostCells) return [];
      return [{ path: model.path ? `${model.path}.${name}` : name, type: data.types[type], list }];
    }),
  );
  return areas.slice(0, AREAS.most).filter(({ type }) => layersOf(type).length);
}

/**
 * @param {ModelType} member
 * @returns {Layer[]} A model's state comes before its values, unless it has only one state.
 */
function layersOf(member) {
  /** @type {Map<string, Layer>} */
  const layers = new Map();
  const waiting = [{ type: member, route: /** @type {string[]} */ ([]), prefix: "" }];
  for (const { type, route, prefix } of waiting) {
    for (const value of type.states.length > 1
      ? ["", ...type.watched]
      : [...type.watched, ...type.states.map(() => "")]) {
      const layer = layers.get(`${prefix}/${value}`) ?? { label: prefix + (value || "state"), value, sources: [] };
      layer.sources.push({ route, type });
      layers.set(`${prefix}/${value}`, layer);
    }
    if (route.length === AREAS.depth) continue;
    for (const { name, type: inner } of type.components.filter(({ depth }) => !depth))
      waiting.push({
        type: data.types[inner],
        route: [...route, name],
        prefix: type.oneOf ? prefix : `${prefix}${name}.`,
      });
  }
  return [...layers.values()].slice(0, AREAS.layers);
}

/**
 * A grid has its last index across. With three indexes its planes lie side by side, and a list is wrapped.
 * @param {Area} area
 * @returns {Sheet}
 */
function sheetOf({ list }) {
  const { sides } = list;
  const [planes, height, width] = [1, 1, ...sides].slice(-3);
  const across = Math.min(planes, Math.ceil(Math.sqrt((3 * planes * height) / width)));
  // A square number of members may well be a square grid.
  const wrapped = Number.isInteger(Math.sqrt(width)) ? Math.sqrt(width) : 10 * Math.ceil(Math.sqrt(3 * width) / 10);
  const columns = sides.length === 1 ? wrapped : across * (width + 1) - 1;
  /** @type {Sheet} */
  const sheet = {
    columns,
    rows: sides.length === 1 ? Math.ceil(width / columns) : Math.ceil(planes / across) * (height + 1) - 1,
    cellOf(indexes) {
      const [plane, y, x] = [0, 0, ...indexes].slice(-3);
      return (Math.floor(plane / across) * (height + 1) + y) * columns + (plane % across) * (width + 1) + x;
    },
    indexesOf(cell) {
      if (sides.length === 1) return [cell];
      const [x, y] = [cell % columns, Math.floor(cell / columns)];
      const plane = Math.floor(y / (height + 1)) * across + Math.floor(x / (width + 1));
      return [plane, y % (height + 1), x % (width + 1)].slice(-sides.length);
    },
    members: new Map(),
  };
  // A member with a name keeps the cell that it first had, so one that comes to the same index later needs another.
  let spare = sides.length === 1 ? width : sheet.rows * columns;
  for (const member of list.members) {
    const cell = sheet.cellOf(member.indexes);
    sheet.members.set(member.indexes.length && !sheet.members.has(cell) ? cell : spare++, member);
  }
  sheet.rows = Math.ceil(spare / columns);
  return sheet;
}
