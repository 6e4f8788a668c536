// Builds elements. Strings only ever become text nodes or attribute values, so users' text cannot become markup.

/** @typedef {Record<string, string | number>} Attributes */

/** How many `--colour-N` the theme has. */
const COLOURS = 8;

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 * @returns {E}
 */
function fillElement(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function html(tag, attributes = {}, ...children) {
  return fillElement(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 * @returns {SVGElementTagNameMap[Tag]}
 */
function svg(tag, attributes = {}, ...children) {
  return fillElement(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(id: string) => HTMLInputElement} */
const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @type {(colour: string) => HTMLElement} A square of the theme's colour of that name. */
const swatch = (colour) => html("span", { class: "swatch", style: `background: var(--${colour})` });

/** @type {(text: string, length: number) => string} */
const shorten = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

/** @type {(path: string) => (Node | string)[]} Lets a long path wrap between its names. */
const breakAtDots = (path) => path.split(/(?<=\.)/).flatMap((part) => [part, html("wbr")]);

/**
 * Shows a tooltip over `element` wherever `describe` has something to say.
 * @param {HTMLElement | SVGElement} element
 * @param {(event: MouseEvent) => string} describe
 * @returns {void}
 */
function addTooltip(element, describe) {
  const tooltip = byId("tooltip");
  element.onmouseleave = () => (tooltip.hidden = true);
  element.onmousemove = (event) => {
    tooltip.textContent = describe(event);
    tooltip.hidden = !tooltip.textContent;
    // Measured at the left edge, where the window does not make it wrap.
    tooltip.style.left = "0";
    const { offsetWidth, offsetHeight } = tooltip;
    const below = event.clientY + 16 + offsetHeight < innerHeight;
    tooltip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - offsetWidth - 16))}px`;
    tooltip.style.top = `${below ? event.clientY + 16 : event.clientY - offsetHeight - 8}px`;
  };
}
