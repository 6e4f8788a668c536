// Starts the page of a run.

/** @returns {void} */
function showOmissions() {
  const { events: omitted, models: someModels, midStep } = data.omitted;
  const { number, exact } = steps[lastPosition];
  const sentences = [];
  if (omitted) {
    sentences.push(
      `This report holds the first ${plural(events.length, "event")} and leaves out the other ${formatCount(omitted)}.`,
      `It ends ${midStep ? "partway through" : "with"} step ${formatCount(number)}, at t = ${formatTime(exact)}.`,
    );
  }
  if (someModels)
    sentences.push("There are too many models to list, so some that take part in no event here are left out.");
  byId("omitted").textContent = sentences.join(" ");
  byId("omitted").hidden = !sentences.length;
}

/** @returns {void} */
function showClashes() {
  const clashes = events.filter(({ clash }) => clash);
  byId("clashes").hidden = !clashes.length;
  if (!clashes.length) return;
  const [{ model, position }] = clashes;
  byId("clashes").append(
    `In ${plural(clashes.length, "transition")}, several messages met the same state and each fired a rule that leaves it,`,
    " so only the last decided. With #[behavior(in_turn)] each meets the state that the one before it left.",
    " Search the events for “clash”; the first is ",
    linkButton(`${shortenPath(pathOf(model), 80)} in step ${formatCount(steps[position].number)}`, () => {
      goTo(position);
      select(model);
    }),
    ".",
  );
}

/** @type {(population: RunData["population"]) => string} */
const describePopulation = ({ first, now }) =>
  first === now ? formatCount(now) : `${formatCount(first)} at the start, ${formatCount(now)} at the end`;

showHeader(data.title, [
  ["Time", `${formatTime(data.start)} to ${formatTime(data.end)}`],
  ["Steps", formatCount(data.stepCount)],
  ["Events", formatCount(events.length + data.omitted.events)],
  ["Atomic models", describePopulation(data.population)],
  ...data.notes,
]);
showOmissions();
showClashes();
startPlayer();
startStructure();
startInspector();
startMap();
startTimeAxis();
startTimeline();
startPlots();
startTable();
followTheme(() => {
  resolvedColours.clear();
  announce("size");
});
new ResizeObserver(() => announce("size")).observe(byId("player"));
announce("size");
announce("step");
