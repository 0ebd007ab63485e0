import { defineConfig } from "@playwright/test";
import { launchOptions } from "./scripts/lib/site.js";

export default defineConfig({
  testDir: "tests",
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
