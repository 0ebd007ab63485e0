import Ajv from "ajv";
import { readFileSync } from "node:fs";
import { App } from "../scripts/lib/app.js";
import { largeScenario } from "../scripts/lib/scenarios.js";
import { SLOW, SITE, echelon, example, expect, test } from "./support/fixtures.js";

const fixture = (name) => readFileSync(`tests/fixtures/format-1/${name}`, "utf8");
const pick = (page, file) => page.locator('.top-bar input[type="file"]').setInputFiles(file);

async function share(app) {
  await app.button("Share").click();
  return app.page.getByRole("textbox", { name: "Link" }).inputValue();
}

test("a scenario goes out as a workbook and comes back whole", async ({ app, page }) => {
  await app.open();
  await pick(page, "tests/fixtures/format-1/network.xlsx");
  await expect(page).toHaveTitle(/Format 1/);
  const workbook = await app.export("Excel workbook");
  await pick(page, await app.export("Template workbook"));
  await expect(page).toHaveTitle(/My network/);
  await pick(page, workbook);
  await expect(page).toHaveTitle(/Format 1/);
  expect(await app.scenario()).toEqual(JSON.parse(fixture("network.json")));
});

test("a dropped table replaces its own, and a faulty one changes nothing", async ({ app, page }) => {
  await app.open();
  const [before, table] = [await app.scenario(), (await app.export("Products: CSV")).buffer.toString()];
  await app.drop(".strip", "mine.csv", table.replace("399", "lots"));
  await expect(page.locator(".notice")).toContainText('line 2, column "price": "lots" is not a number.');
  expect(await app.scenario()).toEqual(before);
  await app.drop(".strip", "mine.csv", table.replaceAll(",", ";").replace("399", "410,5"));
  await expect(page.locator(".notice")).toContainText("The table of products");
  expect((await app.scenario()).products[0].price).toBe(410.5);
  await app.button("Undo").click();
  expect(await app.scenario()).toEqual(before);
});

test("results leave as a table, a picture and a report that needs nothing else", async ({ app, page, context }) => {
  await app.open("?example=single-site&seed=5");
  await app.optimize();
  const [, row] = (await app.export("Recommendation: CSV")).buffer.toString().split("\n");
  expect(row.split(",").slice(2, 4)).toEqual(["4", "10"]);
  const report = await context.newPage();
  await report.setContent((await app.export("Recommendation: Report")).buffer.toString());
  await expect(report.locator(".headline")).toHaveText(await app.verdict.getByRole("heading").innerText());
  await expect(report.getByText("seed 5")).toBeVisible();
  await report.close();
  await app.show("Results");
  const { name, buffer } = await app.downloadFrom(app.button("Download as PNG: Cost by kind"));
  expect([name, buffer.toString("latin1", 1, 4), buffer.readUInt32BE(16)]).toEqual(["cost-by-kind.png", "PNG", 1600]);
  await app.button("Show as a table: Cost by kind").click();
  expect(await app.download("Download as CSV: Cost by kind")).toMatch(/Kind,Cost.*\nHolding|\nOrdering,\d/);
  await expect(page.locator(".notice")).toHaveCount(0);
});

test(
  "a link shows the same figures in a fresh profile and on the command line",
  SLOW,
  async ({ app, page, browser }) => {
    await app.open("?example=five-sites&seed=11");
    await app.type("Replications", "60");
    await app.type("Days", "200");
    await app.show("Results");
    const [cost, link] = [await app.figure("Total cost"), await share(app)];
    const other = await new App(await browser.newPage({ serviceWorkers: "block" }), link).open();
    expect(await other.figure("Total cost")).toBe(cost);
    await expect(other.page.getByRole("navigation").locator("[aria-current]")).toHaveText("Results");
    await other.page.close();
    expect(echelon(["simulate", link], "").cost.total.mean).toBe(cost);
    await page.keyboard.press("Escape");
    await app.load(largeScenario(400));
    await app.button("Share").click();
    await expect(page.getByText("may be cut off")).toBeVisible();
    expect(JSON.parse(await app.download("Download the file")).sites).toHaveLength(411);
  },
);

test("a scenario whose link Firefox would cut is offered as a file alone", async ({ app, page }) => {
  await app.open();
  const scenario = example("single-site");
  // About 1.4 million characters: digits that do not repeat hardly shrink.
  const sample = (row) => Array.from({ length: 10_000 }, (_, index) => 10 + Math.sin(row * 10_000 + index));
  scenario.demand = Array.from({ length: 14 }, (_, row) => ({
    ...scenario.demand[0],
    quantity: { sample: sample(row) },
  }));
  await app.load({ ...scenario, name: "Long" });
  await app.button("Share").click();
  await expect(page.getByText("too large for a link")).toBeVisible();
  expect(JSON.parse(await app.download("Download the file")).demand).toHaveLength(14);
});

test("a link never replaces the recipient's work, and a cut one says so", async ({ app, page }) => {
  await app.open();
  await app.type("Scenario name", "Mine");
  await app.kept();
  const fragment = new URL(fixture("network.link").trim()).hash;
  await page.goto(app.url + fragment.slice(0, 500));
  await expect(page.locator(".notice")).toContainText("cut off");
  await expect(page).toHaveTitle(/Mine/);
  await page.goto(app.url + fragment);
  await page.reload();
  // The link carries a seed, which Save keeps.
  expect(await app.scenario()).toEqual({ ...JSON.parse(fixture("network.json")), seed: 7 });
  await app.type("Scenario name", "Theirs");
  await app.kept();
  await page.locator(".menu > button").click();
  await expect(page.locator(".library strong")).toHaveText(["Theirs", "Mine"]);
});

test("the schema takes every example and refuses what the reader does", () => {
  const accepts = new Ajv({ validateFormats: false, strict: false }).compile(
    JSON.parse(readFileSync(`${SITE}/scenario.schema.json`, "utf8")),
  );
  const examples = [...echelon(["example"]).examples.map(({ id }) => example(id)), JSON.parse(fixture("network.json"))];
  for (const scenario of examples) {
    expect(accepts(scenario), JSON.stringify(accepts.errors)).toBe(true);
    expect(accepts({ ...scenario, products: [{ ...scenario.products[0], prize: 1 }] })).toBe(false);
    expect(accepts({ ...scenario, format: 2 })).toBe(false);
  }
});
