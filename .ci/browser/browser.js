// Starts one Chromium for a file of tests, and opens pages in it with the network off.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "./launch.js";

/** @typedef {import("playwright-core").Page} Page */

export const samples = process.env.REPORT_SAMPLES ?? "../../target/report-samples";

const browser = await launch();
after(() => browser.close());

/**
 * Waits until the page has drawn the changes made so far, and those that follow from them.
 * @param {Page} page
 * @returns {Promise<unknown>}
 */
export const drawn = (page) =>
  page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));

/**
 * A test with a page of its own. It fails if the page logs an error or asks for anything but itself.
 * @param {string} name
 * @param {string | null} sample None for a blank page.
 * @param {(page: Page) => Promise<void>} check
 * @returns {void}
 */
export function testPage(name, sample, check) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true });
    /** @type {string[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(String(error.stack)));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => request.isNavigationRequest() || faults.push(`asked for ${request.url()}`));
    try {
      if (sample) await page.goto(pathToFileURL(join(samples, `${sample}.html`)).href);
      await drawn(page);
      await check(page);
    } finally {
      await page.close();
      assert.deepEqual(faults, []);
    }
  });
}

/**
 * @param {Page} page
 * @param {string} selector
 * @returns {Promise<string[]>} The text of each match, once the page is drawn.
 */
export async function texts(page, selector) {
  await drawn(page);
  return page.locator(selector).allTextContents();
}

/**
 * @param {Page} page
 * @param {string[]} keys
 * @returns {Promise<void>}
 */
export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
  await drawn(page);
}

/**
 * @param {Page} page
 * @returns {Promise<void>}
 */
export async function assertNothingInjected(page) {
  assert.equal(await page.locator(".injected, [data-injected], img").count(), 0);
  assert.equal(await page.locator("script").count(), 2);
}
