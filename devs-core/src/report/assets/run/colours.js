// Gives each state its colour, and resolves the theme's colours for canvases.

/**
 * A type's first passive state is grey. Other states keep one colour for a name wherever that clashes with nothing.
 * @returns {Map<ModelType, Map<string, string>>}
 */
function assignColours() {
  /** @type {Map<string, string>} */
  const byName = new Map();
  let next = 0;
  return new Map(
    data.types.map((type) => {
      const resting = type.states.find((state) => state.passive);
      const taken = new Set();
      return [
        type,
        new Map(
          type.states.map((state) => {
            if (state === resting) return [state.name, "passive"];
            let colour = byName.get(state.name);
            while (!colour || (taken.has(colour) && taken.size < COLOURS)) colour = `colour-${next++ % COLOURS}`;
            if (!byName.has(state.name)) byName.set(state.name, colour);
            taken.add(colour);
            return [state.name, colour];
          }),
        ),
      ];
    }),
  );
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
