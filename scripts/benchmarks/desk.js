// The buyer's desk with 50,000 items: the time from each action to its frame, and the longest task meanwhile.
import { madeUpFiles } from "../lib/sales.js";
import { inFreshPage, median } from "./chromium.js";

/** @typedef {{tasks: number[], waits: number[]}} Timings */

/** @param {import("@playwright/test").Page} page */
const watch = (page) =>
  page.evaluate(() => {
    /** @type {Timings} */
    const timings = Object.assign(window, { tasks: [], waits: [] });
    new PerformanceObserver((list) => timings.tasks.push(...list.getEntries().map(({ duration }) => duration))).observe(
      { type: "longtask" },
    );
    const time = (/** @type {Event} */ { timeStamp }) =>
      requestAnimationFrame(() => setTimeout(() => timings.waits.push(performance.now() - timeStamp)));
    for (const kind of ["input", "click", "wheel"]) addEventListener(kind, time, true);
  });

export function desk() {
  const { sales, items, openOrders } = madeUpFiles({ items: 50_000, periods: 52, periodDays: 7 });
  return inFreshPage("?workers=2", async (app) => {
    const { page } = app;
    page.setDefaultTimeout(600_000);
    await app.show("Orders");
    await app.dropAll(".start", { "sales.csv": sales, "stock.csv": items, "open-orders.csv": openOrders });
    const start = performance.now();
    await app.button("Show my orders").click();
    await app.planned();
    console.log(
      `50,000 items with a year of weekly sales: planned in ${((performance.now() - start) / 1000).toFixed(0)} s`,
    );
    await app.kept();
    await watch(page);
    /** @param {string} name @param {(() => Promise<unknown>)[]} steps */
    const measure = async (name, steps) => {
      for (const step of steps) await step().then(() => page.waitForTimeout(250));
      const [tasks, waits] = await page.evaluate(() => {
        const { tasks, waits } = /** @type {Timings} */ (/** @type {unknown} */ (window));
        return [tasks.splice(0), waits.splice(0)];
      });
      const longest = tasks.length ? `${Math.max(...tasks).toFixed(0)} ms` : "under 50 ms";
      console.log(
        `${name}: median ${median(waits).toFixed(0)} ms, at most ${Math.max(...waits).toFixed(0)} ms; longest task ${longest}`,
      );
    };
    await measure("Opening the table", [() => app.show("Items")]);
    const box = page.getByRole("searchbox", { name: "Search the items" });
    await measure(
      "Search",
      ["e", "se", "seed", "seed la", "g-42", "g-4242", "none", ""].map((words) => () => box.fill(words)),
    );
    const headings = await page.locator('.item-table [role="columnheader"] button').all();
    await measure(
      "Sort",
      headings.map((heading) => () => heading.click()),
    );
    await measure("Group and filter", [
      ...[1, 3, 0].map((index) => () => page.getByLabel("Group by").selectOption({ index })),
      ...[2, 3, 0].map((index) => () => page.getByLabel("Status").selectOption({ index })),
    ]);
    await page.locator(".item-table").hover();
    await measure(
      "Scroll",
      Array.from({ length: 10 }, () => () => page.mouse.wheel(0, 90_000)),
    );
    await measure("Opening an item", [() => page.locator(".item-table .name").nth(8).click()]);
    await measure("Opening Today", [() => app.show("Today")]);
    await page.locator(".order-list .quantity input").first().fill("7");
    await measure("Changing a quantity, and saving", [() => page.locator(".order-list h2").click(), () => app.kept()]);
  });
}
