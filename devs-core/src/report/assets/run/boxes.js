// Draws a slot as a box with its ports, and with either its members' states or its components and couplings.

/**
 * @typedef {{element: SVGGElement, x: number, y: number}} PortMark
 * @typedef {{model: Model, element: SVGGElement, shape: SVGElement, label: SVGElement | null}} MemberMark
 * @typedef {{wire: Wire, element: SVGElement, from: PortMark, to: PortMark, load: SVGElement | null}} WireMark
 *   `load` counts the messages under way, on a wire with a delay.
 *
 * @typedef {object} Box
 * @property {Slot} slot
 * @property {SVGGElement} element
 * @property {number} width
 * @property {number} height
 * @property {Map<string, PortMark>} inputs
 * @property {Map<string, PortMark>} outputs
 * @property {MemberMark[]} members
 * @property {{name: string, element: SVGElement}[]} values What its only member watches.
 * @property {WireMark[]} wires
 */

const BOX = {
  padding: 12,
  head: 42,
  portRow: 20,
  memberRow: 24,
  valueRow: 17,
  values: 4,
  namedMembers: 6,
  cells: 1024,
  stack: 4,
};

const measurer = /** @type {CanvasRenderingContext2D} */ (html("canvas").getContext("2d"));
const FONT_FAMILY = getComputedStyle(document.body).fontFamily;

/** @type {(text: string, font: string) => number} */
function textWidth(text, font) {
  measurer.font = `${font} ${FONT_FAMILY}`;
  return Math.ceil(measurer.measureText(text).width);
}

/** @type {(name: string) => string} */
const boxLabel = (name) => shorten(name, 28);

/** @type {(ports: Port[]) => number} */
const portsWidth = (ports) => Math.max(0, ...ports.map(({ name }) => textWidth(boxLabel(name), "11px")));

/** @type {(slot: Slot) => ModelType[]} The types of its members, or of their variants. */
const typesIn = ({ type, members }) =>
  type.oneOf && members.length ? [...new Set(members.map((model) => variantAt(model, 0).type))] : [type];

/** @type {(slot: Slot) => string} */
const slotKind = (slot) =>
  slot.many
    ? `${boxLabel(slot.type.name)} × ${formatCount(slot.count)}`
    : boxLabel((slot.children ? slot.type : typesIn(slot)[0]).name);

/**
 * @param {Box} box
 * @param {Port} port
 * @param {"inputs" | "outputs"} side
 * @param {number} y
 * @returns {void}
 */
function addPort(box, port, side, y) {
  const [x, inward, anchor] = side === "inputs" ? [0, 10, "start"] : [box.width, -10, "end"];
  // Inside an open box the wire runs where the label would be.
  const baseline = box.slot.children ? y - 6 : y + 4;
  const element = svg(
    "g",
    { class: "port" },
    svg("circle", { cx: x, cy: y, r: 4 }),
    svg("text", { class: "label", x: x + inward, y: baseline, "text-anchor": anchor }, boxLabel(port.name)),
    svg("title", {}, `${port.name}: ${port.message}`),
  );
  box.element.append(element);
  box[side].set(port.name, { element, x, y });
}

/**
 * @param {Model} model
 * @returns {string} The indexes that lead to it from the outermost box.
 */
function indexesOf(model) {
  const indexes = [];
  for (let above = model; above !== focused && above.parent; above = above.parent) {
    indexes.unshift(...(above.label === null ? above.indexes : [boxLabel(above.label)]));
  }
  return indexes.join(", ");
}

/**
 * A few members each get a row with the name of their state; more get a small square each.
 * @param {Box} box
 * @param {number} top
 * @param {number} leastWidth
 * @returns {void}
 */
function addMembers(box, top, leastWidth) {
  const { members, many, count, columns } = box.slot;
  const types = typesIn(box.slot);
  const named = count <= BOX.namedMembers && types.every(isAtomic) && !columns;
  const fitting = members.length > BOX.cells ? activeFirst(members).slice(0, BOX.cells) : members;
  const shown = named || many ? fitting : [];
  const cell = shown.length > 100 ? 8 : 13;
  const indent = named && many ? Math.max(0, ...shown.map((model) => textWidth(indexesOf(model), "11px"))) + 8 : 0;
  // A square number of members may well be a square grid.
  const side = Math.sqrt(shown.length);
  const guess = side > 4 && Number.isInteger(side) ? side : Math.max(Math.floor(leastWidth / cell), Math.ceil(side));
  const perRow = columns && columns <= 64 && shown === members ? columns : guess;
  const pill =
    Math.max(0, ...types.flatMap(({ states }) => states).map(({ name }) => textWidth(boxLabel(name), "12px"))) + 20;
  const width = Math.max(leastWidth, named ? indent + pill : perRow * cell - 3);
  shown.forEach((model, position) => {
    const x = BOX.padding + (named ? indent : (position % perRow) * cell);
    const y = top + (named ? position * BOX.memberRow : Math.floor(position / perRow) * cell);
    const size = named
      ? { width: width - indent, height: 20, rx: 10 }
      : { width: cell * 0.78, height: cell * 0.78, rx: cell / 5 };
    const shape = svg("rect", { x, y, ...size });
    const label = named ? svg("text", { x: x + size.width / 2, y: y + 14, "text-anchor": "middle" }) : null;
    const element = svg("g", { class: cell < 10 ? "member small" : "member" }, shape, ...(label ? [label] : []));
    if (named && indent) element.append(svg("text", { class: "label", x: BOX.padding, y: y + 14 }, indexesOf(model)));
    const variant = () => variantAt(model, view.position);
    element.onclick = () => (isAtomic(variant().type) ? select(variant()) : focusOn(variant()));
    addTooltip(element, () => `${pathOf(variant())}\n${stayAt(variant(), view.position).state}`.trim());
    box.element.append(element);
    box.members.push({ model, element, shape, label });
  });
  box.width = width + 2 * BOX.padding;
  box.height = top + (named ? shown.length * BOX.memberRow : Math.ceil(shown.length / perRow) * cell) + 6;
  if (many && count > shown.length) {
    const more = `and ${formatCount(count - shown.length)} more`;
    box.element.append(svg("text", { class: "label", x: BOX.padding, y: box.height + 6 }, more));
    box.height += 16;
  }
}

/**
 * @param {Box} box
 * @param {number} headWidth
 * @returns {void}
 */
function fillClosed(box, headWidth) {
  const { inputs, outputs, many, members } = box.slot;
  const watched = many || !members.length ? [] : typesIn(box.slot)[0].watched.slice(0, BOX.values);
  const valuesWidth = Math.max(0, ...watched.map((name) => textWidth(`${boxLabel(name)} -0.00000`, "600 11px")));
  const rows = Math.max(inputs.length, outputs.length);
  const leastWidth = Math.max(72, headWidth, valuesWidth, portsWidth(inputs) + portsWidth(outputs) + 14);
  addMembers(box, BOX.head + rows * BOX.portRow + 4, leastWidth);
  for (const name of watched) {
    const y = box.height + 6;
    const element = svg("text", { class: "value", x: box.width - BOX.padding, y, "text-anchor": "end" });
    box.element.append(svg("text", { class: "label", x: BOX.padding, y }, boxLabel(name)), element);
    box.values.push({ name, element });
    box.height += BOX.valueRow;
  }
  inputs.forEach((port, row) => addPort(box, port, "inputs", BOX.head + (row + 0.5) * BOX.portRow));
  outputs.forEach((port, row) => addPort(box, port, "outputs", BOX.head + (row + 0.5) * BOX.portRow));
}

/**
 * A wire with a delay has a clock before its end, which gives way to the number of messages under way.
 * @param {Wire} wire
 * @param {Point[]} route
 * @returns {{element: SVGElement, load: SVGElement | null}}
 */
function drawWire({ couplings }, route) {
  const [d, [x, y]] = [roundedPath(route), route[route.length - 1]];
  const element = svg(
    "g",
    { class: "wire" },
    svg("path", { class: "reach", d }),
    svg("path", { class: couplings.every(({ transfer }) => transfer) ? "transfer" : "", d }),
    svg("path", { d: `M${x - 10} ${y - 3.5}l4.5 3.5l-4.5 3.5` }),
  );
  addTooltip(element, () => couplings.map(({ text }) => text).join("\n"));
  if (!couplings.some(({ delay }) => delay)) return { element, load: null };
  const load = svg("text", { y: 3.5, "text-anchor": "middle" });
  const clock = [svg("circle", { r: 8 }), svg("path", { d: "M0 -4.5V0h3.5" }), load];
  element.append(svg("g", { class: "delay", transform: `translate(${x - 21} ${y})` }, ...clock));
  return { element, load };
}

/**
 * @param {Box} box
 * @param {Box[]} children
 * @param {number} headWidth
 * @returns {void}
 */
function fillOpen(box, children, headWidth) {
  const { inputs, outputs, changes } = box.slot.type;
  /** @type {Map<string, Pin>[]} */
  const [sources, targets] = [new Map(), new Map()];
  /** @type {(end: WireEnd) => string} */
  const key = ({ slot, port }) => `${slot?.name ?? ""}.${port}`;
  const own = [...inputs, ...outputs, ...changes].map((port, position) => {
    const item = newItem(position < inputs.length ? "input" : "output", portsWidth([port]) + 10, 18);
    (item.role === "input" ? sources : targets).set(key({ slot: null, port: port.name }), { item, offset: 16 });
    return { port, item };
  });
  const items = children.map((child) => {
    const item = newItem("component", child.width, child.height + (child.slot.many ? BOX.stack : 0));
    for (const [port, { y }] of child.outputs) sources.set(key({ slot: child.slot, port }), { item, offset: y });
    for (const [port, { y }] of child.inputs) targets.set(key({ slot: child.slot, port }), { item, offset: y });
    return item;
  });
  const links = box.slot.wires.flatMap((wire) => {
    const [from, to] = [sources.get(key(wire.from)), targets.get(key(wire.to))];
    return from && to ? [{ from, to, wire }] : [];
  });
  const { width, height, routes } = layOut(
    [...own.map(({ item }) => item), ...items],
    links,
    headWidth + 2 * BOX.padding,
  );

  const top = BOX.head + 4;
  [box.width, box.height] = [width, top + height + 16];
  const wires = box.element.appendChild(svg("g", { transform: `translate(0 ${top})` }));
  children.forEach((child, position) => {
    child.element.setAttribute("transform", `translate(${items[position].x} ${items[position].y + top})`);
    box.element.append(child.element);
  });
  for (const { port, item } of own) addPort(box, port, item.role === "input" ? "inputs" : "outputs", item.y + top + 16);
  /** @type {(end: WireEnd) => Box | undefined} */
  const child = (end) => children.find(({ slot }) => slot === end.slot);
  links.forEach(({ wire }, position) => {
    const { element, load } = drawWire(wire, routes[position]);
    wires.append(element);
    const from = /** @type {PortMark} */ ((child(wire.from)?.outputs ?? box.inputs).get(wire.from.port));
    const to = /** @type {PortMark} */ ((child(wire.to)?.inputs ?? box.outputs).get(wire.to.port));
    box.wires.push({ wire, element, from, to, load });
  });
}

/**
 * @param {Slot} slot
 * @param {Box[]} boxes Gathers this box, after all those inside it.
 * @returns {Box}
 */
function drawBox(slot, boxes) {
  const [first] = slot.members;
  const element = svg("g", { class: `box${slot.children ? " expanded" : ""}${slot.count ? "" : " vacant"}` });
  /** @type {Box} */
  const box = {
    slot,
    element,
    width: 0,
    height: 0,
    inputs: new Map(),
    outputs: new Map(),
    members: [],
    values: [],
    wires: [],
  };
  const variant = first && (slot.children ? first : variantAt(first, 0));
  const opens = first && first !== focused && !isAtomic(variant.type);
  const kind = first === root ? (slot.children ? "coupled" : "atomic") : slotKind(slot);
  const headWidth = Math.max(textWidth(boxLabel(slot.name), "600 13px") + (opens ? 40 : 0), textWidth(kind, "11px"));
  if (slot.children)
    fillOpen(
      box,
      slot.children.map((child) => drawBox(child, boxes)),
      headWidth,
    );
  else fillClosed(box, headWidth);

  const frames = (slot.many ? [BOX.stack, 0] : [0]).map((shift) =>
    svg("rect", { class: "frame", x: shift, y: shift, width: box.width, height: box.height, rx: 9 }),
  );
  for (const frame of frames)
    frame.onclick = () =>
      select(!first || (first === focused && slot.children) ? null : variantAt(first, view.position));
  element.prepend(
    ...frames,
    svg("text", { class: "name", x: BOX.padding, y: 20 }, boxLabel(slot.name)),
    svg("text", { class: "type", x: BOX.padding, y: 35 }, kind),
  );
  if (opens) {
    const place = { x: box.width - BOX.padding, y: 20, "text-anchor": "end" };
    const link = element.appendChild(svg("text", { class: "open", role: "button", tabindex: 0, ...place }, "open"));
    link.onclick = () => focusOn(variant);
    link.onkeydown = (event) => {
      if (event.key === "Enter") focusOn(variant);
    };
  }
  boxes.push(box);
  return box;
}
