// Graphviz and Mermaid draw the sample diagrams without complaint, and show source text as it was written.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { testPage, texts } from "./browser.js";

const FOLDER = "../../devs-core/tests/diagram/samples";

/** @type {Record<string, string[]>} */
const EXPECTED = {
  plant: ["lines: Line × n", "Server × 100", "[i] → [i + 1]", "filter(|job| *job > 9)", "done! if self.healthy"],
  tree: ["Tree × n (as drawn)", "States of Server"],
  awkward: [
    String.raw`"<b>&lt;\\N"`,
    String.raw`"\"]; a -> b | %%{x}%% #35;"`,
    '"`**a**` $$x$$ fa:fa-car"',
    '"direction TB"',
    "_style_()",
    "Vec<&'static str>",
    "Größe",
  ],
};

/**
 * @param {import("./browser.js").Page} page
 * @param {string} svg
 * @param {string[]} expected
 * @param {number} edges
 * @param {string} edgeSelector
 * @returns {Promise<void>}
 */
async function assertDrawn(page, svg, expected, edges, edgeSelector) {
  await page.setContent(svg);
  const shown = (await texts(page, "svg text, svg foreignObject")).join("\n").replaceAll("\u00a0", " ");
  for (const text of expected) assert.ok(shown.includes(text), `${text} is not in:\n${shown}`);
  assert.equal(await page.locator(edgeSelector).count(), edges);
}

for (const [name, expected] of Object.entries(EXPECTED)) {
  const edges = readFileSync(`${FOLDER}/${name}.dot`, "utf8").match(/^ {2}n\d+\S* -> /gm)?.length ?? 0;

  testPage(`Graphviz draws ${name}`, null, async (page) => {
    const { status, stdout, stderr } = spawnSync("dot", ["-Tsvg", `${FOLDER}/${name}.dot`], { encoding: "utf8" });
    assert.deepEqual({ status, stderr }, { status: 0, stderr: "" });
    await assertDrawn(page, stdout, expected, edges, ".edge");
  });

  testPage(`Mermaid draws ${name}`, null, async (page) => {
    await page.addScriptTag({ path: "node_modules/mermaid/dist/mermaid.min.js" });
    const source = readFileSync(`${FOLDER}/${name}.mmd`, "utf8");
    const svg = await page.evaluate(async (source) => (await globalThis.mermaid.render("drawing", source)).svg, source);
    await assertDrawn(page, svg, expected, edges, ".flowchart-link");
  });
}
