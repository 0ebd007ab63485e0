// The order book after two years in which each of 10,000 items was ordered every week.
import { appendFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { madeUpFiles } from "../lib/sales.js";
import { inFreshPage, median } from "./chromium.js";

const [ITEMS, WEEKS, LINES_IN_AN_ORDER] = [10_000, 104, 200];
const WEEK = 7 * 86_400_000;

/**
 * The last week's orders are still open, and all others were received.
 * @param {{start: string, stock: {site: string, product: string}[]}} plan @param {string} path
 */
function writeWithOrders(plan, path) {
  const date = (/** @type {number} */ weeks) =>
    new Date(Date.parse(plan.start) + weeks * WEEK).toISOString().slice(0, 10);
  const open = [];
  writeFileSync(path, `${JSON.stringify({ ...plan, open_orders: undefined }).slice(0, -1)},"order_book":[`);
  for (let week = -WEEKS; week < 0; week++) {
    const [ordered, due] = [date(week), date(week + 1)];
    const lines = plan.stock.map(({ site, product }, row) => {
      const supplier = `Supplier ${1 + Math.floor(row / LINES_IN_AN_ORDER)}`;
      const [order, deliveries] = [`PO-${ordered}-${supplier.slice(9)}`, week < -1 ? [[due, 6]] : []];
      return { order, supplier, ordered, site, product, suggested: 6, quantity: 6, price: 2.5, due, deliveries };
    });
    appendFileSync(path, (week > -WEEKS ? "," : "") + JSON.stringify(lines).slice(1, -1));
    if (week === -1)
      open.push(
        ...lines.map(({ order, site, product, quantity }) => ({ order, site, product, quantity, arrives: due })),
      );
  }
  appendFileSync(path, `],"open_orders":${JSON.stringify(open)}}`);
}

/** Milliseconds from a click to the frame after it. @param {import("@playwright/test").Locator} button */
const timeOfClicking = (button) =>
  button.evaluate(async (/** @type {HTMLElement} */ element) => {
    const start = performance.now();
    element.click();
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return performance.now() - start;
  });

export function book() {
  const { sales, items } = madeUpFiles({ items: ITEMS, periods: WEEKS, periodDays: 7 });
  return inFreshPage("?workers=2", async (app) => {
    const [{ page }, path] = [app, "target/large-book.json"];
    page.setDefaultTimeout(600_000);
    await app.show("Orders");
    await app.dropAll(".start", { "sales.csv": sales, "stock.csv": items });
    await app.button("Show my orders").click();
    await app.planned();
    writeWithOrders(await app.scenario(), path);
    await app.choose("Five sites");
    const start = performance.now();
    await page.locator('.top-bar input[type="file"]').setInputFiles(path);
    await app.planned();
    const [size, seconds] = [statSync(path).size / 1e6, (performance.now() - start) / 1000];
    console.log(
      `${ITEMS * WEEKS} order lines in a file of ${size.toFixed(0)} MB: opened and planned in ${seconds.toFixed(0)} s`,
    );
    rmSync(path);
    await app.kept();

    /** @type {Record<string, number[]>} */
    const times = { "Opening the book": [], "Opening an open order": [], "Opening a closed order": [] };
    for (let time = 0; time < 5; time++) {
      await page.reload();
      await app.planned();
      // The workers catch up after a reload, and would take both cores.
      await page.waitForTimeout(10_000);
      times["Opening the book"].push(await timeOfClicking(app.button("Order book")));
      for (const [kind, name] of [
        ["an open", "Open orders"],
        ["a closed", "Closed orders"],
      ]) {
        times[`Opening ${kind} order`].push(
          await timeOfClicking(page.getByRole("group", { name }).locator(".name").nth(time)),
        );
        await app.button("Back to Order book").click();
      }
    }
    for (const [name, own] of Object.entries(times))
      console.log(`${name}: median ${median(own).toFixed(0)} ms, at most ${Math.max(...own).toFixed(0)} ms`);
  });
}
