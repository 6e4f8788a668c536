// The side panel: what happened in this step, and the selected model's state.

const INSPECTOR = { events: 100, underWay: 20, links: 12 };

/** @type {(event: RunEvent) => string} */
const portOrStates = ({ port, from, to }) => port || (from && to ? `${from} → ${to}` : from || to);

/** @type {(deadline: string) => string} */
const describeDeadline = (deadline) => deadline && (deadline === "inf" ? "passive" : `until ${formatTime(deadline)}`);

/**
 * @param {RunEvent} event
 * @returns {HTMLElement} What follows its port or its states.
 */
function eventDetail({ kind, port, message, deadline, clash }) {
  if (!port) {
    const title = "Several messages met the same state, and each fired a rule that leaves it.";
    const marks = clash ? [" ", html("span", { class: "clash", title }, "clash")] : [];
    return html("span", { class: "hint", title: deadline }, describeDeadline(deadline), ...marks);
  }
  const content = html("code", { title: message }, kind === "value" ? `= ${message}` : message === "()" ? "" : message);
  if (kind !== "delayed") return content;
  return html("span", {}, html("span", { class: "hint", title: deadline }, `at ${formatTime(deadline)}`), " ", content);
}

/** @type {(event: RunEvent) => HTMLElement} */
const kindLabel = ({ kind }) => html("span", { class: `kind ${kind}` }, kind);

/** @type {(text: string, length: number) => string} The end of a path says more than its start. */
const shortenPath = (text, length) => (text.length > length ? `…${text.slice(1 - length)}` : text);

/** @returns {HTMLElement[]} The next messages to arrive. */
function listUnderWay() {
  const all = underWayAt(view.position);
  const rows = all.slice(0, INSPECTOR.underWay).map(({ model, port, message, deadline }) =>
    html(
      "div",
      {},
      html("span", { class: "kind", title: deadline }, formatNumber(readNumber(deadline), 6)),
      html(
        "span",
        {},
        linkButton(shortenPath(pathOf(model), 80), () => select(model)),
        ` ${port} `,
        html("code", {}, message === "()" ? "" : message),
      ),
    ),
  );
  const heading = html("strong", {}, `${plural(all.length, "message")} under way`);
  return all.length ? [html("div", { id: "under-way", class: "happening" }, heading, ...rows)] : [];
}

/**
 * @param {Model} model
 * @returns {HTMLElement[]} The siblings that it has links from, and those that it has links to.
 */
function listNeighbours(model) {
  const { parent } = model;
  const links = (parent && wiringAt(parent, view.position)?.links) ?? [];
  const senders = links.filter(({ to }) => to === model).map(({ from }) => from);
  const receivers = links.filter(({ from }) => from === model).flatMap(({ to }) => to ?? []);
  return [senders, receivers].flatMap((ends, side) => {
    const all = [...new Set(ends)];
    const buttons = all
      .slice(0, INSPECTOR.links)
      .map((end) => linkButton(boxLabel(end.name), () => select(variantAt(end, view.position))));
    const more = all.length > buttons.length ? [`and ${formatCount(all.length - buttons.length)} more`] : [];
    return all.length
      ? [html("p", {}, html("span", { class: "hint" }, side ? "to" : "from"), ...buttons, ...more)]
      : [];
  });
}

/** @returns {void} */
function showHappenings() {
  const all = eventsAt(view.position);
  const groups = [...Map.groupBy(all.slice(0, INSPECTOR.events), (event) => event.model)].map(([model, own]) =>
    html(
      "div",
      { class: "happening" },
      linkButton(shortenPath(pathOf(model), 80), () => select(model)),
      ...own.map((event) =>
        html("div", {}, kindLabel(event), html("span", {}, portOrStates(event), " ", eventDetail(event))),
      ),
    ),
  );
  const more = all.length - INSPECTOR.events;
  if (more > 0) groups.push(html("p", { class: "empty" }, `And ${formatCount(more)} more, in the table of events.`));
  if (!all.length) {
    const advice = lastPosition
      ? "Every model is in its first state. Press → to take a step."
      : "Nothing happened in this run.";
    groups.push(html("p", { class: "empty" }, view.position ? "An edit changed the links." : advice));
  }
  byId("step-size").textContent = all.length ? plural(all.length, "event") : "";
  byId("happenings").replaceChildren(...groups, ...listUnderWay());
}

/**
 * @param {Model} model
 * @returns {HTMLElement[]} How the model's time divides among its states.
 */
function timeShares({ stays, type }) {
  const totals = new Map(type.states.map(({ name }) => [name, 0]));
  stays.forEach(({ state, time }, position) => {
    if (state) totals.set(state, (totals.get(state) ?? 0) + (stays[position + 1]?.time ?? endTime) - time);
  });
  const whole = [...totals.values()].reduce((sum, total) => sum + total, 0);
  if (!whole) return [];
  const parts = [...totals].map(([state, total]) => ({
    state,
    colour: colourOf(type, state),
    share: (100 * total) / whole,
  }));
  return [
    html(
      "div",
      { class: "shares" },
      ...parts.map(({ colour, share }) => html("span", { style: `width: ${share}%; background: var(--${colour})` })),
    ),
    html(
      "div",
      { class: "legend" },
      ...parts.map(({ state, colour, share }) => html("span", {}, swatch(colour), `${state} ${share.toFixed(1)}%`)),
    ),
  ];
}

/** @returns {void} */
function startInspector() {
  const now = html("section");
  onChange(["step"], showHappenings);
  onChange(["selection"], () => {
    const model = view.selected;
    byId("selection").hidden = !model;
    if (!model) return;
    byId("selection").replaceChildren(
      html(
        "div",
        {},
        html("strong", { class: "grow", title: model.path }, shortenPath(pathOf(model), 80)),
        linkButton("events", () => showEventsOf(model)),
        ...(model.tracks.size ? [linkButton("plots", () => showPlotsOf(model))] : []),
        linkButton("close", () => select(null)),
      ),
      now,
      ...timeShares(model),
    );
  });
  onChange(["step", "selection"], () => {
    if (!view.selected) return;
    const { type } = view.selected;
    const { state, deadline } = stayAt(view.selected, view.position);
    const status = [type.name, isAtomic(type) && (state || "absent"), describeDeadline(deadline)];
    const model = view.selected;
    const values = type.watched.map((name) =>
      html("span", {}, html("span", { class: "hint" }, name), ` ${formatValue(valueAt(model, name, view.position))}`),
    );
    now.replaceChildren(
      html("p", {}, status.filter(Boolean).join(" · ")),
      html("p", { class: "values" }, ...values),
      ...listNeighbours(wholeOf(model)),
    );
  });
}
