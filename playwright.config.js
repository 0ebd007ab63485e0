import { defineConfig } from "@playwright/test";
import { launchOptions } from "./scripts/lib/site.js";

const NEED_THE_PUBLISHED_SITE = ["offline", "first-view"];
const SLOW_THROUGHOUT = ["accessibility", "advice", "history", "large", "planner", "platform"];
const quickTier = {
  testIgnore: [...NEED_THE_PUBLISHED_SITE, ...SLOW_THROUGHOUT].map((name) => `${name}.spec.js`),
  grepInvert: /@slow/,
};

export default defineConfig({
  testDir: "tests",
  ...(process.env.ECHELON_TIER === "quick" ? quickTier : {}),
  // A study uses every core, but most tests keep only one busy.
  workers: 2,
  // These only end a test that hangs. They are many times what a slow machine needs.
  timeout: 600_000,
  expect: { timeout: 150_000 },
  forbidOnly: true,
  reporter: "list",
  // The tests of offline use let the service worker in.
  use: { serviceWorkers: "block", launchOptions, viewport: { width: 1440, height: 900 }, actionTimeout: 150_000 },
});
