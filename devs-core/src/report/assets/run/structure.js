// The structure panel: which model it shows, at what size, and what lights up in a step.

const STRUCTURE = { margin: 16, height: 630 };

/** The model that the outermost box stands for. */
let focused = root;
/** @type {Box[]} The outermost is the last. */
let boxes = [];
/** @type {Map<Model, Box>} */
let boxOf = new Map();
/** @type {number | null} None while the drawing fits itself to the panel. */
let chosenScale = null;
const drawing = svg("svg", { role: "group", "aria-label": "Models, ports and couplings" });
const bubbles = svg("g");

/** @type {(label: string, action: () => void) => HTMLElement} */
function linkButton(label, action) {
  const button = html("button", { class: "link" }, ...breakAtDots(label));
  button.onclick = action;
  return button;
}

/**
 * The way back up from the focus, and a menu of its siblings where it is a member of an array.
 * @returns {void}
 */
function showTrail() {
  /** @type {(Node | string)[]} */
  const trail = [];
  for (let model = focused.parent, shown = 0; model; model = model.parent, shown++) {
    const above = model;
    if (shown < 3 || !above.parent)
      trail.unshift(
        linkButton(boxLabel(above.name), () => focusOn(above)),
        "›",
      );
    else if (shown === 3) trail.unshift("… ›");
  }
  const siblings = focused.parent?.components.find(({ members }) => members.includes(focused))?.members ?? [];
  if (siblings.length > 1) {
    const near = siblings.slice(Math.max(0, siblings.indexOf(focused) - 500)).slice(0, 1000);
    const menu = html("select", { "aria-label": "Member" }, ...near.map(({ name }) => html("option", {}, name)));
    menu.selectedIndex = near.indexOf(focused);
    menu.onchange = () => {
      focusOn(near[menu.selectedIndex]);
      byId("trail").querySelector("select")?.focus();
    };
    trail.push(menu);
  } else if (focused.parent) {
    trail.push(html("span", {}, focused.name));
  }
  byId("trail").replaceChildren(...trail);
}

/** @returns {number} */
function fittingScale() {
  const { width, height } = drawing.viewBox.baseVal;
  return Math.min((byId("structure").offsetWidth - 2) / width, STRUCTURE.height / height, 1.1);
}

/** @returns {number} The scale in use. */
function scaleStructure() {
  const { width, height } = drawing.viewBox.baseVal;
  // Smaller than this cannot be read, so the panel scrolls unless the reader asks for the fit.
  const scale = chosenScale ?? Math.max(fittingScale(), 0.6);
  fillElement(drawing, { width: width * scale, height: height * scale }, []);
  return scale;
}

/**
 * @param {Model} model
 * @param {boolean} unfold Whether to give each member of its lists a box, if they are few enough.
 * @returns {void}
 */
function focusOn(model, unfold = isNetwork(model)) {
  [focused, boxes, chosenScale] = [model, [], null];
  const members = unfolded(model);
  byId("unfold").hidden = !members;
  byId("unfold").textContent = unfold ? "Fold lists" : "Unfold lists";
  byId("unfold").onclick = () => focusOn(model, !unfold);
  const outermost = (unfold && members) || newSlot(model.name, model.type, [model]);
  const { element, width, height } = drawBox(openSlots(outermost), boxes);
  boxOf = new Map(boxes.flatMap((box) => box.slot.members.map((member) => [member, box])));
  const { margin } = STRUCTURE;
  drawing.setAttribute("viewBox", `${-margin} ${-margin} ${width + 2 * margin} ${height + 2 * margin}`);
  drawing.replaceChildren(element, bubbles);
  byId("tooltip").hidden = true;
  showTrail();
  scaleStructure();
  lightStructure();
}

/**
 * Writes the first of a port's messages beside it. A struct's name would take all the room, so it goes.
 * @param {Box} box
 * @param {PortMark} port
 * @param {string[]} messages
 * @returns {void}
 */
function addBubble(box, port, messages) {
  const content = messages[0].replace(/^\w+ \{ (.*?)( \})?$/s, "$1");
  if (content === "()" && messages.length === 1) return;
  const label = messages.length > 1 ? `× ${formatCount(messages.length)}` : shorten(content, 10);
  let [x, y] = [port.x + 5, port.y + 4];
  for (
    let group = box.element;
    group.classList.contains("box");
    group = /** @type {SVGGElement} */ (group.parentNode)
  ) {
    const shift = group.transform.baseVal.consolidate()?.matrix;
    [x, y] = [x + (shift?.e ?? 0), y + (shift?.f ?? 0)];
  }
  bubbles.append(
    svg(
      "g",
      { class: "bubble" },
      svg("rect", { x, y, width: label.length * 6 + 6, height: 15, rx: 4 }),
      svg("text", { x: x + 3, y: y + 11 }, label),
      svg("title", {}, messages.slice(0, 20).join("\n")),
    ),
  );
}

/**
 * A change port takes input, but from inside, so it is drawn among the outputs.
 * @param {RunEvent} event
 * @returns {PortMark | undefined}
 */
function portOf({ kind, model, port }) {
  const box = boxOf.get(model);
  return (kind !== "output" && box?.inputs.get(port)) || box?.outputs.get(port);
}

/** @type {(model: Model | null) => Box | undefined} Its own box, or that of the enum that it is a variant of. */
const boxShowing = (model) => (model ? (boxOf.get(model) ?? boxOf.get(wholeOf(model))) : undefined);

/**
 * @param {Map<PortMark, string[]>} carried The messages of this step, by port.
 * @returns {void}
 */
function lightWires(carried) {
  const { position } = view;
  const loads = Map.groupBy(underWayAt(position), portOf);
  const posted = new Set(
    eventsAt(position)
      .filter(({ kind }) => kind === "delayed")
      .map(portOf),
  );
  const reached = new Set(journeys.filter(({ arrives }) => arrives === position).map(({ event }) => portOf(event)));
  for (const { wire, element, from, to, load } of boxes.flatMap((box) => box.wires)) {
    const exists = wire.existsAt(position);
    const isDelayed = load !== null && (reached.has(to) || (carried.has(from) && posted.has(to)));
    const lit = isDelayed || (carried.has(from) && carried.has(to));
    element.classList.toggle("lit", lit);
    element.classList.toggle("dormant", !exists && !lit);
    // Wires from one port overlap, so the lit ones go on top.
    if (lit) element.parentNode?.append(element);
    const count = loads.get(to)?.length ?? 0;
    if (load) load.textContent = count > 99 ? "99+" : String(count || "");
    element.classList.toggle("loaded", load !== null && count > 0);
  }
}

/** @returns {void} */
function lightStructure() {
  /** @type {Set<Model>} Those that changed state, and the models around them. */
  const active = new Set();
  /** @type {Map<PortMark, string[]>} */
  const carried = new Map();
  for (const event of eventsAt(view.position)) {
    const { kind, model, port, message } = event;
    const mark = kind === "value" || kind === "delayed" ? undefined : portOf(event);
    if (mark && !carried.has(mark)) carried.set(mark, []);
    if (mark && kind !== "ignored") carried.get(mark)?.push(message);
    if (port) continue;
    for (let above = /** @type {Model | null} */ (model); above && !active.has(above); above = above.parent)
      active.add(above);
  }
  const activeBoxes = new Set([...active].map((model) => boxOf.get(model)));
  bubbles.replaceChildren();
  lightWires(carried);
  for (const box of boxes) {
    const { slot, element, inputs, outputs } = box;
    element.classList.toggle("lit", !slot.children && activeBoxes.has(box));
    element.classList.toggle("selected", boxShowing(view.selected) === box);
    for (const port of [...inputs.values(), ...outputs.values()])
      port.element.classList.toggle("lit", carried.has(port));
    // A message is written once, where it first appears in the drawing.
    const outermost = slot.members[0] === focused;
    const origins = slot.children ? (outermost ? inputs.values() : []) : outermost ? [] : outputs.values();
    for (const port of origins) {
      const messages = carried.get(port);
      if (messages?.length) addBubble(box, port, messages);
    }
    for (const { name, element } of box.values)
      element.textContent = formatValue(valueAt(variantAt(slot.members[0], view.position), name, view.position));
    for (const { model: member, element, shape, label } of box.members) {
      const model = variantAt(member, view.position);
      const { state } = stayAt(model, view.position);
      const colour = colourOf(model.type, state);
      shape.style.fill = `var(--${colour})`;
      element.style.opacity = state || !isAtomic(model.type) ? "" : "0.35";
      element.classList.toggle("lit", slot.many && active.has(model));
      element.classList.toggle("selected", slot.many && model === view.selected);
      if (label) [label.textContent, label.style.fill] = [boxLabel(state) || "absent", `var(--${textOn(colour)})`];
    }
  }
}

/** @returns {void} */
function startStructure() {
  byId("structure").append(drawing);
  /** @type {(scale: number) => void} */
  const rescale = (scale) => {
    chosenScale = clamp(scale, 0.1, 3);
    scaleStructure();
  };
  byId("structure-in").onclick = () => rescale(scaleStructure() * 1.25);
  byId("structure-out").onclick = () => rescale(scaleStructure() / 1.25);
  byId("structure-fit").onclick = () => rescale(fittingScale());
  onChange(["size"], scaleStructure);
  onChange(["selection"], () => {
    if (view.selected && !boxShowing(view.selected)) focusOn(wholeOf(view.selected).parent ?? root);
  });
  onChange(["step", "selection"], lightStructure);
  focusOn(root);
}
