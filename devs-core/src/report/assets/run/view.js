// What the reader is looking at. Panels change it through these functions, and redraw when it changes.

/** @typedef {"step" | "selection" | "window" | "size"} Change `size` stands for a change of theme too. */

const view = {
  position: 0,
  /** @type {Model | null} */
  selected: null,
  /** The stretch of time that the timeline and the plots show. */
  from: startTime,
  to: startTime,
};
const wholeSpan = endTime - startTime || Math.abs(startTime) || 1;
view.to += wholeSpan;

/** @type {{changes: Change[], redraw: () => void}[]} */
const listeners = [];
/** @type {Set<Change>} */
const pendingChanges = new Set();

/** @type {(changes: Change[], redraw: () => void) => void} */
const onChange = (changes, redraw) => void listeners.push({ changes, redraw });

/**
 * Changes are gathered until the next frame, so that a dragged slider never queues up work.
 * @param {Change} change
 * @returns {void}
 */
function announce(change) {
  if (!pendingChanges.size) {
    requestAnimationFrame(() => {
      const due = listeners.filter(({ changes }) => changes.some((each) => pendingChanges.has(each)));
      pendingChanges.clear();
      for (const { redraw } of due) redraw();
    });
  }
  pendingChanges.add(change);
}

/**
 * @param {number} from
 * @param {number} span
 * @returns {void}
 */
function showWindow(from, span) {
  view.from = clamp(from, startTime, startTime + wholeSpan - span);
  view.to = view.from + span;
  announce("window");
}

/**
 * @param {number} factor Above 1 shows more time.
 * @param {number} anchor The time that stays where it is.
 * @returns {void}
 */
function zoomWindow(factor, anchor) {
  const span = view.to - view.from;
  // Below this, neighbouring pixels would be the same floating-point time.
  const finest = Math.max(Math.abs(anchor), wholeSpan) * 1e-12;
  const zoomed = clamp(span * factor, finest, wholeSpan);
  showWindow(anchor - ((anchor - view.from) / span) * zoomed, zoomed);
}

/**
 * @param {number} position
 * @returns {void}
 */
function goTo(position) {
  view.position = clamp(position, 0, lastPosition);
  const [time, span] = [steps[view.position].time, view.to - view.from];
  if (time < view.from || time > view.to) showWindow(time - span / 2, span);
  announce("step");
}

/**
 * @param {Model | null} model
 * @returns {void}
 */
function select(model) {
  view.selected = model;
  announce("selection");
}
