import { readFileSync } from "node:fs";
import { SLOW, echelon, example, expect, test } from "./support/fixtures.js";

async function openSeries(app) {
  await app.show("Lab");
  await app.button("Compare methods").click();
}

test("a series survives a reload, and ends as it does on the command line", SLOW, async ({ app, page }) => {
  await app.open("?example=five-sites&workers=2");
  await openSeries(app);
  await app.button("Untick all").click();
  await expect(app.button("Run the comparison")).toBeDisabled();
  for (const name of ["Simulated annealing", "Genetic algorithm"]) await page.getByRole("checkbox", { name }).check();
  await page.getByLabel("Repeats", { exact: true }).selectOption("30");
  await page.getByLabel("Candidates a run").selectOption("500");
  await app.button("Run the comparison").click();
  await expect(page.getByRole("heading", { name: /^([4-9]|[1-3]\d) of 60 runs/ })).toBeVisible();
  await expect(page.getByRole("group", { name: "Workers" })).toContainText("repeat");

  await page.reload();
  await openSeries(app);
  await app.button("Resume").click();
  await app.verdict.waitFor();
  const resumed = Number(/(\d+) runs were found finished/.exec(await page.locator(".series").textContent())[1]);
  expect(resumed).toBeGreaterThan(3);
  expect(resumed).toBeLessThan(60);
  const native = echelon(
    ["lab", "-", "--methods", "annealing,ga", "--repeats", "30", "--budget", "500", "--no-store"],
    example("five-sites"),
  );
  const rows = (await app.download("Comparison: CSV")).trim().split(/\r?\n/).slice(1);
  expect(rows.map((row) => Number(row.split(",")[2]))).toEqual(
    native.methods.map(({ marks }) => Number(marks.mean_rank.toFixed(5))),
  );
});

test("settings are checked and varied, and evaluations come back from the store", async ({ app, page }) => {
  await app.open("?workers=1");
  await openSeries(app);
  await app.button("Untick all").click();
  await page.getByRole("checkbox", { name: "Differential evolution" }).check();
  await page.getByLabel("Repeats", { exact: true }).selectOption("2");
  await page.getByLabel("Candidates a run").selectOption("200");
  for (const section of ["Settings to try", "Store of evaluations", "Scoring"])
    await page.getByText(section, { exact: true }).click();
  await page.locator(".method summary").click();
  const scale = page.getByRole("textbox", { name: "scale" });
  await scale.fill("0.5, 3");
  await scale.press("Enter");
  await expect(page.getByRole("alert")).toHaveText("scale must be from 0.01 to 2.");
  await scale.fill("0.5, 0.9");
  await page.getByLabel("Keep in this browser").focus();
  await page.getByLabel("Keep in this browser").selectOption("Always");
  await app.button("Run the comparison").click();
  await expect(page.locator(".effects")).toContainText("Differential evolution: scale");
  for (const [memory, tolerance, said] of [
    ["Nothing", "1%", "0 came from memory and 800 from the store"],
    ["All, and load the store", "5%", "800 came from memory and 0 from the store"],
  ]) {
    await page.getByLabel("Each worker remembers").selectOption(memory);
    await page.getByLabel("Success is within").selectOption(tolerance);
    await app.button("Run the comparison").click();
    await expect(page.locator(".series")).toContainText(`0 candidates were simulated; ${said}`);
  }
});

test("a series and its evaluations of format 1 are taken up", SLOW, async ({ app, page }) => {
  await app.open("?example=single-site&workers=1");
  const stores = JSON.parse(readFileSync("tests/fixtures/format-1/lab-in-browser.json", "utf8"));
  await page.evaluate(async (stores) => {
    const request = indexedDB.open("echelon-lab", 1);
    request.onupgradeneeded = () => {
      for (const [name, records] of Object.entries(stores)) {
        const store = request.result.createObjectStore(name);
        for (const [key, value] of records)
          store.put(
            Array.isArray(value) ? Float64Array.from(value) : value,
            Array.isArray(key) ? Uint8Array.from(key) : key,
          );
      }
    };
    await new Promise((resolve) => (request.onsuccess = resolve));
    request.result.close();
  }, stores);
  await openSeries(app);
  await app.button("Resume").click();
  await expect(page.locator(".series")).toContainText("2 runs were found finished");
  await page.getByText("Scoring", { exact: true }).click();
  await page.getByLabel("Success is within").selectOption("5%");
  await app.button("Run the comparison").click();
  await expect(page.locator(".series")).toContainText(/\D0 candidates were simulated; .* and [1-9]\d* from the store/);
});

test("a link runs the series again for whoever opens it", SLOW, async ({ app, page, browser }) => {
  await app.open();
  await openSeries(app);
  await app.button("Untick all").click();
  for (const name of ["Simulated annealing", "Tabu"]) await page.getByRole("checkbox", { name }).check();
  await page.getByLabel("Repeats", { exact: true }).selectOption("2");
  await page.getByLabel("Candidates a run").selectOption("200");
  await app.button("Run the comparison").click();
  const [headline, other] = [await app.verdict.locator("h2").textContent(), await browser.newPage()];
  await other.goto(await app.link());
  await expect(other.locator(".verdict:visible h2")).toHaveText(headline);
  await expect(other.getByText("4 runs in all")).toBeVisible();
  await other.close();
});
