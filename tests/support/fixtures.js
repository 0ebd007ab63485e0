import { test as base, expect } from "@playwright/test";
import { execFileSync } from "node:child_process";
import { App } from "../../scripts/lib/app.js";
import { serveSite } from "../../scripts/lib/site.js";

export { expect };

/** The built site and the command line. The quick tier of scripts/test names those of its own builds. */
export const SITE = process.env.ECHELON_SITE ?? "dist";
export const COMMAND = process.env.ECHELON ?? "target/release/echelon";

/** For a test that only `scripts/test --all` runs. */
export const SLOW = { tag: "@slow" };

/** Every test also fails on an error in the page, or on a request that leaves the site. */
export const test = base.extend({
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern to find what a fixture needs.
    async ({}, use) => {
      const site = await serveSite(SITE);
      await use(site);
      site.close();
    },
    { scope: "worker" },
  ],
  app: async ({ page, context, site }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    context.on(
      "request",
      (request) =>
        request.url().replace("blob:", "").startsWith(new URL(site.url).origin) || faults.push(request.url()),
    );
    context.on("response", (response) => response.ok() || faults.push(`${response.status()} ${response.url()}`));
    await use(new App(page, site.url));
    expect(faults).toEqual([]);
  },
});

/** The JSON of the native command, with a scenario on standard input. */
export function echelon(args, scenario) {
  const input = typeof scenario === "string" ? scenario : JSON.stringify(scenario);
  return JSON.parse(execFileSync(COMMAND, [...args, "--json"], { input, encoding: "utf8", maxBuffer: 2 ** 28 }));
}

export function example(id) {
  return echelon(["example", id]);
}

/** Numbers from 0 to 1 that repeat under a seed. */
export function seeded(seed) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}
