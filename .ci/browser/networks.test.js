// Watched values, maps, links and delays. The models are in devs-core/tests/report/networks.rs.

import assert from "node:assert/strict";
import { join } from "node:path";
import { assertNothingInjected, drawn, press, samples, testPage, texts } from "./browser.js";

/** @typedef {import("./browser.js").Page} Page */

const AWKWARD = "nodes[<img class=injected>. 2]";

/**
 * Steps on until the page shows that time.
 * @param {Page} page
 * @param {number} time
 * @returns {Promise<void>}
 */
async function stepTo(page, time) {
  for (let step = 0; (await texts(page, "#time"))[0] !== `t = ${time}`; step++) {
    assert.ok(step < 30, `no step at ${time}`);
    await press(page, "ArrowRight");
  }
}

/** @type {(page: Page, x: number, y: number) => Promise<string>} The colour of one cell of the map. */
async function cellColour(page, x, y) {
  await drawn(page);
  return page
    .locator("#map-canvas")
    .evaluate((canvas, [x, y]) => canvas.getContext("2d").getImageData(x, y, 1, 1).data.join(), [x, y]);
}

/**
 * Moves the pointer to a cell of the map.
 * @param {Page} page
 * @param {number} x
 * @param {number} y
 * @returns {Promise<string>} The tooltip.
 */
async function pointAt(page, x, y) {
  const canvas = page.locator("#map-canvas");
  const size = await canvas.evaluate((element) => element.clientWidth / element.width);
  await canvas.hover({ position: { x: (x + 0.5) * size, y: (y + 0.5) * size } });
  return (await texts(page, "#tooltip"))[0];
}

/**
 * @param {Page} page
 * @param {string} name
 * @returns {Promise<void>} Leaves the page dark.
 */
async function photograph(page, name) {
  await page.screenshot({ path: join(samples, `${name}-light.png`), fullPage: true });
  await page.click("#theme");
  await drawn(page);
  await page.screenshot({ path: join(samples, `${name}-dark.png`), fullPage: true });
}

testPage("a watched value is plotted first, has its mean over time, and is in its box", "heap", async (page) => {
  // It is 0, 1, 2 and 3 for a second each, and 4 for no time.
  assert.deepEqual(await texts(page, ".plot > div >> nth=0"), ["pile.height0mean 1.5"]);
  await stepTo(page, 3);
  assert.deepEqual(await texts(page, ".plot strong >> nth=0"), ["3"]);
  assert.deepEqual(await texts(page, ".box .value"), ["3"]);
  assert.ok((await texts(page, ".happening > div")).includes("valueheight = 3"));
  const plot = page.locator(".plot canvas >> nth=0");
  await plot.hover({ position: { x: ((await plot.boundingBox())?.width ?? 0) * 0.45, y: 40 } });
  assert.deepEqual(await texts(page, "#tooltip"), ["1 since t = 1"]);
  await page.click("#timeline-labels >> text=pile");
  assert.deepEqual(await texts(page, "#selection .values"), ["height 3"]);
  await page.click("#selection >> text=plots");
  assert.ok((await texts(page, ".plot > div")).every((label) => label.startsWith("pile.")));
  assert.ok(await page.locator("#map-card").isHidden());
});

testPage("the values of a model of equations run straight between its transitions", "heap", async (page) => {
  const source = (await (await page.reload())?.text()) ?? "";
  await page.goto("about:blank");
  await page.setContent(source.replaceAll('"continuous":false', '"continuous":true'));
  // The height is now the time, from 0 to 4.
  assert.deepEqual(await texts(page, ".plot > div >> nth=0"), ["pile.height0mean 2"]);
  const plot = page.locator(".plot canvas >> nth=0");
  await plot.hover({ position: { x: ((await plot.boundingBox())?.width ?? 0) * 0.4, y: 40 } });
  assert.match((await texts(page, "#tooltip"))[0], /^about (1\.[56]\d*) at t = \1$/);
});

testPage("a jump in a model of equations is no slope", "silo", async (page) => {
  // From 100 to 20, twice; and no fill in the first half, and one in the second.
  assert.deepEqual(await texts(page, ".plot > div"), ["level100mean 60", "fills0mean 0.5"]);
});

testPage("a value that changes faster than the pixels is drawn where it lies", "heap-long", async (page) => {
  const heights = await page.locator(".plot canvas >> nth=0").evaluate((canvas) =>
    [0.25, 0.5, 0.75].map((share) => {
      const { data } = canvas.getContext("2d").getImageData(canvas.width * share, 0, 1, canvas.height);
      const blueness = Array.from(
        { length: canvas.height },
        (_, y) => (data[4 * y + 2] - data[4 * y]) * data[4 * y + 3],
      );
      return blueness.indexOf(Math.max(...blueness));
    }),
  );
  // The value rises evenly, so the line is straight and crosses the middle of the 96 pixels.
  assert.ok(Math.abs(heights[1] - 48) <= 2 && Math.abs(heights[0] + heights[2] - 96) <= 3, String(heights));
  assert.ok(heights[0] > heights[2] + 20, String(heights));
});

testPage("a model that is never there is neither counted nor given a row", "yard", async (page) => {
  assert.ok((await texts(page, "#facts div")).includes("Atomic models3"));
  assert.equal((await texts(page, "#timeline-labels button")).length, 3);
});

testPage("a count that changes is given for both ends of the run", "shift-cut", async (page) => {
  assert.ok((await texts(page, "#facts div")).includes("Atomic models1 at the start, 2 at the end"));
});

testPage("a network is drawn member by member, with the links that it has at each step", "yard", async (page) => {
  assert.deepEqual(await texts(page, ".box .box > .type"), ["Door", "Pile", "Pile", "Worker"]);
  await page.click("#timeline-labels button >> nth=0");
  assert.deepEqual(await texts(page, ".box.selected > .name"), ["nodes[gate]"]);
  const receivers = () => texts(page, "#selection p .link");
  const wires = () => Promise.all([".wire", ".wire.dormant"].map((selector) => page.locator(selector).count()));
  assert.deepEqual(
    [await receivers(), await wires()],
    [
      ["nodes[north]", "spare"],
      [3, 1],
    ],
  );
  const dormant = await page.getAttribute(".wire.dormant .reach", "d");
  await stepTo(page, 3.25);
  assert.deepEqual(
    [await receivers(), await wires()],
    [
      [`${AWKWARD.slice(0, 27)}…`, "spare"],
      [3, 1],
    ],
  );
  assert.notEqual(await page.getAttribute(".wire.dormant .reach", "d"), dormant);
  await stepTo(page, 4);
  await assertNothingInjected(page);
  await photograph(page, "yard");
  await page.click("#unfold");
  assert.deepEqual(await texts(page, ".box .box > .type"), ["Node × 3", "Worker"]);
  assert.deepEqual(await texts(page, ".member text:not(.label)"), ["Open", "Growing", "Growing", "absent"]);
});

testPage("a plain list starts folded, and a pick reaches every member", "shop", async (page) => {
  await page.click(".open >> nth=0");
  await page.click("#unfold");
  assert.deepEqual(await texts(page, ".box .box > .name"), ["workers[0]", "workers[1]"]);
  assert.equal(await page.locator(".wire").count(), 4);
});

testPage("messages are under way from their sending until they arrive", "yard", async (page) => {
  const arrivals = () => texts(page, "#under-way .kind");
  assert.deepEqual(await arrivals(), []);
  await stepTo(page, 2);
  assert.deepEqual([await arrivals(), await texts(page, ".loaded .delay")], [["2.5", "3.5"], ["2"]]);
  await stepTo(page, 2.5);
  assert.deepEqual([await arrivals(), await texts(page, ".wire.lit .delay")], [["3.5"], ["1"]]);
  await stepTo(page, 4);
  assert.deepEqual(await texts(page, "#under-way .link"), ["nodes[north]", AWKWARD]);
});

testPage("a grid is a map that follows the player, by state or by value", "forest", async (page) => {
  assert.deepEqual(await texts(page, "#map-area option, #map-layer option"), ["plots (3 × 4)", "state", "fuel"]);
  const standing = await cellColour(page, 1, 2);
  await stepTo(page, 2);
  assert.deepEqual(await texts(page, "#map-legend > span"), ["Standing 10", "Burnt 2"]);
  assert.notEqual(await cellColour(page, 1, 2), standing);
  assert.deepEqual([await cellColour(page, 2, 2), await cellColour(page, 1, 1)], [standing, standing]);
  assert.equal(await pointAt(page, 1, 2), "plots[2][1]\nBurnt");
  await page.mouse.down();
  await page.mouse.up();
  assert.deepEqual(await texts(page, "#selection strong"), ["plots[2][1]"]);

  await page.selectOption("#map-layer", "fuel");
  assert.deepEqual(await texts(page, "#map-legend"), ["03"]);
  assert.equal(await pointAt(page, 3, 1), "plots[1][3]\nfuel = 2");
  const shades = [await cellColour(page, 0, 2), await cellColour(page, 0, 0), await cellColour(page, 0, 1)];
  assert.equal(new Set([...shades, await cellColour(page, 3, 2)]).size, 4);
  await photograph(page, "forest");
  assert.notEqual(await cellColour(page, 0, 2), shades[0]);
  await page.setViewportSize({ width: 390, height: 800 });
  await drawn(page);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
});

testPage(
  "a map has the members that are too many to list, and how the late ones began",
  "forest-large",
  async (page) => {
    assert.deepEqual(await texts(page, "#map-legend > span"), ["Standing 60,000", "Burnt 0"]);
    // It opens on the fire, in the last row, and not on all 300 columns at two pixels each.
    const frame = () =>
      page.locator("#map").evaluate((map) => [map.firstElementChild.clientWidth, map.scrollTop > 1500]);
    assert.deepEqual(await frame(), [3600, true]);
    await page.click("#map-fit");
    assert.deepEqual(await frame(), [600, false]);
    await page.click("#map-in");
    assert.deepEqual(await frame(), [900, false]);
    await page.selectOption("#map-layer", "fuel");
    assert.equal(await pointAt(page, 250, 150), "plots[150][250]\nfuel = 151");
    assert.equal(await cellColour(page, 10, 199), await cellColour(page, 299, 199));
    await press(page, "End");
    assert.notEqual(await cellColour(page, 10, 199), await cellColour(page, 299, 199));
    await page.selectOption("#map-layer", "state");
    assert.deepEqual(await texts(page, "#map-legend > span"), ["Standing 59,950", "Burnt 50"]);
    assert.ok((await page.locator("*").count()) < 3000);
  },
);

testPage("a long list of coupled models is wrapped, and planes lie side by side", "estate", async (page) => {
  assert.deepEqual(await texts(page, "#map-area option"), ["heaps (3,000)", "woods (2 × 2 × 3)"]);
  await page.selectOption("#map-layer", "pile.height");
  assert.equal(await pointAt(page, 99, 29), "heaps[2999]\npile.height = 7");
  assert.equal(await pointAt(page, 3, 1), "heaps[103]\npile.height = 0");
  await page.selectOption("#map-area", { index: 1 });
  await page.selectOption("#map-layer", "fuel");
  assert.equal(await pointAt(page, 6, 0), "woods[1][0][2]\nfuel = 5");
});

testPage("a step in which one message overrode another is marked, and can be found", "rush", async (page) => {
  assert.match((await texts(page, "#clashes"))[0], /^In 1 transition, .*in_turn.* worker in step 1\.$/);
  await page.click("#clashes .link");
  assert.deepEqual(await texts(page, "#happenings .clash"), ["clash"]);
  await page.fill("#search", "clash");
  assert.deepEqual(await texts(page, "#event-rows .row > :nth-child(3)"), ["worker"]);
});
