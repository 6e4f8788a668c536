// The page of an experiment. Its numbers are in devs-core/tests/report/samples.rs.

import assert from "node:assert/strict";
import { join } from "node:path";
import { assertNothingInjected, samples, testPage, texts } from "./browser.js";

const WAIT = "#charts .card:first-child";

testPage("each measure is plotted against the parameter, with its interval", "sweep", async (page) => {
  assert.deepEqual(await texts(page, "#charts h2"), ["wait", "lost"]);
  assert.deepEqual(await texts(page, `${WAIT} .tick`), ["1", "2", "4", "10"]);
  assert.deepEqual(await texts(page, "#controls .legend > span"), ["policy = first come", "policy = shortest"]);

  // The first curve has 5, 2.5, 1.25 and 0.5, each give or take a tenth.
  const marks = await page
    .locator(`${WAIT} .curve`)
    .first()
    .locator(".interval")
    .evaluateAll((intervals) =>
      intervals.map((interval) => interval.getBBox()).map(({ x, y, height }) => ({ x, y: y + height / 2, height })),
    );
  const perUnit = (marks[1].y - marks[0].y) / 2.5;
  assert.ok(perUnit > 0);
  assert.deepEqual(
    marks.map(({ height }) => (height / perUnit).toFixed(2)),
    ["1.00", "0.50", "0.25", "0.10"],
  );
  assert.deepEqual(
    marks.map(({ x }) => Math.round((x - marks[0].x) / (marks[1].x - marks[0].x))),
    [0, 1, 3, 9],
  );

  await page.hover(`${WAIT} .estimate >> nth=0`);
  const tooltip = "servers = 1, policy = first come, load = 0.5\nwait: 5\n95% interval 4.5 to 5.5, from 30 runs";
  assert.deepEqual(await texts(page, "#tooltip"), [tooltip]);
  await page.screenshot({ path: join(samples, "sweep.png"), fullPage: true });
});

testPage("the reader chooses the axis and the values of the other parameters", "sweep", async (page) => {
  await page.selectOption("#controls select >> nth=2", "0.9");
  await page.selectOption("#controls select >> nth=0", "policy");
  assert.deepEqual(await texts(page, `${WAIT} .tick`), ["first come", "shortest"]);
  assert.equal(await page.locator(`${WAIT} .curve`).count(), 4);
  await page.hover(`${WAIT} .estimate >> nth=0`);
  assert.match((await texts(page, "#tooltip"))[0], /load = 0.9\nwait: 9\n/);
});

testPage("a mean that is not a number is in the table and not in the chart", "sweep", async (page) => {
  assert.equal(await page.locator("tbody tr").count(), 16);
  assert.equal(await page.locator("td", { hasText: "NaN" }).count(), 4);
  assert.equal(await page.locator("#charts .card:last-child .estimate").count(), 6);
});

testPage("a single point is given as numbers", "sweep-point", async (page) => {
  assert.deepEqual(await texts(page, ".tile > *"), ["wait", "4.25", "99% interval 4 to 4.5, from 100 runs"]);
});

testPage("no results at all say so", "sweep-empty", async (page) => {
  assert.deepEqual(await texts(page, "#estimates"), ["No results."]);
});

testPage("parameters, values and measures stay text", "sweep-markup", async (page) => {
  await page.hover(".estimate >> nth=-1");
  assert.match((await texts(page, "#tooltip"))[0], /^<img class=injected/);
  await assertNothingInjected(page);
});
