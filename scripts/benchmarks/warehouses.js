// The Chromium half of `scripts/bench locate`: 3,000 customers, and 1 to 10 warehouses.
import { browser, inFreshPage, site } from "./chromium.js";

/** Round 40 towns, spread by irrational steps so that every run has the same. */
function customers() {
  const spread = (/** @type {number} */ nth, /** @type {number} */ step) => (nth * step) % 1;
  const rows = Array.from({ length: 3000 }, (_, nth) => {
    const lat = 30 + 16 * spread(nth % 40, 0.618034) + 2 * spread(nth, 0.754878);
    const lon = -121 + 46 * spread(nth % 40, 0.414214) + 3 * spread(nth, 0.56984);
    return `C${nth},${lat.toFixed(3)},${lon.toFixed(3)},${Math.round(100 * Math.exp(3 * spread(nth, 0.302776)))}`;
  });
  return ["Customer,Latitude,Longitude,Demand", ...rows].join("\n");
}

const told = await inFreshPage("?workers=2", async (app) => {
  const setup = app.page.locator(".what-if");
  const rows = app.page.getByRole("group", { name: "Layouts" }).getByRole("row");
  /** @param {() => Promise<unknown>} act @param {import("@playwright/test").Locator} done */
  const seconds = async (act, done) => {
    const start = performance.now();
    await act();
    await done.waitFor({ timeout: 120_000 });
    return ((performance.now() - start) / 1000).toFixed(1);
  };
  await app.drop(".top-bar", "customers.csv", customers());
  await app.button("Find the best warehouses").click();
  await app.type("Freight per unit per km", "0.002", setup);
  await app.type("Fixed cost a year", "150000", setup);
  await app.page.locator(".found:not(.stale)", { hasText: "Best with" }).waitFor();
  const without = await seconds(() => app.type("At most", "10", setup), rows.nth(10));
  const withStock = await seconds(() => app.type("Value of a unit", "200", setup), rows.getByText("Units filled"));
  return `Chromium, two workers, 3,000 customers, 1 to 10 warehouses: ${without} s, and ${withStock} s with stock`;
});
console.log(told);
await browser.close();
site.close();
