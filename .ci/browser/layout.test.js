// Properties of the structure's layout, on seeded random networks with cycles and self-couplings.

import assert from "node:assert/strict";
import { testPage } from "./browser.js";

/**
 * Runs in the page, where `layout.js` is loaded.
 * @param {number} seed
 * @returns {string[]} What is wrong with the layout.
 */
function faultsOfLayout(seed) {
  /** @type {(limit: number) => number} */
  const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  /** @type {(role: string, count: number, size: () => number) => object[]} */
  const some = (role, count, size) => Array.from({ length: count }, () => newItem(role, size(), size()));
  const components = some("component", 1 + below(10), () => 90 + below(120));
  const [inputs, outputs] = ["input", "output"].map((role) => some(role, below(3), () => 18));
  /** @type {(ports: object[]) => object[]} */
  const pins = (ports) => [
    ...ports.map((item) => ({ item, offset: 16 })),
    ...components.flatMap((item) => [52, 72].map((offset) => ({ item, offset }))),
  ];
  const [sources, targets] = [pins(inputs), pins(outputs)];
  const links = Array.from({ length: below(25) }, () => ({
    from: sources[below(sources.length)],
    to: targets[below(targets.length)],
  }));
  const items = [...inputs, ...outputs, ...components];
  const { width, height, routes } = layOut(items, links, 100);

  /** @type {(a: DOMRectInit, b: DOMRectInit) => boolean} */
  const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  const faults = [];
  for (const item of items) {
    if (!(item.x >= 0 && item.y >= 0 && item.x + item.width <= width && item.y + item.height <= height))
      faults.push("outside");
    if (items.some((other) => other !== item && overlap(item, other))) faults.push("boxes overlap");
  }
  routes.forEach((route, position) => {
    const { from, to } = links[position];
    if (route[0][1] !== pinY(from) || route.at(-1)[1] !== pinY(to)) faults.push("a wire misses its port");
    route.slice(1).forEach(([x, y], before) => {
      const [lastX, lastY] = route[before];
      const piece = {
        x: Math.min(x, lastX),
        y: Math.min(y, lastY),
        width: Math.abs(x - lastX),
        height: Math.abs(y - lastY),
      };
      if (piece.width && piece.height) faults.push("a wire slants");
      if (components.some((item) => overlap(item, piece))) faults.push("a wire crosses a box");
    });
  });
  return faults;
}

testPage("boxes never overlap, and wires join their ports without crossing a box", null, async (page) => {
  for (const name of ["layout", "wires"])
    await page.addScriptTag({ path: `../../devs-core/src/report/assets/run/${name}.js` });
  for (let seed = 1; seed <= 200; seed++)
    assert.deepEqual(await page.evaluate(faultsOfLayout, seed), [], `seed ${seed}`);
});
