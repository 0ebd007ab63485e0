// The buyer's desk with 50,000 items: the time from each action to its frame, and the longest task meanwhile.
import { rmSync, statSync } from "node:fs";
import { madeUpFiles } from "../lib/sales.js";
import { inFreshPage, median } from "./chromium.js";

/** @typedef {import("../lib/app.js").App} App */
/** @typedef {import("@playwright/test").Locator} Locator */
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
    await edits(app);
  });
}

/**
 * Milliseconds from the Enter key in a box to the frame in which an element's text has changed.
 * @param {App} app @param {Locator} box @param {string} text @param {string} selector
 */
async function timeOfEntering({ page }, box, text, selector) {
  await box.fill(text);
  const watcher = await page.evaluateHandle((selector) => {
    const shown = () => document.querySelector(selector)?.textContent;
    const before = shown();
    /** @type {Promise<number>} */
    const time = new Promise((resolve) => {
      const watch = (/** @type {Event} */ { timeStamp }) => {
        const observer = new MutationObserver(() => {
          if (shown() === before) return;
          observer.disconnect();
          requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
        });
        observer.observe(document.body, { subtree: true, childList: true, characterData: true });
      };
      addEventListener("keydown", watch, { once: true, capture: true });
    });
    return { time };
  }, selector);
  await box.press("Enter");
  return watcher.evaluate(({ time }) => time);
}

/** Of the page's own thread, with its WebAssembly memory, after collecting garbage. @param {App} app */
async function megabytes({ page }) {
  const session = await page.context().newCDPSession(page);
  await session.send("HeapProfiler.collectGarbage");
  const { result: prototype } = await session.send("Runtime.evaluate", { expression: "WebAssembly.Memory.prototype" });
  const { objects } = await session.send("Runtime.queryObjects", { prototypeObjectId: prototype.objectId ?? "" });
  const { result } = await session.send("Runtime.callFunctionOn", {
    objectId: objects.objectId,
    functionDeclaration: "function () { return this.reduce((sum, memory) => sum + memory.buffer.byteLength, 0); }",
  });
  return (result.value + (await session.send("Runtime.getHeapUsage")).usedSize) / 1e6;
}

/** @param {string} name @param {number[]} times */
const report = (name, times) =>
  console.log(`${name}: median ${median(times).toFixed(0)} ms, at most ${Math.max(...times).toFixed(0)} ms`);

/** @param {App} app */
async function edits(app) {
  const { page } = app;
  const [before, quantities] = [await megabytes(app), /** @type {number[]} */ ([])];
  for (let edit = 0; edit < 300; edit++) {
    const box = page.locator(".order-list .quantity input").nth(edit % 50);
    quantities.push(await timeOfEntering(app, box, String(5001 + edit), ".order-list tbody"));
  }
  await app.kept();
  report("Changing a quantity", quantities);
  console.log(`Those 300 edits took the page from ${before.toFixed(0)} to ${(await megabytes(app)).toFixed(0)} MB`);

  const [terms, tested] = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
  for (let edit = 0; edit < 15; edit++) {
    await page.locator(".order-list .name").nth(edit).click();
    await page.getByRole("combobox", { name: "Change" }).selectOption("Lead time");
    const [box, start] = [page.locator(".change:visible").getByLabel("Days"), performance.now()];
    terms.push(await timeOfEntering(app, box, String(30 + edit), ".item-page dl"));
    await app.planned();
    tested.push(performance.now() - start);
    await app.kept();
    await app.button("Back to Today").click();
  }
  report("Changing one item's lead time, until its order is shown", terms);
  report("The same, until the backtest has followed", tested);

  const reopenings = [];
  for (let time = 0; time < 3; time++) {
    await page.reload();
    await app.planned();
    reopenings.push(await page.evaluate(() => performance.now()));
  }
  report("Reopening", reopenings);
}

/** Save and Open with 100,000 series. */
export function largeFile() {
  const { sales, items } = madeUpFiles({ items: 100_000, periods: 104, periodDays: 7 });
  return inFreshPage("?workers=2", async (app) => {
    const { page } = app;
    page.setDefaultTimeout(900_000);
    /** @template T @param {string} name @param {() => Promise<T>} work */
    const timed = async (name, work) => {
      const start = performance.now();
      return work().finally(() => console.log(`${name}: ${((performance.now() - start) / 1000).toFixed(0)} s`));
    };
    await app.show("Orders");
    await app.dropAll(".start", { "sales.csv": sales, "stock.csv": items });
    await app.button("Show my orders").click();
    await timed("100,000 items with two years of weekly sales, planned", () => app.planned());
    const [headline, path] = [await page.locator(".order-list h2").textContent(), "target/large-plan.json"];
    await timed("Save", async () => {
      const [file] = await Promise.all([page.waitForEvent("download"), app.button("Save").click()]);
      await file.saveAs(path);
    });
    await app.choose("Five sites");
    await timed(`Open, of ${(statSync(path).size / 1e6).toFixed(0)} MB, until it is planned again`, async () => {
      await page.locator('.top-bar input[type="file"]').setInputFiles(path);
      await app.planned();
    });
    const isSame = headline === (await page.locator(".order-list h2").textContent());
    console.log(`${isSame ? "The same" : "OTHER"} orders; the page has ${(await megabytes(app)).toFixed(0)} MB`);
    rmSync(path);
  });
}
