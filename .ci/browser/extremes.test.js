// Reports of runs that are long, wide, deep, empty, or full of text that looks like markup.

import assert from "node:assert/strict";
import { assertNothingInjected, drawn, press, testPage, texts } from "./browser.js";

/** @type {(page: import("./browser.js").Page) => Promise<void>} The page's size must not follow the run's. */
const assertFewElements = async (page) => assert.ok((await page.locator("*").count()) < 3000);

testPage("a long run says what it left out, and can be stepped, searched and scrolled", "long", async (page) => {
  const [notice] = await texts(page, "#omitted");
  assert.match(
    notice,
    /^This report holds the first (199,99\d|200,000) events and leaves out the other [\d,]+\. It ends with step/,
  );
  await press(page, "End");
  assert.ok((await page.locator(".row.lit").count()) > 0);
  await page.fill("#search", '"id: 20000,"');
  assert.deepEqual(await texts(page, "#event-rows .row > :nth-child(2)"), ["20001", "20001", "20001"]);
  await page.fill("#search", "");
  await page.locator("#events").evaluate((table) => (table.scrollTop = table.scrollHeight));
  await drawn(page);
  assert.equal(await page.locator("#event-rows .row:last-child.lit").count(), 1);
  await assertFewElements(page);
});

testPage("a step that was cut short says so", "cut", async (page) => {
  assert.match((await texts(page, "#omitted"))[0], /first 3 events .* partway through step 1, at t = 1\.$/);
});

testPage("an array of a million is folded, and its active members can be found", "array", async (page) => {
  assert.deepEqual(await texts(page, ".box .box .box > .type"), ["Worker × 1,000,000"]);
  assert.match((await texts(page, "#omitted"))[0], /too many models/);
  await press(page, "ArrowRight");
  assert.deepEqual(await texts(page, ".box.lit > .name"), ["door", "workers"]);
  await page.click("#happenings >> text=hall.workers[999999]");
  assert.deepEqual(await texts(page, "#timeline-labels .selected.lit"), ["hall.workers[999999]"]);
  await page.fill("#timeline-filter", "[99999");
  assert.equal((await texts(page, "#timeline-labels button")).length, 10);
  await assertFewElements(page);
});

testPage("a recursive model opens level by level", "tree", async (page) => {
  assert.deepEqual(await texts(page, ".box > .type >> nth=2"), ["Tree × 3"]);
  await press(page, "ArrowRight");
  await assertFewElements(page);
  await page.click(".open >> nth=0");
  await page.selectOption("#trail select", { index: 2 });
  assert.deepEqual(await texts(page, "svg > .box > .name"), ["branches[2]"]);
  await page.click("#trail >> text=Tree");
  assert.deepEqual(await texts(page, "svg > .box > .name"), ["Tree"]);
});

testPage("selecting a deep model brings it into the structure", "chain", async (page) => {
  await page.locator("#timeline").evaluate((rows) => (rows.scrollTop = rows.scrollHeight));
  await drawn(page);
  await page.click("#timeline-labels button >> nth=-1");
  assert.deepEqual(await texts(page, ".box.selected > .name"), ["door"]);
  assert.deepEqual(await texts(page, ".vacant > .type"), ["Tree × 0"]);
});

testPage("an atomic model can be the whole run", "atomic", async (page) => {
  await press(page, "End");
  assert.deepEqual(await texts(page, ".box.lit > .name, #timeline-labels button"), ["Door", "Door"]);
});

testPage("a run in which nothing happens says so", "empty", async (page) => {
  await press(page, "End", " ", "+", "]");
  assert.deepEqual(await texts(page, "#happenings, #plots-count"), [
    "Nothing happened in this run.",
    "No model watches a value, and no port carried a number.",
  ]);
});

testPage("messages, titles and notes stay text", "markup", async (page) => {
  const script = "</script><script>document.body.dataset.injected = 1</script>";
  assert.equal(await page.title(), script);
  await press(page, "ArrowRight");
  assert.deepEqual(await texts(page, "#happenings code"), [script, script]);
  for (let step = 0; step < 4; step++) {
    await press(page, "ArrowRight");
    await assertNothingInjected(page);
  }
});

testPage("names stay text, though Rust's own never look like markup", "shop", async (page) => {
  const markup = "<img class=injected>";
  const source = (await (await page.reload())?.text()) ?? "";
  const names = /"(Shop|Worker|workers|door|job|done|Busy|Job|door\.job -> hall\.job)"/g;
  await page.goto("about:blank");
  await page.setContent(source.replace(/type="application\/json">.*/, (data) => data.replace(names, `"${markup}$1"`)));
  await press(page, "ArrowRight");
  await page.click("#timeline-labels button >> nth=2");
  await page.hover("#timeline-canvas");
  assert.ok((await texts(page, ".box > .name")).includes(`${markup}door`));
  assert.ok((await texts(page, "#tooltip"))[0].includes(markup));
  await assertNothingInjected(page);
});
