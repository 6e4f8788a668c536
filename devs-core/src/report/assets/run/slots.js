// Chooses the boxes and wires that the structure shows. One box stands for all the members of a list, unless the
// outermost model is unfolded: then each member has a box, and the wires are the links that its couplings really make.

/**
 * @typedef {object} Slot
 * @property {string} name
 * @property {string} component The field that it is, or is a member of.
 * @property {ModelType} type
 * @property {Port[]} inputs
 * @property {Port[]} outputs
 * @property {boolean} many Whether it stands for a list, or lies in one that has several members.
 * @property {Model[]} members Those that the recording knows.
 * @property {number} count
 * @property {number} columns The length of its rows, if it is one grid without gaps, and otherwise 0.
 * @property {Slot[] | null} children None unless the box shows what is inside it.
 * @property {Wire[]} wires Among its children and its own ports.
 *
 * @typedef {{slot: Slot | null, port: string}} WireEnd No slot means a port of the coupled model itself.
 * @typedef {{from: WireEnd, to: WireEnd, couplings: Coupling[], existsAt: (position: number) => boolean}} Wire
 */

/** Past these, coupled models are drawn closed, and the reader opens the one that is of interest. */
const FOLDING = { boxes: 24, depth: 3 };
const UNFOLDING = { members: 100, links: 400 };

/** @type {(component: string, type: ModelType, members: Model[]) => Slot} */
const newSlot = (component, type, members) => ({
  name: component,
  component,
  type,
  inputs: type.inputs,
  outputs: type.outputs,
  many: false,
  members,
  count: members.length,
  columns: 0,
  children: null,
  wires: [],
});

/**
 * A member that is one of several kinds shows only the ports that its own kind has.
 * @param {string} component
 * @param {Model} model
 * @returns {Slot}
 */
function slotOfMember(component, model) {
  const { type } = model;
  const slot = { ...newSlot(component, type, [model]), name: model.name };
  if (!type.oneOf) return slot;
  const present = type.components.filter((_, place) => model.components[place].members.length).map(({ name }) => name);
  /** @type {(own: Endpoint, other: Endpoint, port: Port) => boolean} */
  const joins = (own, other, { name }) => own.port === name && present.some((variant) => variant === other.component);
  slot.inputs = type.inputs.filter((port) => type.couplings.some(({ from, to }) => joins(from, to, port)));
  slot.outputs = type.outputs.filter((port) => type.couplings.some(({ from, to }) => joins(to, from, port)));
  return slot;
}

/**
 * Couplings between the same two ports, as in a grid, are one wire.
 * @param {Slot} slot
 * @returns {void}
 */
function fold(slot) {
  const children = slot.type.components.map(({ name, depth, type }, component) => {
    const lists = slot.members.map((member) => member.components[component]);
    const members = lists.flatMap((list) => list.members);
    const count = lists.reduce((sum, list) => sum + Math.max(list.length, list.members.length), 0);
    const sides = lists.length === 1 && depth > 1 ? lists[0].sides : [0];
    const isWhole = members.length === sides.reduce((product, side) => product * side, 1);
    const columns = isWhole ? sides[sides.length - 1] : 0;
    return { ...newSlot(name, data.types[type], members), many: depth > 0 || slot.count > 1, count, columns };
  });
  slot.children = children.filter(({ count }) => count || !slot.type.oneOf);
  /** @type {(endpoint: Endpoint) => WireEnd} */
  const end = ({ component, port }) => ({ slot: children.find(({ name }) => name === component) ?? null, port });
  const alike = Map.groupBy(slot.type.couplings, ({ from, to }) => JSON.stringify([from, to]));
  slot.wires = [...alike.values()].map((couplings) => ({
    from: end(couplings[0].from),
    to: end(couplings[0].to),
    couplings,
    existsAt: (position) =>
      slot.members.some((member) => {
        const links = wiringAt(member, position)?.links;
        return !links || links.some(({ coupling }) => couplings.includes(coupling));
      }),
  }));
}

/**
 * @param {Model} model
 * @returns {Slot | null} With a box for each member and a wire for each link that it ever had, unless they are too many.
 */
function unfolded(model) {
  const size = model.components.reduce((sum, { length, members }) => sum + Math.max(length, members.length), 0);
  if (size > UNFOLDING.members || !model.wirings.length || model.wirings.some(({ links }) => !links)) return null;
  const children = model.components.flatMap(({ members }, place) =>
    members.map((member) => slotOfMember(model.type.components[place].name, member)),
  );
  const slotOf = new Map(children.map((child) => [child.members[0], child]));
  /** @type {Map<string, Wire & {wirings: Set<Wiring | undefined>}>} */
  const wires = new Map();
  for (const wiring of model.wirings) {
    for (const { coupling, from, to } of wiring.links ?? []) {
      // Where each message picks its member, any of them may be meant.
      const receivers = to
        ? [to]
        : children.filter((child) => child.component === coupling.to.component).map(({ members }) => members[0]);
      for (const receiver of receivers) {
        if (![from, receiver].every((end) => end === model || slotOf.has(end))) continue;
        const key = [from.path, coupling.from.port, receiver.path, coupling.to.port].join("\n");
        /** @type {Set<Wiring | undefined>} */
        const wirings = new Set();
        const wire = wires.get(key) ?? {
          from: { slot: slotOf.get(from) ?? null, port: coupling.from.port },
          to: { slot: slotOf.get(receiver) ?? null, port: coupling.to.port },
          couplings: /** @type {Coupling[]} */ ([]),
          wirings,
          existsAt: (/** @type {number} */ position) => wirings.has(wiringAt(model, position)),
        };
        if (!wire.couplings.includes(coupling)) wire.couplings.push(coupling);
        wire.wirings.add(wiring);
        if (wires.set(key, wire).size > UNFOLDING.links) return null;
        // A link to a port that the member's kind lacks may be a slip, so it stays in view.
        const { slot, port } = wire.to;
        if (to && slot)
          slot.inputs = slot.type.inputs.filter((each) => each.name === port || slot.inputs.includes(each));
      }
    }
  }
  return { ...newSlot(model.name, model.type, [model]), children, wires: [...wires.values()] };
}

/** @type {(model: Model) => boolean} Whether its members have names or are of several kinds, so that one box hides much. */
const isNetwork = ({ type, components }) =>
  components.some(
    ({ members: [first] }, place) =>
      type.components[place].depth && first && (first.label !== null || first.type.oneOf),
  );

/**
 * Opens the boxes within `outermost`, level by level, while they fit.
 * @param {Slot} outermost
 * @returns {Slot}
 */
function openSlots(outermost) {
  const waiting = [{ slot: outermost, depth: 0 }];
  for (const { slot, depth } of waiting) {
    const fits = depth < FOLDING.depth && waiting.length + slot.type.components.length <= FOLDING.boxes;
    if (isAtomic(slot.type) || (depth > 0 && !(fits && slot.members.length && !slot.type.oneOf))) continue;
    if (!slot.children) fold(slot);
    for (const child of slot.children ?? []) waiting.push({ slot: child, depth: depth + 1 });
  }
  return outermost;
}
