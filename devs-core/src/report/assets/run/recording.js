// Reads the recording that the page carries, and answers questions about it.

/**
 * @typedef {{name: string, message: string}} Port
 * @typedef {{component: string | null, port: string}} Endpoint
 * @typedef {{text: string, from: Endpoint, to: Endpoint, transfer: boolean}} Coupling
 *
 * @typedef {object} ModelType
 * @property {string} name
 * @property {Port[]} inputs
 * @property {Port[]} outputs
 * @property {Port[]} changes
 * @property {{name: string, passive: boolean, instant: boolean}[]} states None for a coupled model.
 * @property {{name: string, many: boolean, type: number}[]} components
 * @property {Coupling[]} couplings
 *
 * @typedef {object} RunData What `run.rs` writes. Names, messages and deadlines are positions in `texts`.
 * @property {string} title
 * @property {[string, string][]} notes
 * @property {string} start
 * @property {string} end
 * @property {number} stepCount With those that were left out.
 * @property {ModelType[]} types
 * @property {string[]} texts
 * @property {[parent: number, component: number, index: number | null, state: number, deadline: number,
 *   lengths: number[]][]} models Parents come before their children, and the root is the first.
 * @property {[number: number, time: string, firstEvent: number][]} steps
 * @property {[kind: number, model: number, portOrFrom: number, messageOrTo: number, deadline: number][]} events
 * @property {{events: number, models: boolean, midStep: boolean}} omitted
 *
 * @typedef {object} Model
 * @property {Model | null} parent
 * @property {string} name
 * @property {number | null} index
 * @property {string} path Empty for the root.
 * @property {ModelType} type
 * @property {{members: Model[], length: number}[]} components In the order of the type's, each with the most
 *   members that it had.
 * @property {Stay[]} stays
 *
 * @typedef {{position: number, time: number, state: string, deadline: string}} Stay
 *   The entry to a state. The state is empty while the model does not exist.
 * @typedef {{number: number, time: number, exact: string, first: number, end: number}} Step
 *
 * @typedef {object} RunEvent
 * @property {string} kind
 * @property {Model} model
 * @property {number} position Its step, in `steps`.
 * @property {string} port Empty unless the event is a message.
 * @property {string} message
 * @property {string} from
 * @property {string} to
 * @property {string} deadline
 */

/** In the order of `Kind` in `recording.rs`. */
const KINDS = ["output", "input", "ignored", "discarded", "start", "end", "internal", "external", "confluent"];
const MESSAGE_KINDS = 4;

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

/** @returns {Model[]} */
function readModels() {
  /** @type {Model[]} */
  const all = [];
  for (const [above, component, index, state, deadline, lengths] of data.models) {
    const parent = all.length ? all[above] : null;
    const declared = parent?.type.components[component];
    const type = data.types[declared?.type ?? 0];
    const name = declared ? declared.name + (index === null ? "" : `[${index}]`) : type.name;
    const path = parent ? (parent.path ? `${parent.path}.${name}` : name) : "";
    const components = lengths.map((length) => ({ members: [], length }));
    const stays = [{ position: 0, time: startTime, state: data.texts[state], deadline: data.texts[deadline] }];
    const model = { parent, name, index, path, type, components, stays };
    parent?.components[component].members.push(model);
    all.push(model);
  }
  for (const { members } of all.flatMap((model) => model.components))
    members.sort((a, b) => (a.index ?? 0) - (b.index ?? 0));
  return all;
}
const models = readModels();
const root = models[0];

/** @returns {RunEvent[]} */
function readEvents() {
  let position = 0;
  return data.events.map(([kind, owner, first, second, next], place) => {
    while (steps[position].end <= place) position++;
    const [model, a, b, deadline] = [models[owner], data.texts[first], data.texts[second], data.texts[next]];
    if (kind < MESSAGE_KINDS)
      return { kind: KINDS[kind], model, position, port: a, message: b, from: "", to: "", deadline };
    // A model whose start was left out shows its first state only when it leaves it.
    if (model.stays.length === 1 && !model.stays[0].state) model.stays[0].state = a;
    model.stays.push({ position, time: steps[position].time, state: b, deadline });
    return { kind: KINDS[kind], model, position, port: "", message: "", from: a, to: b, deadline };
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

/** @type {(model: Model, ancestor: Model) => boolean} */
function isWithin(model, ancestor) {
  for (let above = /** @type {Model | null} */ (model); above; above = above.parent)
    if (above === ancestor) return true;
  return false;
}

/** @returns {Model[]} In the order of declaration. A loop, since models can nest deeper than the call stack. */
function atomicModels() {
  const [found, waiting] = [/** @type {Model[]} */ ([]), [root]];
  for (let model; (model = waiting.pop());) {
    if (isAtomic(model.type)) found.push(model);
    for (const member of model.components.flatMap(({ members }) => members).reverse()) waiting.push(member);
  }
  return found;
}

/** @type {(exact: string) => string} A time, short enough to read. Tooltips have every digit. */
const formatTime = (exact) => (exact.length <= 10 && exact !== "inf" ? exact : formatNumber(readNumber(exact), 8));
