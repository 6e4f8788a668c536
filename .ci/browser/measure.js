// Prints the processor time that a report's page takes to open and to answer: node measure.js PAGE.html

import { pathToFileURL } from "node:url";
import { launch } from "./launch.js";

const REPEATS = 10;

const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true });
const session = await page.context().newCDPSession(page);
await session.send("Performance.enable", { timeDomain: "threadTicks" });

/** @returns {Promise<number>} In milliseconds, on the page's main thread, once it has drawn. */
async function busyTime() {
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  const { metrics } = await session.send("Performance.getMetrics");
  return 1000 * metrics.find(({ name }) => name === "TaskDuration").value;
}

await page.goto(pathToFileURL(process.argv[2]).href);
let before = await busyTime();
console.log(`open: ${before.toFixed(0)} ms for ${await page.textContent("#matches")}`);

/** @type {Record<string, (turn: number) => Promise<void>>} */
const actions = {
  step: () => page.keyboard.press("ArrowRight"),
  zoom: (turn) => page.keyboard.press(turn % 2 ? "-" : "+"),
  search: (turn) => page.fill("#search", `${turn} put`),
};
for (const [name, action] of Object.entries(actions)) {
  for (let turn = 0; turn < REPEATS; turn++) {
    await action(turn);
    await busyTime();
  }
  const after = await busyTime();
  console.log(`${name}: ${((after - before) / REPEATS).toFixed(0)} ms`);
  before = after;
}
await browser.close();
