// Draws a slot as a box with its ports, and with either its members' states or its components and couplings.

/**
 * @typedef {{element: SVGGElement, x: number, y: number}} PortMark
 * @typedef {{model: Model, element: SVGGElement, shape: SVGElement, label: SVGElement | null}} MemberMark
 * @typedef {{element: SVGElement, from: PortMark, to: PortMark}} WireMark
 *
 * @typedef {object} Box
 * @property {Slot} slot
 * @property {SVGGElement} element
 * @property {number} width
 * @property {number} height
 * @property {Map<string, PortMark>} inputs
 * @property {Map<string, PortMark>} outputs
 * @property {MemberMark[]} members
 * @property {WireMark[]} wires
 */

const BOX = { padding: 12, head: 42, portRow: 20, memberRow: 24, namedMembers: 6, cells: 1024, stack: 4 };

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

/** @type {(slot: Slot) => string} */
const slotKind = (slot) => boxLabel(slot.type.name) + (slot.many ? ` × ${formatCount(slot.count)}` : "");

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
    if (above.index !== null) indexes.unshift(above.index);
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
  const { members, type, many, count } = box.slot;
  const named = count <= BOX.namedMembers && isAtomic(type);
  const fitting = members.length > BOX.cells ? activeFirst(members).slice(0, BOX.cells) : members;
  const shown = isAtomic(type) || many ? fitting : [];
  const cell = shown.length > 100 ? 8 : 13;
  const indent = named && many ? Math.max(0, ...shown.map((model) => textWidth(indexesOf(model), "11px"))) + 8 : 0;
  // A square number of members may well be a square grid.
  const side = Math.sqrt(shown.length);
  const perRow = side > 4 && Number.isInteger(side) ? side : Math.max(Math.floor(leastWidth / cell), Math.ceil(side));
  const pill = Math.max(0, ...type.states.map(({ name }) => textWidth(boxLabel(name), "12px"))) + 20;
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
    element.onclick = () => (isAtomic(type) ? select(model) : focusOn(model));
    addTooltip(element, () => `${pathOf(model)}\n${stayAt(model, view.position).state}`.trim());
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
  const { inputs, outputs } = box.slot.type;
  const rows = Math.max(inputs.length, outputs.length);
  const leastWidth = Math.max(72, headWidth, portsWidth(inputs) + portsWidth(outputs) + 14);
  addMembers(box, BOX.head + rows * BOX.portRow + 4, leastWidth);
  inputs.forEach((port, row) => addPort(box, port, "inputs", BOX.head + (row + 0.5) * BOX.portRow));
  outputs.forEach((port, row) => addPort(box, port, "outputs", BOX.head + (row + 0.5) * BOX.portRow));
}

/**
 * @param {Box} box
 * @param {Box[]} children
 * @param {number} headWidth
 * @returns {void}
 */
function fillOpen(box, children, headWidth) {
  const { inputs, outputs, changes, couplings } = box.slot.type;
  /** @type {Map<string, Pin>[]} Keyed by component and port; the model's own ports have no component. */
  const [sources, targets] = [new Map(), new Map()];
  /** @type {(endpoint: Endpoint) => string} */
  const key = ({ component, port }) => `${component ?? ""}.${port}`;
  const own = [...inputs, ...outputs, ...changes].map((port, position) => {
    const item = newItem(position < inputs.length ? "input" : "output", portsWidth([port]) + 10, 18);
    (item.role === "input" ? sources : targets).set(key({ component: null, port: port.name }), { item, offset: 16 });
    return { port, item };
  });
  const items = children.map((child) => {
    const item = newItem("component", child.width, child.height + (child.slot.many ? BOX.stack : 0));
    for (const [port, { y }] of child.outputs)
      sources.set(key({ component: child.slot.name, port }), { item, offset: y });
    for (const [port, { y }] of child.inputs)
      targets.set(key({ component: child.slot.name, port }), { item, offset: y });
    return item;
  });
  // Couplings between the same two ports, as in a grid, are one wire.
  const links = [...Map.groupBy(couplings, ({ from, to }) => `${key(from)} ${key(to)}`).values()].flatMap((same) => {
    const [from, to] = [sources.get(key(same[0].from)), targets.get(key(same[0].to))];
    return from && to ? [{ from, to, same }] : [];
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
  links.forEach(({ same }, position) => {
    const [{ from, to }, route] = [same[0], routes[position]];
    const [d, [x, y]] = [roundedPath(route), route[route.length - 1]];
    const element = svg(
      "g",
      { class: "wire" },
      svg("path", { class: "reach", d }),
      svg("path", { class: same.every(({ transfer }) => transfer) ? "transfer" : "", d }),
      svg("path", { d: `M${x - 10} ${y - 3.5}l4.5 3.5l-4.5 3.5` }),
    );
    addTooltip(element, () => same.map(({ text }) => text).join("\n"));
    wires.append(element);
    /** @type {(component: string | null) => Box | undefined} */
    const child = (component) => children.find(({ slot }) => slot.name === component);
    const source = /** @type {PortMark} */ ((child(from.component)?.outputs ?? box.inputs).get(from.port));
    const target = /** @type {PortMark} */ ((child(to.component)?.inputs ?? box.outputs).get(to.port));
    box.wires.push({ element, from: source, to: target });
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
  const box = { slot, element, width: 0, height: 0, inputs: new Map(), outputs: new Map(), members: [], wires: [] };
  const opens = first && first !== focused && !isAtomic(slot.type);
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
  for (const frame of frames) frame.onclick = () => select(first === focused && slot.children ? null : (first ?? null));
  element.prepend(
    ...frames,
    svg("text", { class: "name", x: BOX.padding, y: 20 }, boxLabel(slot.name)),
    svg("text", { class: "type", x: BOX.padding, y: 35 }, kind),
  );
  if (opens) {
    const place = { x: box.width - BOX.padding, y: 20, "text-anchor": "end" };
    const link = element.appendChild(svg("text", { class: "open", role: "button", tabindex: 0, ...place }, "open"));
    link.onclick = () => focusOn(first);
    link.onkeydown = (event) => {
      if (event.key === "Enter") focusOn(first);
    };
  }
  boxes.push(box);
  return box;
}
