import { readFileSync } from "node:fs";
import { App } from "../scripts/lib/app.js";
import { largeScenario } from "../scripts/lib/scenarios.js";
import { expect, test } from "./support/fixtures.js";

/** Puts a record into the library, if one is given, and gives all that the library holds. */
function stored(page, record) {
  return page.evaluate(async (record) => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await done(indexedDB.open("echelon"));
    const all = {};
    for (const name of ["entries", "contents"]) {
      const store = database.transaction(name, "readwrite").objectStore(name);
      if (record) store.put(JSON.stringify(record[name]), record.entries.id);
      all[name] = (await done(store.getAll())).map((value) => (typeof value === "string" ? JSON.parse(value) : value));
    }
    database.close();
    return all;
  }, record);
}

async function reload(app) {
  await app.page.reload();
  await app.settled();
}

test("work comes back on a reload, with its recommendation", async ({ app, page }) => {
  await app.open("?example=single-site&seed=4");
  await app.type("Scenario name", "Corner shop");
  await app.optimize();
  const [headline, scenario] = [await app.verdict.getByRole("heading").innerText(), await app.scenario()];
  await app.kept();
  await reload(app);
  await expect(app.verdict.getByRole("heading")).toHaveText(headline);
  await expect(page.getByText("seed 4")).toBeVisible();
  expect(await app.scenario()).toEqual(scenario);

  await app.choose("Five sites");
  await reload(app);
  await expect(page).toHaveTitle(/Five/i);
  await app.choose("Corner shop");
  await app.show("Optimize");
  await app.button("Apply").click();
  await app.kept();
  expect((await stored(page)).contents.map(({ scenario }) => scenario.stock[0].policy.min_max.order_up_to)).toEqual([
    10,
  ]);
  await page.locator(".menu > button").click();
  await app.button("Delete Corner shop").click();
  await page.locator(".library").getByRole("button", { name: "Delete", exact: true }).click();
  await expect(page.locator(".library")).toHaveCount(0);
  expect(await stored(page)).toEqual({ entries: [], contents: [] });
});

test("two tabs that change one scenario both keep their work", async ({ app, page, context }) => {
  await app.open();
  await app.type("Scenario name", "Plan");
  await app.kept();
  const second = await new App(await context.newPage(), app.url).open();
  await expect(second.page).toHaveTitle(/Plan/);
  // As if both were on screen and neither had been switched to.
  await page.evaluate(() => addEventListener("focus", (event) => event.stopImmediatePropagation(), true));
  await second.type("Days", "100");
  await second.kept();
  await app.type("Days", "200");
  await expect(page.locator(".notice")).toContainText("Both versions are kept");
  await expect(page).toHaveTitle(/Plan \(copy\)/);
  await app.kept();
  const versions = (await stored(page)).contents.map(({ scenario }) => [scenario.name, scenario.days]);
  expect(versions.sort()).toEqual(
    [
      ["Plan (copy)", 200],
      ["Plan", 100],
    ].sort(),
  );

  await app.choose(/^PlanSaved/);
  await expect(page).toHaveTitle("Plan · Echelon");
  await app.type("Days", "300");
  await app.kept();
  await second.page.evaluate(() => dispatchEvent(new Event("focus")));
  await expect(second.inspector.getByRole("textbox", { name: "Days", exact: true })).toHaveValue("300");
});

test("when storage is full the app says so, works on, and keeps the work once there is room", async ({
  app,
  page,
  context,
}) => {
  const browser = await context.newCDPSession(page);
  const origin = new URL(app.url).origin;
  await browser.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
  await app.open();
  await app.load(largeScenario(50));
  await expect(page.locator(".banner")).toContainText("full or blocked");
  await app.type("Days", "40");
  await app.settled();
  expect(JSON.parse(await app.download("Download the scenario")).days).toBe(40);
  await browser.send("Storage.overrideQuotaForOrigin", { origin });
  await app.type("Days", "41");
  await app.kept();
  await expect(page.locator(".banner")).toHaveCount(0);
});

test("when storage is blocked the app still opens", async ({ app, page }) => {
  await page.addInitScript(() => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("Denied", "SecurityError");
    };
  });
  await app.open();
  await app.type("Days", "40");
  await expect(page.locator(".banner")).toContainText("full or blocked");
});

test("a record of format 1 opens whole, and one of a newer format is left alone", async ({ app, page }) => {
  const record = JSON.parse(readFileSync("tests/fixtures/format-1/record.json", "utf8"));
  await app.visit();
  await stored(page, record);
  await reload(app);
  expect(await app.scenario()).toEqual({
    ...JSON.parse(readFileSync("tests/fixtures/format-1/network.json", "utf8")),
    seed: 7,
  });
  await app.show("Optimize");
  await expect(app.verdict).toContainText("meet every target");
  await expect(page.getByText("seed 7")).toBeVisible();

  const newer = { ...record, contents: { ...record.contents, format: 99 } };
  await stored(page, newer);
  await reload(app);
  await expect(page.locator(".notice")).toContainText("A newer version of Echelon saved it.");
  await app.type("Days", "40");
  await app.kept();
  expect((await stored(page)).contents).toContainEqual(newer.contents);
});
