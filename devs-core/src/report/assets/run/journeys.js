// Follows the messages on couplings with a delay, from the step in which they set out to the one in which they arrive.

/** @typedef {{event: RunEvent, arrives: number}} Journey `arrives` is a position, which may be past the last. */

/**
 * @param {RunEvent} event
 * @returns {number} The position of the first step at the time of its arrival.
 */
function arrivalOf({ position, deadline }) {
  const time = readNumber(deadline);
  let arrives = firstWhere(steps.length, (each) => each > position && steps[each].time >= time);
  // Integer time can have more digits than a number here.
  while (steps[arrives]?.time === time && steps[arrives].exact !== deadline) arrives++;
  return arrives;
}

/**
 * A journey also ends with the coupled model that it is in. The message is then discarded in a step in which models end.
 * @returns {Journey[]} In the order of their arrival.
 */
function readJourneys() {
  const endings = new Set(events.filter(({ kind }) => kind === "end").map(({ position }) => position));
  /** @type {Journey[]} */
  const all = [];
  /** @type {Map<string, Journey[]>} Those that no event tells apart. */
  const alike = new Map();
  for (const event of events) {
    const { kind, model, port, message, position } = event;
    if (kind !== "delayed" && !(kind === "discarded" && endings.has(position))) continue;
    const key = [model.path, port, message].join("\n");
    const known = alike.get(key) ?? [];
    if (kind === "delayed") {
      all.push({ event, arrives: arrivalOf(event) });
      known.push(all[all.length - 1]);
      alike.set(key, known);
    } else {
      const [lost, ...others] = known
        .filter(({ arrives }) => arrives >= position)
        .sort((a, b) => a.arrives - b.arrives);
      if (lost) lost.arrives = position;
      alike.set(key, others);
    }
  }
  return all.sort((a, b) => Number(a.event.deadline) - Number(b.event.deadline));
}
const journeys = readJourneys();

/** @type {(position: number) => RunEvent[]} The messages that are under way once that step is over. */
const underWayAt = (position) =>
  journeys.filter(({ event, arrives }) => event.position <= position && position < arrives).map(({ event }) => event);
