// From a sales file to the orders in Chromium, with two workers.
import { madeUpFiles } from "../lib/sales.js";
import { inFreshPage, latencies, pageMemory } from "./chromium.js";

/** @typedef {import("../lib/app.js").App} App */

/** The most memory that the page takes while it does some work and keeps the result, in MB. @param {App} app @param {() => Promise<unknown>} work */
async function peakOf(app, work) {
  let peak = 0;
  const watch = setInterval(async () => (peak = Math.max(peak, await pageMemory())), 500);
  await work()
    .then(() => app.kept())
    .then(() => app.page.waitForTimeout(1000))
    .finally(() => clearInterval(watch));
  return peak;
}

/**
 * From the choice of the file until the orders show, with the typing of a lead time, and until their backtest does.
 * `next` then times something else.
 * @param {string} text @param {string} [url] @param {(app: App) => Promise<number>} [next]
 */
export function toOrders(text, url, next) {
  const sales = { name: "sales.csv", mimeType: "text/csv", buffer: Buffer.from(text) };
  const measure = async (/** @type {App} */ app) => {
    let ms = [0, 0];
    const start = () => app.startFromSales(sales, "14").then(() => app.planned());
    const shown = [".orders .verdict", '.orders > :not([aria-busy="true"]) .verdict'];
    const peak = await peakOf(app, async () => (ms = await latencies(app, "change", shown, start)));
    return { seconds: ms[0] / 1000, tested: ms[1] / 1000, peak, after: (await next?.(app)) ?? 0 };
  };
  return inFreshPage("?workers=2", measure, url);
}

/** The seconds until the orders for a new target show. @param {App} app */
export async function newTarget(app) {
  const headline = app.page.locator(".order-list h2").first();
  const [before, start] = [await headline.textContent(), performance.now()];
  await app.type("Target", "98", app.page.locator(".orders"));
  await app.page.waitForFunction((text) => document.querySelector(".order-list h2")?.textContent !== text, before);
  return (performance.now() - start) / 1000;
}

export async function orders() {
  for (const [items, periods, periodDays] of /** @type {const} */ ([
    [599, 157, 7],
    [400, 365, 1],
  ])) {
    const [small, large] = [
      await toOrders(madeUpFiles({ items, periods, periodDays }).sales),
      await toOrders(madeUpFiles({ items: 10 * items, periods, periodDays }).sales),
    ];
    const told = (/** @type {typeof small} */ { seconds, tested, peak }) =>
      `${seconds.toFixed(1)} s (tested in ${tested.toFixed(1)} s) and ${peak.toFixed(0)} MB`;
    console.log(
      `Chromium, two workers, ${periods} ${periodDays === 1 ? "days" : "weeks"}: ${items} items in ${told(small)}; ${10 * items} in ${told(large)} (${(large.seconds / small.seconds).toFixed(1)}x)`,
    );
  }
}

/** 50 stores with 2,000 items each, and 104 weeks of sales. */
export async function stores() {
  const [headings, ...rows] = madeUpFiles({ items: 100_000, periods: 104, periodDays: 7 }).sales.trim().split("\n");
  const atStore = (/** @type {string} */ row, /** @type {number} */ nth) =>
    `Store ${Math.floor(nth / 2000) + 1},G-${1001 + (nth % 2000)}${row.slice(row.indexOf(","))}`;
  const { seconds, tested, peak } = await toOrders([`Store,${headings}`, ...rows.map(atStore)].join("\n"));
  console.log(
    `50 stores, 2,000 items and 104 weeks: orders in ${seconds.toFixed(0)} s, tested in ${tested.toFixed(0)} s, and ${peak.toFixed(0)} MB`,
  );
}
