// The time axis that the timeline and the plots share: its scale, ruler and cursor, and panning and zooming.

/** In pixels: the labels to the left of the axis, and the axis itself. */
const axis = { gutter: 0, width: 0 };

/** @type {(time: number) => number} */
const xOf = (time) => ((time - view.from) / (view.to - view.from)) * axis.width;

/** @type {(x: number) => number} */
const timeAt = (x) => view.from + (x / axis.width) * (view.to - view.from);

/** @type {() => {value: number, label: string}[]} */
const timeTicks = () => axisTicks(view.from, view.to, axis.width / 110);

/**
 * Clears a canvas and makes it as wide as the axis, and sharp on dense screens.
 * @param {HTMLElement} element
 * @param {number} height
 * @returns {CanvasRenderingContext2D}
 */
function clearCanvas(element, height) {
  const canvas = /** @type {HTMLCanvasElement} */ (element);
  [canvas.width, canvas.height] = [axis.width * devicePixelRatio, height * devicePixelRatio];
  [canvas.style.width, canvas.style.height] = [`${axis.width}px`, `${height}px`];
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `11px ${FONT_FAMILY}`;
  return pen;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number} top
 * @param {number} height
 * @returns {void}
 */
function drawTimeGrid(pen, top, height) {
  pen.fillStyle = resolveColour("line");
  for (const { value } of timeTicks()) pen.fillRect(Math.min(Math.round(xOf(value)), axis.width - 1), top, 1, height);
}

/**
 * @param {HTMLElement} canvas
 * @returns {void}
 */
function drawRuler(canvas) {
  const pen = clearCanvas(canvas, 28);
  drawTimeGrid(pen, 22, 6);
  pen.fillStyle = resolveColour("muted");
  let free = 0;
  for (const { value, label } of timeTicks()) {
    const { width } = pen.measureText(label);
    const x = clamp(xOf(value) - width / 2, 0, axis.width - width);
    if (x < free) continue;
    pen.fillText(label, x, 17);
    free = x + width + 8;
  }
}

/**
 * Goes to the last step of the instant nearest to `time`.
 * @param {number} time
 * @returns {void}
 */
function goToTime(time) {
  /** @type {(limit: number) => number} */
  const lastBy = (limit) => Math.max(0, firstWhere(steps.length, (position) => steps[position].time > limit) - 1);
  const before = lastBy(time);
  const after = steps[before + 1];
  goTo(after && after.time - time < time - steps[before].time ? lastBy(after.time) : before);
}

/**
 * Lets the reader drag to pan, click to go to a time, and zoom with Ctrl and the wheel or by pinching a touchpad.
 * @param {HTMLElement} canvas
 * @returns {void}
 */
function followPointer(canvas) {
  /** @type {{x: number, from: number, moved: boolean} | null} */
  let drag = null;
  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    drag = { x: event.clientX, from: view.from, moved: false };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!drag || !(drag.moved ||= Math.abs(event.clientX - drag.x) > 3)) return;
    const span = view.to - view.from;
    showWindow(drag.from - ((event.clientX - drag.x) / axis.width) * span, span);
  };
  canvas.onpointerup = (event) => {
    if (drag && !drag.moved) goToTime(timeAt(event.offsetX));
    drag = null;
  };
  canvas.onpointercancel = () => (drag = null);
  canvas.addEventListener(
    "wheel",
    (event) => {
      if (event.ctrlKey || event.metaKey) zoomWindow(2 ** (clamp(event.deltaY, -60, 60) / 100), timeAt(event.offsetX));
      else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) showWindow(timeAt(event.deltaX), view.to - view.from);
      else return;
      event.preventDefault();
    },
    { passive: false },
  );
}

/** @returns {void} */
function startTimeAxis() {
  const rulers = [byId("timeline-ruler"), byId("plots-ruler")];
  rulers.forEach(followPointer);
  onChange(["size"], () => {
    const width = byId("timeline-card").clientWidth;
    axis.gutter = Math.round(clamp(width * 0.16, 110, 240));
    axis.width = Math.max(1, width - axis.gutter - 18);
    document.body.style.setProperty("--gutter", `${axis.gutter}px`);
  });
  onChange(["size", "window"], () => rulers.forEach(drawRuler));
  onChange(["size", "window", "step"], () => {
    const x = xOf(steps[view.position].time);
    for (const cursor of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".cursor"))) {
      cursor.hidden = x < -1 || x > axis.width + 1;
      cursor.style.left = `${axis.gutter + x}px`;
    }
  });
}
