import { gzipSync } from "node:zlib";
import { App } from "../scripts/lib/app.js";
import { firstView, kilobytes } from "../scripts/lib/first-view.js";
import { expect, test } from "./support/fixtures.js";

/** Keeps the rest of each program from the page, until the function that it gives is called. */
async function withholdRest(context) {
  let isAllowed = false;
  await context.route("**/*_rest.wasm", (route) => (isAllowed ? route.continue() : route.abort()));
  return () => (isAllowed = true);
}

test("the first view takes at most 600 kB", async ({ app, page }) => {
  const { files } = await firstView(page, app.url);
  expect(files.filter((file) => file.endsWith("_bg.wasm"))).toHaveLength(2);
  expect(kilobytes(files, gzipSync)).toBeLessThanOrEqual(600);
});

test("the starters show what the whole programs do", async ({ app, page, context }) => {
  const allow = await withholdRest(context);
  const shown = async (query) => {
    await app.open(query);
    await page.evaluate(() => document.fonts.ready);
    return () => page.locator("#app").innerHTML();
  };
  const refused = page.waitForEvent("requestfailed", (request) => request.url().includes("app-"));
  const [early] = await Promise.all([shown(""), refused]);
  const byStarters = await early();
  expect(byStarters).toContain("Elko");
  allow();
  // An address with a query has the rest loaded first.
  await expect.poll(await shown("?seed=1")).toBe(byStarters);
});

test("a call that needs the rest waits for it", async ({ app, page, context }) => {
  const allow = await withholdRest(context);
  await Promise.all([app.open(), page.waitForEvent("requestfailed", (request) => request.url().includes("app-"))]);
  allow();
  await app.optimize();
  await expect(app.verdict).toContainText("meet every target");
});

test("a page can be passed over and left before the rest has come", async ({ app, page, context }) => {
  await withholdRest(context);
  const blocking = [];
  page.on("request", (request) => request.resourceType() === "xhr" && blocking.push(request.url()));
  await app.open();
  await app.site("Elko").hover();
  await page.goto("about:blank");
  expect(blocking).toEqual([]);
});

test("a page whose rest never comes says so", async ({ page, context, site }) => {
  await withholdRest(context);
  const app = await new App(page, site.url).open();
  await page.locator(".strip").getByRole("button", { name: "Optimize" }).dispatchEvent("click");
  await expect(app.page.getByRole("alert")).toContainText("could not finish loading");
});
