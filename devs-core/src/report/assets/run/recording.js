// Reads the recording that the page carries, and answers questions about it.

/**
 * @typedef {{name: string, message: string}} Port
 * @typedef {{component: string | null, port: string}} Endpoint
 * @typedef {{text: string, from: Endpoint, to: Endpoint, transfer: boolean, delay: boolean}} Coupling
 *
 * @typedef {object} ModelType
 * @property {string} name
 * @property {Port[]} inputs
 * @property {Port[]} outputs
 * @property {Port[]} changes
 * @property {{name: string, passive: boolean, instant: boolean}[]} states None for a coupled model.
 * @property {string[]} watched
 * @property {boolean} continuous Whether its values move between its transitions.
 * @property {boolean} oneOf Whether it is an enum, whose components are its variants.
 * @property {{name: string, depth: number, type: number}[]} components Each with the number of its indexes.
 * @property {Coupling[]} couplings
 *
 * @typedef {object} RunData What `run.rs` writes. Kinds, names, messages, values and deadlines are positions in `texts`.
 * @property {string} title
 * @property {[string, string][]} notes
 * @property {string} start
 * @property {string} end
 * @property {number} stepCount With those that were left out.
 * @property {ModelType[]} types
 * @property {string[]} texts
 * @property {[parent: number, component: number, indexes: number[], state: number, deadline: number,
 *   extents: [length: number, sides: number[]][], label: string | null, values: [number, number][]][]} models
 *   Parents come before their children, and the root is the first.
 * @property {[model: number, component: number, first: number[], length: number, readings: [number, number][]][]} crowd
 * @property {{first: number, now: number}} population
 * @property {[model: number, position: number, links: [coupling: number, from: number, to: number | null][] | null][]}
 *   wirings
 * @property {number[]} clashes Places in `events`.
 * @property {[number: number, time: string, firstEvent: number][]} steps
 * @property {[kind: number, model: number, portOrFrom: number, messageOrTo: number, deadline: number][]} events
 * @property {{events: number, models: boolean, midStep: boolean}} omitted
 *
 * @typedef {object} Model
 * @property {Model | null} parent
 * @property {string} name
 * @property {number[]} indexes
 * @property {string | null} label The name that it was given at run time.
 * @property {string} path Empty for the root.
 * @property {ModelType} type
 * @property {Members[]} components In the order of the type's.
 * @property {Stay[]} stays
 * @property {Map<string, Track>} tracks Its watched values.
 * @property {Wiring[]} wirings
 *
 * @typedef {object} Members
 * @property {Model[]} members Those that are listed, in the order of their indexes.
 * @property {number} length The most that it had.
 * @property {number[]} sides The most that it had along each index.
 * @property {{first: number[], length: number, readings: string[][]}[]} stretches How the others began; see `crowd.rs`.
 *
 * @typedef {{positions: number[], values: number[], jumps?: Map<number, number>}} Track NaN is no value. Where a step
 *   told of two values, `jumps` has the first by that step's position.
 * @typedef {{position: number, links: {coupling: Coupling, from: Model, to: Model | null}[] | null}} Wiring
 *   A coupled model's links from that step on, unless they are too many. Messages pick the receiver that is null.
 * @typedef {{position: number, time: number, state: string, deadline: string}} Stay
 *   The entry to a state. The state is empty while the model does not exist.
 * @typedef {{number: number, time: number, exact: string, first: number, end: number}} Step
 *
 * @typedef {object} RunEvent
 * @property {string} kind
 * @property {Model} model
 * @property {number} position Its step, in `steps`.
 * @property {string} port Or the name of a value. Empty for other events.
 * @property {string} message Or the value.
 * @property {string} from
 * @property {string} to
 * @property {string} deadline Or the arrival.
 * @property {boolean} clash
 */

const STATE_KINDS = new Set(["start", "end", "internal", "external", "confluent"]);

/** @type {RunData} */
const data = JSON.parse(byId("data").textContent ?? "");

/** @type {Step[]} The first stands for the start, before anything has happened. */
const steps = [/** @type {const} */ ([0, data.start, 0]), ...data.steps].map(([number, exact, first], position) => ({
  number,
  time: readNumber(exact),
  exact,
  first,
  end: data.steps[position]?.[2] ?? data.events.length,
}));
const lastPosition = steps.length - 1;
const startTime = steps[0].time;
/** Nothing is known of the states after the last event that was kept. */
const endTime =
  data.omitted.events || !Number.isFinite(readNumber(data.end))
    ? steps[lastPosition].time
    : Math.max(steps[lastPosition].time, readNumber(data.end));

/** @type {(a: number[], b: number[]) => number} */
const compareIndexes = (a, b) => a.map((index, level) => index - b[level]).find(Boolean) ?? 0;

/**
 * @param {Model} model
 * @param {string} name
 * @param {number} position No earlier than the last.
 * @param {number} value
 * @returns {void}
 */
function setValue({ tracks, type }, name, position, value) {
  const track = tracks.get(name) ?? { positions: [], values: [] };
  const place = track.positions.length - Number(track.positions.at(-1) === position);
  if (type.continuous && place < track.positions.length && !track.jumps?.has(position))
    (track.jumps ??= new Map()).set(position, track.values[place]);
  [track.positions[place], track.values[place]] = [position, value];
  tracks.set(name, track);
}

/** @returns {Model[]} */
function readModels() {
  /** @type {Model[]} */
  const all = [];
  for (const [above, component, indexes, state, deadline, extents, label, values] of data.models) {
    const parent = all.length ? all[above] : null;
    const declared = parent?.type.components[component];
    const type = data.types[declared?.type ?? 0];
    const subscripts = (label === null ? indexes : [label]).map((subscript) => `[${subscript}]`).join("");
    const name = declared ? declared.name + subscripts : type.name;
    const path = parent ? (parent.path ? `${parent.path}.${name}` : name) : "";
    const components = extents.map(([length, sides]) => ({ members: [], length, sides, stretches: [] }));
    const stays = [{ position: 0, time: startTime, state: data.texts[state], deadline: data.texts[deadline] }];
    const model = { parent, name, indexes, label, path, type, components, stays, tracks: new Map(), wirings: [] };
    for (const [watched, value] of values) setValue(model, data.texts[watched], 0, readNumber(data.texts[value]));
    parent?.components[component].members.push(model);
    all.push(model);
  }
  for (const list of all.flatMap((model) => model.components)) {
    // Among members with names, a bare index is only where a message went in vain.
    if (list.members.some(({ label }) => label !== null))
      list.members = list.members.filter((model) => model.label !== null || model.stays[0].state);
    list.members.sort((a, b) => compareIndexes(a.indexes, b.indexes));
  }
  return all;
}
const models = readModels();
const root = models[0];

/**
 * @param {Model} model
 * @param {string[]} route The names of components that each hold one model.
 * @returns {Model | undefined}
 */
const modelAlong = (model, route) =>
  route.reduce(
    (/** @type {Model | undefined} */ above, name) =>
      above?.components[above.type.components.findIndex((component) => component.name === name)]?.members[0],
    model,
  );

// A member that found no room at the start, and was listed when it first acted, begins as the crowd says.
for (const [owner, component, first, length, texts] of data.crowd) {
  const { members, stretches } = models[owner].components[component];
  const readings = texts.map((pair) => pair.map((text) => data.texts[text]));
  stretches.push({ first, length, readings });
  const ends = [first, first.with(-1, first[first.length - 1] + length)];
  const [from, to] = ends.map((end) =>
    firstWhere(members.length, (each) => compareIndexes(members[each].indexes, end) >= 0),
  );
  for (const member of members.slice(from, to)) {
    for (const [key, text] of readings) {
      const [route, name] = key.split("/");
      const model = modelAlong(member, route.split(".").slice(1));
      if (model && name) setValue(model, name, 0, readNumber(text));
      else if (model) model.stays[0].state = text;
    }
  }
}

for (const [owner, position, all] of data.wirings) {
  const { type, wirings } = models[owner];
  const links = all?.map(([coupling, from, to]) => ({
    coupling: type.couplings[coupling],
    from: models[from],
    to: to === null ? null : models[to],
  }));
  if (position <= lastPosition) wirings.push({ position, links: links ?? null });
}

/** @returns {RunEvent[]} */
function readEvents() {
  const clashes = new Set(data.clashes);
  let position = 0;
  return data.events.map(([tag, owner, first, second, next], place) => {
    while (steps[position].end <= place) position++;
    const [model, kind, clash] = [models[owner], data.texts[tag], clashes.has(place)];
    const [a, b, deadline] = [data.texts[first], data.texts[second], data.texts[next]];
    if (kind === "value") setValue(model, a, position, readNumber(b));
    if (!STATE_KINDS.has(kind))
      return { kind, model, position, port: a, message: b, from: "", to: "", deadline, clash };
    if (kind === "end") for (const name of model.tracks.keys()) setValue(model, name, position, NaN);
    // A model whose start was left out shows its first state only when it leaves it.
    if (model.stays.length === 1 && !model.stays[0].state) model.stays[0].state = a;
    model.stays.push({ position, time: steps[position].time, state: b, deadline });
    return { kind, model, position, port: "", message: "", from: a, to: b, deadline, clash };
  });
}
const events = readEvents();

/** @type {(model: Model) => string} */
const pathOf = (model) => model.path || model.name;

/** @type {(type: ModelType) => boolean} */
const isAtomic = (type) => type.states.length > 0;

/** @type {(all: Model[]) => Model[]} Among very many models, those that never change state can wait. */
const activeFirst = (all) => all.toSorted((a, b) => Number(b.stays.length > 1) - Number(a.stays.length > 1));

/** @type {(position: number) => RunEvent[]} */
const eventsAt = (position) => events.slice(steps[position].first, steps[position].end);

/** @type {(model: Model, position: number) => Stay} Where the model is once that step is over. */
const stayAt = ({ stays }, position) => stays[firstWhere(stays.length, (each) => stays[each].position > position) - 1];

/** @type {(track: Track | undefined, position: number) => number} Its value once that step is over, or NaN. */
const trackAt = (track, position) =>
  track?.values[firstWhere(track.positions.length, (each) => track.positions[each] > position) - 1] ?? NaN;

/** @type {(model: Model, name: string, position: number) => number} */
const valueAt = ({ tracks }, name, position) => trackAt(tracks.get(name), position);

/** @type {(value: number) => string} */
const formatValue = (value) => (Number.isNaN(value) ? "–" : formatNumber(value));

/** @type {(model: Model, position: number) => Wiring | undefined} */
const wiringAt = ({ wirings }, position) =>
  wirings[firstWhere(wirings.length, (each) => wirings[each].position > position) - 1];

/**
 * @param {Model} model
 * @param {number} position
 * @returns {Model} The model itself, or its variant if it is an enum. One path may have several in turn.
 */
function variantAt(model, position) {
  if (!model.type.oneOf) return model;
  const variants = model.components.flatMap(({ members }) => members).map((each) => variantAt(each, position));
  return variants.find((variant) => stayAt(variant, position).state) ?? variants[0] ?? model;
}

/** @type {(model: Model) => Model} The model itself, or the enum that it is a variant of. */
const wholeOf = (model) => (model.parent?.type.oneOf ? wholeOf(model.parent) : model);

/** @type {(model: Model, ancestor: Model) => boolean} */
function isWithin(model, ancestor) {
  for (let above = /** @type {Model | null} */ (model); above; above = above.parent)
    if (above === ancestor) return true;
  return false;
}

/**
 * A loop, since models can nest deeper than the call stack.
 * @returns {Model[]} Those that are there at some time, in the order of declaration.
 */
function atomicModels() {
  const [found, waiting] = [/** @type {Model[]} */ ([]), [root]];
  for (let model; (model = waiting.pop());) {
    if (model.stays.some(({ state }) => state)) found.push(model);
    for (const member of model.components.flatMap(({ members }) => members).reverse()) waiting.push(member);
  }
  return found;
}

/** @type {(exact: string) => string} A time, short enough to read. Tooltips have every digit. */
const formatTime = (exact) => (exact.length <= 10 && exact !== "inf" ? exact : formatNumber(readNumber(exact), 8));
