// The sections of scripts/bench that run in Chromium.
import { largeScenario, manyProducts } from "../lib/scenarios.js";
import { ahead } from "./ahead.js";
import { book } from "./book.js";
import { EXAMPLES, browser, inFreshPage, latencies, median, pageMemory, site } from "./chromium.js";
import { desk, largeFile } from "./desk.js";
import { orders, stores } from "./orders.js";
import { files, page, panning } from "./responsiveness.js";

/** @typedef {import("../lib/app.js").App} App */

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
      await app.button("Run the comparison").click();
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

async function large() {
  await inFreshPage("?workers=2", async (app) => {
    await app.load(manyProducts(1000));
    await app.settled();
    let peak = 0;
    const watch = setInterval(async () => (peak = Math.max(peak, await pageMemory())), 500);
    // The peak comes last, as the answer is saved.
    await app
      .optimize()
      .then(() => app.kept())
      .then(() => app.page.waitForTimeout(2500))
      .finally(() => clearInterval(watch));
    const [seconds, verdict] = [
      Number(await app.verdict.getAttribute("data-seconds")),
      await app.verdict.locator("h2").textContent(),
    ];
    console.log(
      `1,000 products at 10 sites, two workers: ${seconds.toFixed(1)} s and ${peak.toFixed(0)} MB. ${verdict}`,
    );
  });
  for (const [name, scenario] of Object.entries({
    "1,000 products at 10 sites": manyProducts(1000),
    "2,000 at two": manyProducts(2000, 2),
  }))
    await inFreshPage("?workers=2", async (app) => {
      await app.load(scenario);
      await app.settled();
      await app.startOptimizing();
      await app.page.getByText("stock points done").waitFor();
      await app.page.waitForTimeout(3000);
      const [ms] = await latencies(app, "click", [".verdict"], () => app.button("Stop").click());
      console.log(`Stop, ${name}: answered after ${ms.toFixed(0)} ms`);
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
const sections = {
  orders,
  stores,
  desk,
  ahead,
  book,
  "large-plan": largeFile,
  speed,
  answers,
  page,
  forest,
  fronts,
  files,
  plans,
  store,
  large,
};
try {
  await sections[process.argv[2]]();
} finally {
  await browser.close();
  site.close();
}
