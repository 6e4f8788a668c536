// The side panel: what happened in this step, and the selected model's state.

const INSPECTOR_EVENTS = 100;

/** @type {(event: RunEvent) => string} */
const portOrStates = ({ port, from, to }) => port || (from && to ? `${from} → ${to}` : from || to);

/** @type {(deadline: string) => string} */
const describeDeadline = (deadline) => deadline && (deadline === "inf" ? "passive" : `until ${formatTime(deadline)}`);

/** @type {(event: RunEvent) => HTMLElement} */
const kindLabel = ({ kind }) => html("span", { class: `kind ${kind}` }, kind);

/** @type {(text: string, length: number) => string} The end of a path says more than its start. */
const shortenPath = (text, length) => (text.length > length ? `…${text.slice(1 - length)}` : text);

/** @returns {void} */
function showHappenings() {
  const all = eventsAt(view.position);
  const groups = [...Map.groupBy(all.slice(0, INSPECTOR_EVENTS), (event) => event.model)].map(([model, own]) =>
    html(
      "div",
      { class: "happening" },
      linkButton(shortenPath(pathOf(model), 80), () => select(model)),
      ...own.map((event) => {
        const detail = event.port
          ? html("code", {}, event.message === "()" ? "" : event.message)
          : html("span", { class: "hint", title: event.deadline }, describeDeadline(event.deadline));
        return html("div", {}, kindLabel(event), html("span", {}, portOrStates(event), " ", detail));
      }),
    ),
  );
  const more = all.length - INSPECTOR_EVENTS;
  if (more > 0) groups.push(html("p", { class: "empty" }, `And ${formatCount(more)} more, in the table of events.`));
  if (!all.length) {
    const advice = lastPosition
      ? "Every model is in its first state. Press → to take a step."
      : "Nothing happened in this run.";
    groups.push(html("p", { class: "empty" }, advice));
  }
  byId("step-size").textContent = all.length ? plural(all.length, "event") : "";
  byId("happenings").replaceChildren(...groups);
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
  const now = html("div");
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
    now.textContent = status.filter(Boolean).join(" · ");
  });
}
