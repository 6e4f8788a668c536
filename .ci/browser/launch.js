// Starts the Chromium that `CHROMIUM` names, or the one on the `PATH`.

import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

/** @type {() => Promise<import("playwright-core").Browser>} */
export const launch = () =>
  chromium.launch({
    executablePath:
      process.env.CHROMIUM || execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
