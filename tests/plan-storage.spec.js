// A buyer's plan in the browser's storage: what the release of format 1 left there, and what is written now.
import { readFileSync } from "node:fs";
import { SLOW, expect, test } from "./support/fixtures.js";

const fixture = (name) => readFileSync(`tests/fixtures/format-1/${name}`, "utf8");
const profile = JSON.parse(fixture("browser-profile.json"));

/** The box of a product's order. The search opens the draft that holds it. */
async function quantity(page, product) {
  await page.getByRole("searchbox", { name: "Search the orders" }).fill(product);
  return page.getByRole("textbox", { name: `Order of ${product}` });
}

/** All that came from files or from the user, which is all but forecasts and levels. */
function entered(scenario) {
  const without = (rows, ...keys) =>
    rows.map((row) => Object.fromEntries(Object.entries(row).filter(([key]) => !keys.includes(key))));
  return {
    ...scenario,
    checkpoints: undefined,
    open_orders: without(scenario.open_orders ?? [], "expected_on"),
    sales: without(scenario.sales, "forecast", "baseline", "errors"),
    demand: without(scenario.demand, "quantity"),
    stock: without(scenario.stock, "policy", "level_basis"),
  };
}

/** Gives the tab the storage that the release left, and reloads it. */
async function restoreProfile(app) {
  await app.page.goto(`${app.url}scenario.schema.json`);
  await app.page.evaluate(async ({ databases, sessionStorage: ofTab, history: state }) => {
    const revive = (value) =>
      Array.isArray(value) ? value.map(revive) : value?.blob === undefined ? value : new Blob([value.blob]);
    for (const [name, { version, stores }] of Object.entries(databases)) {
      const request = indexedDB.open(name, version);
      request.onupgradeneeded = () => {
        for (const [name, rows] of Object.entries(stores)) {
          const store = request.result.createObjectStore(name);
          for (const [key, value] of rows) store.put(revive(value), key);
        }
      };
      await new Promise((resolve) => (request.onsuccess = resolve));
      request.result.close();
    }
    Object.assign(sessionStorage, ofTab);
    history.replaceState(state, "", "./");
  }, profile);
  await app.page.reload();
}

/** By key: the text of each record, and the size of each chunk. */
function contents(page) {
  return page.evaluate(async () => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await done(indexedDB.open("echelon"));
    const store = database.transaction("contents").objectStore("contents");
    const [keys, values] = await Promise.all([done(store.getAllKeys()), done(store.getAll())]);
    database.close();
    return Object.fromEntries(keys.map((key, nth) => [key, values[nth].byteLength ?? values[nth]]));
  });
}

const [id, oldRecord] = profile.databases.echelon.stores.contents.find(([key]) => key === profile.history.id);

test("a browser of format 1 keeps its half-done import, its plan and its recommendation", async ({ app, page }) => {
  await restoreProfile(app);
  await expect(page.getByRole("textbox", { name: "Target" })).toHaveValue("92");
  await page.getByText("Columns of the items").click();
  await expect(page.getByRole("combobox", { name: "On hand" }).locator("option:checked")).toHaveText("Counted");
  await app.button("Back to the orders").click();
  await app.planned();
  await expect(await quantity(page, "G-1005")).toHaveValue("77");
  await expect(page.getByRole("textbox", { name: "Budget" })).toHaveValue("900");
  expect(entered(await app.scenario())).toEqual(entered({ ...JSON.parse(fixture("plan.json")), seed: 4 }));
  await app.choose("Corner shop");
  await app.settled();
  await app.show("Optimize");
  await expect(app.verdict).toContainText("Save 38,266 (70.4%)");
});

test("a failed move to format 2 says so and leaves the entry, and the next change makes the move", async ({
  app,
  page,
}) => {
  await restoreProfile(app);
  await app.button("Back to the orders").click();
  await app.planned();
  await app.kept();
  // Storage takes the facts and the record, and then has no room for the entry.
  await page.evaluate(() => {
    const put = IDBObjectStore.prototype.put;
    IDBObjectStore.prototype.put = function (...args) {
      if (window.isFull && this.name === "entries") throw new DOMException("full", "QuotaExceededError");
      return put.apply(this, args);
    };
    window.isFull = true;
  });
  const before = await contents(page);
  await (await quantity(page, "G-1005")).fill("78");
  await page.keyboard.press("Enter");
  await expect(page.locator(".banner")).toContainText("What was kept before is as it was");
  expect(await contents(page)).toEqual(before);
  expect(before[id]).toBe(oldRecord);

  await page.evaluate(() => (window.isFull = false));
  await (await quantity(page, "G-1005")).fill("79");
  await page.keyboard.press("Enter");
  await app.kept();
  expect(JSON.parse((await contents(page))[id]).format).toBe(2);
  const saved = await app.scenario();
  // Without workers, only the cached plan can show the orders.
  await page.addInitScript(() => (Worker.prototype.postMessage = () => {}));
  await page.reload();
  await app.planned();
  await expect(await quantity(page, "G-1005")).toHaveValue("79");
  expect(await app.scenario()).toEqual(saved);

  await page.locator(".menu > button").click();
  await app.button("Delete sales").click();
  await page.locator(".library").getByRole("button", { name: "Delete", exact: true }).click();
  await expect.poll(async () => Object.keys(await contents(page)).filter((key) => key.startsWith(id))).toEqual([]);
});

test("a plan's file, workbook and link of format 1 open whole", SLOW, async ({ app, page }) => {
  const wanted = entered(JSON.parse(fixture("plan.json")));
  const pick = (name) => page.locator('.top-bar input[type="file"]').setInputFiles(`tests/fixtures/format-1/${name}`);
  // The link has a seed, which Save keeps.
  for (const [open, seed] of [
    [() => pick("plan.json")],
    [() => pick("plan.xlsx")],
    [() => page.goto(app.url + new URL(fixture("plan.link").trim()).hash), 4],
  ]) {
    await app.open("?example=single-site");
    await open();
    await app.planned();
    await expect(await quantity(page, "G-1005")).toHaveValue("77");
    expect(entered(await app.scenario())).toEqual({ ...wanted, seed });
  }
});
