// The sections of scripts/bench that run in Chromium. Times are taken inside the page.
import { chromium } from "@playwright/test";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { App } from "../lib/app.js";
import { firstView, kilobytes } from "../lib/first-view.js";
import { largeScenario, manyProducts } from "../lib/scenarios.js";
import { launchOptions, serveSite } from "../lib/site.js";

const EXAMPLES = ["us-distribution", "five-sites", "two-echelon", "three-echelon", "serial", "single-site"];

const site = await serveSite();
const browser = await chromium.launch(launchOptions);

/** @template T @param {string} query @param {(app: App) => Promise<T>} measure */
async function inFreshPage(query, measure) {
  const page = await browser.newPage({ serviceWorkers: "block", viewport: { width: 1440, height: 900 } });
  const app = await new App(page, site.url).open(query);
  // As long as it takes a person to find the button, which lets the workers start.
  await page.waitForTimeout(1000);
  return measure(app).finally(() => page.close());
}

/** @param {number[]} values */
function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** The median of three fresh optimizations. @param {string} query @param {string} attribute */
async function ofOptimizing(query, attribute) {
  const values = [];
  for (let run = 0; run < 3; run++) {
    values.push(
      await inFreshPage(query, (app) =>
        app
          .optimize()
          .then(() => app.verdict.getAttribute(attribute))
          .then(Number),
      ),
    );
  }
  return median(values);
}

async function speed() {
  /** @param {string} kernel */
  const of = async (kernel) =>
    (await ofOptimizing(`?example=five-sites&workers=1&kernel=${kernel}`, "data-search-speed")) / 1e6;
  const [simd, scalar] = [await of("simd"), await of("scalar")];
  console.log(
    `Chromium, one worker: SIMD ${simd.toFixed(0)}, scalar ${scalar.toFixed(0)} million stock-point-days a second (${(simd / scalar).toFixed(1)}x)`,
  );
}

async function answers() {
  for (const id of EXAMPLES)
    console.log(
      `${id}: ${(await ofOptimizing(`?example=${id}&workers=2`, "data-seconds")).toFixed(2)} s with two workers`,
    );
}

/**
 * Milliseconds from the next event of a kind until the page changes so that each selector matches, in turn.
 * @param {App} app @param {string} kind @param {string[]} selectors @param {() => Promise<unknown>} act
 */
async function latencies(app, kind, selectors, act) {
  const watcher = await app.page.evaluateHandle(
    ({ kind, selectors }) => {
      /** @type {Promise<number[]>} */
      const times = new Promise((resolve) => {
        /** @type {number[]} */
        const seen = [];
        /** @param {Event} event */
        const watch = (event) => {
          const observer = new MutationObserver(() => {
            while (seen.length < selectors.length && document.querySelector(selectors[seen.length]))
              seen.push(performance.now() - event.timeStamp);
            if (seen.length === selectors.length) resolve((observer.disconnect(), seen));
          });
          observer.observe(document.body, { subtree: true, childList: true, attributes: true });
        };
        addEventListener(kind, watch, { once: true, capture: true });
      });
      return { times };
    },
    { kind, selectors },
  );
  await act();
  return watcher.evaluate(({ times }) => times);
}

/** @param {App} app */
async function edits(app) {
  const [rough, final] = /** @type {number[][]} */ ([[], []]);
  const field = app.inspector.getByRole("textbox", { name: "Warm-up" });
  for (let edit = 0; edit < 7; edit++) {
    await field.fill(`${61 + edit}`);
    const states = ['[data-state="stale"]', '[data-state="rough"], [data-state="final"]', '[data-state="final"]'];
    const [, first, last] = await latencies(app, "keydown", states, () => field.press("Enter"));
    rough.push(first);
    final.push(last);
    await app.page.waitForTimeout(200);
  }
  return `first figures ${median(rough).toFixed(0)} ms (worst ${Math.max(...rough).toFixed(0)}), refined ${median(final).toFixed(0)} ms`;
}

/** @param {App} app @param {() => Promise<unknown>} act */
async function longTasksOf(app, act) {
  const tasks = await app.page.evaluateHandle(() => {
    /** @type {number[]} */
    const durations = [];
    new PerformanceObserver((list) => durations.push(...list.getEntries().map((task) => task.duration))).observe({
      type: "longtask",
    });
    return durations;
  });
  await act();
  await app.page.waitForTimeout(300);
  return (await tasks.jsonValue()).join(", ") || "none";
}

/** @param {App} app */
async function longTasks(app) {
  return `tasks over 50 ms while optimizing: ${await longTasksOf(app, () => app.optimize())}`;
}

/** @param {App} app */
async function importing(app) {
  const rows = Array.from(
    { length: 1e6 },
    (_, row) => `${row},2023-03-${10 + (row % 20)},Store ${row % 97},${row % 9}`,
  );
  writeFileSync("target/million.csv", `Invoice,Date,Store,Quantity\n${rows.join("\n")}`);
  await app.showTable("Demand");
  await app.button("Import history").click();
  const start = Date.now();
  const tasks = await longTasksOf(app, async () => {
    await app.page.locator('.import input[type="file"]').setInputFiles("target/million.csv");
    await app.button("Import").waitFor();
  });
  return `a million transactions: read in ${((Date.now() - start - 300) / 1000).toFixed(1)} s; tasks over 50 ms: ${tasks}`;
}

async function files() {
  console.log(await inFreshPage("", importing));
}

/** @param {App} app */
async function stopping(app) {
  await app.startOptimizing();
  await app.page.waitForTimeout(1000);
  const [stopped, checked] = await latencies(app, "click", ["progress:indeterminate", ".verdict"], () =>
    app.button("Stop").click(),
  );
  return `Stop: shown after ${stopped.toFixed(0)} ms, best so far checked after ${checked.toFixed(0)} ms`;
}

/** @param {App} app */
async function scrolling(app) {
  await app.load(largeScenario(5000));
  await app.settled();
  await app.showTable("Demand");
  await app.page.waitForTimeout(1000);
  const frames = await app.grid.evaluate(async (grid) => {
    /** @type {number[]} */
    const times = [];
    for (let frame = 0; frame < 200; frame++) {
      grid.scrollBy(0, 120);
      times.push(await new Promise(requestAnimationFrame));
    }
    return times.slice(1).map((time, frame) => time - times[frame]);
  });
  return `scrolling 5,000 rows: ${median(frames).toFixed(1)} ms a frame, ${frames.filter((time) => time > 34).length} of ${frames.length} frames over 34 ms`;
}

async function download() {
  const page = await browser.newPage({ serviceWorkers: "block" });
  const { files, shown } = await firstView(page, site.url).finally(() => page.close());
  const [brotli, gzipped] = [brotliCompressSync, gzipSync].map((compress) => kilobytes(files, compress).toFixed(0));
  return `first view: ${brotli} kB by Brotli, ${gzipped} kB gzipped, figures after ${shown.toFixed(0)} ms`;
}

async function page() {
  for (const id of EXAMPLES)
    console.log(
      `${id}: ${await inFreshPage(`?example=${id}`, edits)}; ${await inFreshPage(`?example=${id}`, longTasks)}`,
    );
  console.log(await inFreshPage("?example=three-echelon", stopping));
  console.log(await inFreshPage("", scrolling));
  console.log(await download());
}

/** @param {App} app */
async function oneSearch(app) {
  await app.show("Lab");
  await app.button("Sample this network").click();
  await app.page.getByText("Advanced").click();
  await app.page.getByLabel("Proposals").selectOption("1");
  const stages = ['[data-stage="Searching"]', '[data-stage="Testing the fit"]', ".verdict"];
  const [start, end, all] = await latencies(app, "click", stages, () => app.button("Learn and recommend").click());
  return `Chromium, 2,000 rows: one ensemble DE run of 60 x 500 in ${(end - start).toFixed(0)} ms; sampling to answer ${all.toFixed(0)} ms`;
}

async function forest() {
  console.log(await inFreshPage("?workers=2", oneSearch));
}

async function fronts() {
  for (const id of ["us-distribution", "five-sites", "demand-surge"]) {
    const seconds = await inFreshPage(`?example=${id}&workers=2`, async (app) => {
      await app.show("Optimize");
      if (id !== "demand-surge") await app.button("Trade-off").click();
      await app.optimize();
      return Number(await app.verdict.getAttribute("data-seconds"));
    });
    console.log(`Chromium, two workers: the curve of ${id} in ${seconds.toFixed(2)} s`);
  }
}

async function plans() {
  const seconds = await inFreshPage("?example=building-supplies&workers=2", async (app) => {
    await app.show("Optimize");
    await app.button("Action plan").click();
    await app.optimize();
    return Number(await app.verdict.getAttribute("data-seconds"));
  });
  console.log(`Chromium, two workers: five steps for building-supplies in ${seconds.toFixed(2)} s`);
}

/** One worker does the same runs twice, so that the second finds in the store all that the first put there. */
async function store() {
  await inFreshPage("?example=five-sites&workers=1", async (app) => {
    const { page } = app;
    await app.show("Lab");
    await app.button("Compare methods").click();
    await app.button("Untick all").click();
    await page.getByLabel("Random search").check();
    await page.getByText("Store of evaluations").click();
    /** @param {string} kept @param {string} tolerance Another makes it another series. */
    const microseconds = async (kept, tolerance) => {
      await page.getByLabel("Keep in this browser").selectOption(kept);
      await page.getByLabel("Success is within").selectOption(tolerance, { force: true });
      await app.button("Run the series").click();
      await page.getByRole("progressbar").waitFor();
      await app.verdict.waitFor();
      return (Number(await app.verdict.getAttribute("data-seconds")) * 1e6) / 20_000;
    };
    const [off, cold, warm] = [
      await microseconds("Where that pays", "0%"),
      await microseconds("Always", "1%"),
      await microseconds("Always", "5%"),
    ];
    console.log(
      `IndexedDB, microseconds a candidate: simulated ${off.toFixed(0)}; a miss and a write add ${(cold - off).toFixed(0)}; a hit ${warm.toFixed(0)}`,
    );
  });
}

/** The resident memory of the page's process and its workers, in MB. */
async function pageMemory() {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  const ids = processInfo.filter(({ type }) => type === "renderer").map(({ id }) => id);
  const sizes = execFileSync("ps", ["-o", "rss=", "-p", ids.join(",")], { encoding: "utf8" })
    .trim()
    .split(/\s+/);
  await session.detach();
  return Math.max(...sizes.map(Number)) / 1000;
}

/** @param {App} app */
async function panning(app) {
  const start = await app.middleOf(app.page.locator(".surface:visible"));
  const frames = await app.page.locator(".surface:visible").evaluate(async (surface, { x, y }) => {
    /** @type {number[]} */
    const times = [];
    for (let frame = 0; frame < 60; frame++) {
      surface.dispatchEvent(
        new WheelEvent("wheel", { deltaX: frame % 20 < 10 ? 6 : -6, deltaY: 0.5, clientX: x, clientY: y }),
      );
      times.push(await new Promise(requestAnimationFrame));
    }
    return times.slice(1).map((time, frame) => time - times[frame]);
  }, start);
  return `${median(frames).toFixed(1)} ms a frame`;
}

async function large() {
  await inFreshPage("?workers=2", async (app) => {
    await app.load(manyProducts(1000));
    await app.settled();
    let peak = 0;
    const watch = setInterval(async () => (peak = Math.max(peak, await pageMemory())), 1000);
    await app.optimize().finally(() => clearInterval(watch));
    const [seconds, verdict] = [
      Number(await app.verdict.getAttribute("data-seconds")),
      await app.verdict.locator("h2").textContent(),
    ];
    console.log(
      `1,000 products at 10 sites, two workers: ${seconds.toFixed(1)} s and ${peak.toFixed(0)} MB. ${verdict}`,
    );
  });
  await inFreshPage("", async (app) => {
    await app.load(largeScenario(2000));
    await app.settled();
    await app.page.waitForTimeout(1500);
    const map = await panning(app);
    await app.button("Schematic").click();
    console.log(`moving 2,000 sites: map ${map}, schematic ${await panning(app)}`);
  });
}

/** @type {Record<string, () => Promise<void>>} */
const sections = { speed, answers, page, forest, fronts, files, plans, store, large };
try {
  await sections[process.argv[2]]();
} finally {
  await browser.close();
  site.close();
}
