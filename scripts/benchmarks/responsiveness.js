// How soon the page answers its user.
import { appendFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { firstView, kilobytes } from "../lib/first-view.js";
import { orderLines } from "../lib/order-lines.js";
import { largeScenario } from "../lib/scenarios.js";
import { EXAMPLES, browser, inFreshPage, latencies, median, site } from "./chromium.js";

/** @typedef {import("../lib/app.js").App} App */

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

/** @param {App} app */
async function regrouping(app) {
  await app.showTable("Demand");
  await app.button("Import history").click();
  await app.drop(".import", "lines.csv", orderLines(10_000, 4000));
  await app.button("Import").waitFor();
  const times = [];
  for (const heading of ["Customer ID", "StockCode", "Country", "Description", "StockCode"]) {
    const change = () => app.page.getByLabel("A series for each").selectOption(heading);
    times.push((await latencies(app, "change", [".import .stale", '.import [aria-busy="false"]'], change))[1]);
  }
  return `regrouping 10,000 order lines: median ${median(times).toFixed(0)} ms, at most ${Math.max(...times).toFixed(0)} ms`;
}

/** @param {App} app */
async function streaming(app) {
  const [path, lines] = ["target/large-export.csv", orderLines(1_000_000, 4000)];
  const rows = lines.slice(lines.indexOf("\n"));
  writeFileSync(path, lines);
  // Other invoices, or the rows would be taken for repeats.
  for (let copy = 1; statSync(path).size < 480e6; copy++) appendFileSync(path, rows.replaceAll("\n", `\n${copy}`));
  await app.show("Orders");
  const start = Date.now();
  await app.page.locator('.start input[type="file"]').setInputFiles(path);
  await app.button("Show my orders").waitFor();
  const [seconds, size] = [(Date.now() - start) / 1000, statSync(path).size / 1e6];
  rmSync(path);
  const reader = app.page.workers().find((worker) => worker.url().includes("reader"));
  // A WebAssembly memory never shrinks, so this is its peak.
  const peak = await reader?.evaluate("wasm_bindgen().then((exports) => exports.memory.buffer.byteLength / 1e6)");
  return `${size.toFixed(0)} MB of order lines: read in ${seconds.toFixed(0)} s, in ${Number(peak).toFixed(0)} MB`;
}

export async function files() {
  console.log(await inFreshPage("", streaming));
  console.log(await inFreshPage("", importing));
  console.log(await inFreshPage("", regrouping));
}

/** @param {App} app */
async function stopping(app) {
  await app.startOptimizing();
  await app.page.waitForTimeout(300);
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

export async function page() {
  for (const id of EXAMPLES)
    console.log(
      `${id}: ${await inFreshPage(`?example=${id}`, edits)}; ${await inFreshPage(`?example=${id}`, longTasks)}`,
    );
  console.log(await inFreshPage("?example=fresh-food", stopping));
  console.log(await inFreshPage("", scrolling));
  console.log(await download());
}

/** @param {App} app */
export async function panning(app) {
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
