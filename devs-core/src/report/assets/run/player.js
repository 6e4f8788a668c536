// The buttons, slider and keys that step through the run.

/** @type {number | undefined} */
let playTimer;

/**
 * @param {boolean} playing
 * @returns {void}
 */
function setPlaying(playing) {
  clearInterval(playTimer);
  playTimer = undefined;
  byId("play").ariaPressed = String(playing);
  if (!playing) return;
  if (view.position === lastPosition) goTo(0);
  playTimer = setInterval(
    () => {
      goTo(view.position + 1);
      if (view.position === lastPosition) setPlaying(false);
    },
    1000 / Number(inputById("speed").value),
  );
}

/**
 * Goes to the nearest step in which the selected model, or one inside it, takes part.
 * @param {1 | -1} direction
 * @returns {void}
 */
function stepSelected(direction) {
  const { first, end } = steps[view.position];
  for (let place = direction > 0 ? end : first - 1; events[place]; place += direction) {
    if (isWithin(events[place].model, view.selected ?? root)) return goTo(events[place].position);
  }
}

/** @type {(factor: number) => void} */
const zoomAtCursor = (factor) => zoomWindow(factor, clamp(steps[view.position].time, view.from, view.to));

/**
 * @param {KeyboardEvent} event
 * @returns {void}
 */
function handleKey(event) {
  const target = /** @type {Element} */ (event.target);
  // AltGr, which many keyboards need for brackets, arrives as Ctrl with Alt.
  const shortcut = event.metaKey || (event.ctrlKey !== event.altKey && !event.getModifierState("AltGraph"));
  if (shortcut || target.matches("input[type=search], select")) return;
  if (event.key === " " && target.matches("button, summary")) return;
  const stride = event.shiftKey ? 10 : 1;
  /** @type {Record<string, (() => void) | undefined>} */
  const actions = {
    ArrowLeft: () => goTo(view.position - stride),
    ArrowRight: () => goTo(view.position + stride),
    Home: () => goTo(0),
    End: () => goTo(lastPosition),
    Escape: () => select(null),
    " ": () => setPlaying(playTimer === undefined),
    "[": () => stepSelected(-1),
    "]": () => stepSelected(1),
    "+": () => zoomAtCursor(0.5),
    "=": () => zoomAtCursor(0.5),
    "-": () => zoomAtCursor(2),
    0: () => showWindow(startTime, wholeSpan),
    "/": () => byId("search").focus(),
  };
  const action = actions[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

/** @returns {void} */
function startPlayer() {
  const slider = inputById("slider");
  slider.max = String(lastPosition);
  slider.oninput = () => goTo(slider.valueAsNumber);
  byId("first").onclick = () => goTo(0);
  byId("back").onclick = () => goTo(view.position - 1);
  byId("forward").onclick = () => goTo(view.position + 1);
  byId("last").onclick = () => goTo(lastPosition);
  byId("play").onclick = () => setPlaying(playTimer === undefined);
  byId("speed").onchange = () => setPlaying(playTimer !== undefined);
  byId("zoom-in").onclick = () => zoomAtCursor(0.5);
  byId("zoom-out").onclick = () => zoomAtCursor(2);
  byId("zoom-all").onclick = () => showWindow(startTime, wholeSpan);
  addEventListener("keydown", handleKey);
  onChange(["step"], () => {
    const { number, exact } = steps[view.position];
    const label = view.position ? `Step ${formatCount(number)} of ${formatCount(steps[lastPosition].number)}` : "Start";
    slider.valueAsNumber = view.position;
    slider.ariaValueText = byId("step").textContent = label;
    byId("time").textContent = `t = ${formatTime(exact)}`;
    byId("time").title = exact;
  });
}
