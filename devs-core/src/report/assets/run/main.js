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

showHeader(data.title, [
  ["Time", `${formatTime(data.start)} to ${formatTime(data.end)}`],
  ["Steps", formatCount(data.stepCount)],
  ["Events", formatCount(events.length + data.omitted.events)],
  ["Atomic models", formatCount(timelineModels.length) + (data.omitted.models ? " listed" : "")],
  ...data.notes,
]);
showOmissions();
startPlayer();
startStructure();
startInspector();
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
