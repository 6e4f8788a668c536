// Folds the hierarchy into the few boxes that the structure shows: one box stands for all the members of an array.

/**
 * @typedef {object} Slot
 * @property {string} name
 * @property {ModelType} type
 * @property {boolean} many Whether it stands for an array, or lies in one that has several members.
 * @property {Model[]} members Those that the recording knows.
 * @property {number} count
 * @property {Slot[] | null} children None unless the box shows what is inside it.
 */

/** Past these, coupled models are drawn closed, and the reader opens the one that is of interest. */
const FOLDING = { boxes: 24, depth: 3 };

/**
 * @param {Model} focus
 * @returns {Slot[]} The focus first, then level by level.
 */
function foldSlots(focus) {
  /** @type {Slot[]} */
  const slots = [{ name: focus.name, type: focus.type, many: false, members: [focus], count: 1, children: null }];
  const depths = [0];
  for (let position = 0; position < slots.length; position++) {
    const slot = slots[position];
    const { components } = slot.type;
    const fits = depths[position] < FOLDING.depth && slots.length + components.length <= FOLDING.boxes;
    if (isAtomic(slot.type) || (position > 0 && !(fits && slot.members.length))) continue;
    slot.children = components.map(({ name, many, type }, component) => ({
      name,
      type: data.types[type],
      many: many || slot.count > 1,
      members: slot.members.flatMap((member) => member.components[component].members),
      count: slot.members.reduce((sum, member) => sum + member.components[component].length, 0),
      children: null,
    }));
    slots.push(...slot.children);
    depths.push(...slot.children.map(() => depths[position] + 1));
  }
  return slots;
}
