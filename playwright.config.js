import { defineConfig } from "@playwright/test";
import { launchOptions } from "./scripts/lib/site.js";

export default defineConfig({
  testDir: "tests",
  // The app itself uses every core.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  forbidOnly: true,
  reporter: "list",
  // The tests of offline use let the service worker in.
  use: { serviceWorkers: "block", launchOptions, viewport: { width: 1440, height: 900 }, actionTimeout: 30_000 },
});
