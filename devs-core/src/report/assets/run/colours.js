// Gives each state its colour, and resolves the theme's colours for canvases.

/**
 * A type's first passive state is grey. Other states keep one colour for a name wherever that clashes with nothing.
 * @returns {Map<ModelType, Map<string, string>>}
 */
function assignColours() {
  const colours = new Map(data.types.map((type) => [type, new Map()]));
  const states = data.types.flatMap((type) => type.states.map((state) => ({ type, ...state })));
  /** @type {Map<string, string>} */
  const byName = new Map();
  let next = 0;
  // States that last cover most of the page, so they get the first colours.
  for (const { type, name, passive } of states.sort((a, b) => Number(a.instant) - Number(b.instant))) {
    const taken = new Set(colours.get(type)?.values());
    let colour = passive && !taken.has("passive") ? "passive" : byName.get(name);
    const spare = taken.size - Number(taken.has("passive")) < COLOURS;
    while (!colour || (taken.has(colour) && spare)) colour = `colour-${next++ % COLOURS}`;
    if (colour !== "passive" && !byName.has(name)) byName.set(name, colour);
    colours.get(type)?.set(name, colour);
  }
  return colours;
}
const stateColours = assignColours();

/** @type {(type: ModelType, state: string) => string} The name of one of the theme's colours. */
const colourOf = (type, state) => stateColours.get(type)?.get(state) ?? "passive";

/** @type {(colour: string) => string} The colour of text on that background. */
const textOn = (colour) => (colour === "passive" ? "muted" : "on-colour");

/** @type {Map<string, string>} Emptied when the theme changes. */
const resolvedColours = new Map();

/**
 * @param {string} name
 * @returns {string}
 */
function resolveColour(name) {
  let colour = resolvedColours.get(name);
  if (!colour) {
    const probe = document.body.appendChild(html("span", { hidden: "", style: `color: var(--${name})` }));
    resolvedColours.set(name, (colour = getComputedStyle(probe).color));
    probe.remove();
  }
  return colour;
}
