// Uses the report of a small run as a reader would. The models are in devs-core/tests/report/models.rs.

import assert from "node:assert/strict";
import { join } from "node:path";
import { drawn, press, samples, testPage, texts } from "./browser.js";

/** @typedef {import("./browser.js").Page} Page */

/** @type {(page: Page) => Promise<string>} */
const readout = async (page) => (await texts(page, "#readout > *")).join(", ");

/**
 * @param {Page} page
 * @param {number} row
 * @param {number} share How far along the time axis.
 * @returns {Promise<{x: number, y: number}>} The place in the window.
 */
async function onTimeline(page, row, share) {
  const canvas = page.locator("#timeline-canvas");
  await canvas.scrollIntoViewIfNeeded();
  const { x, y, width } = (await canvas.boundingBox()) ?? assert.fail("the timeline is hidden");
  return { x: x + width * share, y: y + row * 26 + 13 };
}

/**
 * @param {Page} page
 * @param {number} row
 * @param {number} share
 * @returns {Promise<string>} The colour that the timeline has there.
 */
const paintAt = (page, row, share) =>
  page.locator("#timeline-canvas").evaluate(
    (canvas, [row, share]) => {
      const [red, green, blue] = canvas.getContext("2d").getImageData(canvas.width * share, row * 26 + 20, 1, 1).data;
      return `rgb(${red}, ${green}, ${blue})`;
    },
    [row, share],
  );

/** @type {(page: Page, state: string) => Promise<string>} */
const legendColour = (page, state) =>
  page.locator(`#legend [title="${state}"] .swatch`).evaluate((swatch) => getComputedStyle(swatch).backgroundColor);

testPage("the structure is nested, with its ports and couplings", "shop", async (page) => {
  assert.deepEqual(await texts(page, ".box > .name"), ["Shop", "door", "hall", "workers"]);
  assert.deepEqual(await texts(page, ".box .box .box > .type"), ["Worker × 2"]);
  assert.deepEqual(await texts(page, ".box .box .box .port title"), ["job: Job", "done: f64"]);
  assert.equal(await page.locator(".wire").count(), 4);
});

testPage("a step lights up its models, wires and messages", "shop", async (page) => {
  assert.equal(await page.locator(".lit").count(), 0);
  await press(page, "ArrowRight");
  assert.deepEqual(await texts(page, ".box.lit > .name"), ["door", "workers"]);
  assert.deepEqual(await texts(page, ".port.lit .label"), ["job", "job", "job"]);
  assert.equal(await page.locator(".wire.lit").count(), 2);
  assert.deepEqual(await texts(page, ".bubble title"), ["Job { id: 0, size: 0.5 }"]);
  assert.deepEqual(await texts(page, ".box .box .box .member text:not(.label)"), ["Idle", "Busy"]);
  assert.deepEqual(await texts(page, "#timeline-labels .lit"), ["door", "hall.workers[1]"]);
  assert.equal(await page.locator(".row.lit").count(), 5);

  await press(page, "ArrowRight");
  assert.deepEqual(await texts(page, ".box.lit > .name"), ["workers"]);
  assert.deepEqual(await texts(page, ".port.lit .label"), ["done", "done", "done"]);
  assert.deepEqual(await texts(page, ".box .box .box .member text:not(.label)"), ["Idle", "Idle"]);
});

testPage("keys, the slider and the play button move through the run", "shop", async (page) => {
  await press(page, "ArrowLeft");
  assert.equal(await readout(page), "Start, t = 0");
  await press(page, "End");
  assert.equal(await readout(page), "Step 33 of 33, t = 20");
  await press(page, "Home", "Shift+ArrowRight", "ArrowLeft");
  assert.match(await readout(page), /^Step 9 of/);
  await page.locator("#slider").fill("2");
  assert.equal(await readout(page), "Step 2 of 33, t = 1.5");
  await press(page, "ArrowRight");
  assert.equal(await readout(page), "Step 3 of 33, t = 2");
  await page.selectOption("#speed", "50");
  await page.click("#play");
  await page.getByText("Step 33 of 33").waitFor();
  assert.equal(await page.getAttribute("#play", "aria-pressed"), "false");
});

testPage("a selected model shows its shares of time, and has its own steps", "shop", async (page) => {
  await page.click("#timeline-labels button >> nth=1");
  await press(page, "]", "]");
  assert.match(await readout(page), /t = 3.25$/);
  // Jobs 1, 3, ... 17 take 1.25, 0.5 and 1.5 three times over, which is 9.75 of 20.
  assert.deepEqual(await texts(page, "#selection .legend > span"), ["Idle 51.3%", "Busy 48.8%"]);
});

testPage("the timeline paints states, and zooms, pans and seeks", "shop", async (page) => {
  assert.equal(await paintAt(page, 1, 2.5 / 20), await legendColour(page, "Busy"));
  assert.equal(await paintAt(page, 1, 3.6 / 20), await legendColour(page, "Idle"));
  await press(page, "+", "+");
  const { x, y } = await onTimeline(page, 1, 0.5);
  await page.mouse.move(x, y);
  assert.deepEqual(await texts(page, "#tooltip"), ["hall.workers[0]\nBusy from 2 to 3.25 (1.25)"]);

  await page.mouse.down();
  await page.mouse.move((await onTimeline(page, 1, 0.1)).x, y);
  await page.mouse.up();
  assert.equal(await readout(page), "Start, t = 0");
  await page.mouse.click(x, y);
  assert.match(await readout(page), /t = 4.5$/);

  await page.keyboard.down("Control");
  for (let turn = 0; turn < 5; turn++) await page.mouse.wheel(0, -100);
  await page.keyboard.up("Control");
  await page.waitForFunction(() => !document.querySelector("#timeline-card .cursor")?.hidden);
  await drawn(page);
  assert.equal(await paintAt(page, 1, 0.02), await legendColour(page, "Busy"));
  assert.equal(await paintAt(page, 1, 0.98), await legendColour(page, "Idle"));
});

testPage("numeric ports are plotted, and follow the step", "shop", async (page) => {
  await page.locator("#slider").fill("2");
  assert.deepEqual(await texts(page, ".plot > div >> nth=0"), ["done0.519 values"]);
  await page.fill("#plots-filter", "door");
  assert.deepEqual(await texts(page, ".plot > div"), ["door.job.size0.520 values", "door.job.id020 values"]);
});

testPage(
  "numbers are found in newtypes, durations, structs and tuples, but not in strings",
  "numbers",
  async (page) => {
    await page.fill("#plots-filter", "said");
    await page.click("#plots-more");
    const values = [];
    for (let step = 1; step <= 8; step++) {
      await page.locator("#slider").fill(String(step));
      values.push(...(await texts(page, ".plot strong >> nth=0")));
    }
    assert.deepEqual(values, ["-1.5e-7", "21.5", "1", "0.25", "0.25", "0.25", "0.25", "0.25"]);
    assert.deepEqual(await texts(page, ".plot > div"), [
      "said0.254 values",
      "said.level41 value",
      "said.051 value",
      "said.26.51 value",
    ]);
  },
);

testPage("the table is searched by words and phrases, and a row goes to its step", "shop", async (page) => {
  await press(page, "/");
  await page.keyboard.type('WORKERS[0] input "id: 3,"');
  assert.deepEqual(await texts(page, "#event-rows .row > *"), [
    "6",
    "4",
    "hall.workers[0]",
    "input",
    "job",
    "Job { id: 3, size: 0.5 }",
  ]);
  await page.click("#event-rows .row");
  assert.equal(await readout(page), "Step 6 of 33, t = 4");
  await page.fill("#search", "no such thing");
  assert.deepEqual(await texts(page, "#matches"), ["0 of 176 events"]);
});

testPage("a model is absent outside its lifetime", "shift", async (page) => {
  const states = () => texts(page, ".member text");
  assert.deepEqual(await states(), ["Open", "absent"]);
  await press(page, "ArrowRight", "ArrowRight");
  assert.deepEqual(await states(), ["Open", "Idle"]);
  await press(page, "End");
  assert.deepEqual(await states(), ["Open", "absent"]);
});

testPage("both themes reach the canvases, and a phone needs no sideways scrolling", "shop", async (page) => {
  await press(page, "ArrowRight");
  const light = await paintAt(page, 1, 2.5 / 20);
  await page.screenshot({ path: join(samples, "shop-light.png"), fullPage: true });
  await page.emulateMedia({ colorScheme: "dark" });
  await page.getByRole("button", { name: "Light" }).waitFor();
  await drawn(page);
  assert.notEqual(await paintAt(page, 1, 2.5 / 20), light);
  await page.screenshot({ path: join(samples, "shop-dark.png"), fullPage: true });
  await page.click("#theme");
  await drawn(page);
  assert.equal(await paintAt(page, 1, 2.5 / 20), light);

  await page.setViewportSize({ width: 390, height: 800 });
  await drawn(page);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
});
