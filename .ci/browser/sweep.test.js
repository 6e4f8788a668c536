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

// The numbers of the pages below are in devs-core/tests/report/study.rs.

testPage("differences from the baseline are in a table, and in charts about a line at zero", "study", async (page) => {
  assert.deepEqual(await texts(page, "#baseline"), ["Differences from flow = 2"]);
  const cells = ["1", "2", "-200[-200, -200]", "0[0, 0]", "4", "2", "400[400, 400]", "0[0, 0]"];
  assert.deepEqual(await texts(page, "#differences td"), cells);
  assert.equal((await texts(page, "#estimates td"))[2], "201[188, 214]");
  assert.deepEqual(await texts(page, "td.lower, td.higher"), [cells[2], cells[6]]);

  const card = page.locator("#difference-charts .card").first();
  const zero = await card.locator(".zero").evaluate((line) => line.getBBox().y);
  const heights = await card.locator(".mean").evaluateAll((marks) => marks.map((mark) => mark.cy.baseVal.value));
  assert.ok(Math.abs(heights[1] - zero) <= 1);
  assert.equal(Math.round((heights[1] - heights[2]) / (heights[0] - heights[1])), 2);
  await card.locator(".estimate").last().hover();
  assert.match((await texts(page, "#tooltip"))[0], /level: 400\nJoint 95% interval 400 to 400, from 2 pairs/);
});

testPage("a watched value is drawn over time, with either of two bands", "study", async (page) => {
  assert.deepEqual(await texts(page, "#bands h2"), ["level over time"]);
  assert.deepEqual(await texts(page, "#bands .legend > span"), ["flow = 1", "flow = 2", "flow = 4"]);
  const chart = page.locator("#bands .chart");
  const atEnd = async () => {
    await chart.hover({ position: { x: (await chart.boundingBox()).width - 10, y: 100 } });
    return (await texts(page, "#tooltip"))[0].split("\n").slice(0, 2);
  };
  // In units of the level, which the first curve takes from 1 to 201.
  const thickness = () =>
    chart.evaluate((svg) => {
      const [band, trend] = [".band", ".trend"].map((name) => svg.querySelector(name).getBBox().height);
      return Math.round(((band - trend) / trend) * 200);
    });
  // Student's t for one degree of freedom is 12.7.
  assert.deepEqual(await atEnd(), ["time 200", "flow = 1: 201 [188, 214], from 2 runs"]);
  assert.equal(await thickness(), 25);
  await page.selectOption("#bands select[aria-label=Band]", "spread");
  assert.deepEqual(await atEnd(), ["time 200", "flow = 1: 201 [200, 202], from 2 runs"]);
  assert.equal(await thickness(), 2);
  await page.screenshot({ path: join(samples, "study.png"), fullPage: true });
});

testPage("a list of points is shown whole, and its bands eight at a time", "study-list", async (page) => {
  assert.equal(await page.locator(`${WAIT} .estimate`).count(), 10);
  assert.equal((await texts(page, `${WAIT} .tick`))[0], "1, 19");
  assert.equal(await page.locator("#bands .curve").count(), 8);
  await page.selectOption("#bands select[aria-label=Points]", "points 9 to 10");
  assert.deepEqual(await texts(page, "#bands .legend > span"), ["in = 9, out = 11", "in = 10, out = 10"]);
  assert.ok(await page.locator("#comparison").isHidden());
});

testPage("the names of a baseline and of bands stay text", "study-markup", async (page) => {
  await page.hover("#bands .chart");
  assert.match((await texts(page, "#tooltip"))[0], /<img class=injected/);
  await assertNothingInjected(page);
});
