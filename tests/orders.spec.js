import { mkdirSync, writeFileSync } from "node:fs";
import { App } from "../scripts/lib/app.js";
import { madeUpFiles } from "../scripts/lib/sales.js";
import { sampleFiles } from "../scripts/lib/sample.js";
import { SLOW, echelon, expect, test } from "./support/fixtures.js";

const csv = (name, text) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
const slot = (page, nth) => page.locator(".slots li").nth(nth);
const shop = madeUpFiles({ items: 12, periods: 120, periodDays: 7, seed: 3 });

/** The quantities of the list's CSV, by product. */
async function ordered(app) {
  const [headings, ...rows] = (await app.download("Orders: CSV"))
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((row) => [row[headings.indexOf("Product")], Number(row[headings.indexOf("Quantity")])]);
}

function onDisk(name, text) {
  mkdirSync(test.info().outputDir, { recursive: true });
  writeFileSync(test.info().outputPath(name), text);
  return test.info().outputPath(name);
}

test("three actions lead from the first screen to the command's orders, and the example is untouched", async ({
  app,
  page,
}) => {
  await app.open();
  const example = await app.scenario();
  await app.drop(".strip", "shop.csv", shop.sales);
  await expect(page.getByRole("textbox", { name: "Lead time" })).toBeFocused();
  await page.keyboard.type("10");
  await page.keyboard.press("Enter");
  await expect(app.verdict).toContainText("On your last 52 weeks");
  await expect(app.verdict).toContainText("Stock on hand is unknown");
  const { orders } = echelon(["reorder", "-", "--lead-time", "10"], shop.sales);
  expect(orders.length).toBeGreaterThan(8);
  expect(await ordered(app)).toEqual(orders.map(({ product, quantity }) => [product, quantity]));
  await page.locator(".order-list .name").first().click();
  await expect(page.getByRole("img", { name: /Sales and forecast of G-/ })).toBeVisible();
  await app.button("Undo").click();
  expect(await app.scenario()).toEqual(example);
});

test(
  "the sample's orders are the command's, and come back from a reload and a link",
  SLOW,
  async ({ app, page, browser }) => {
    await app.visit();
    await app.button(/^Plan orders from my sales/).click();
    await app.button("Try a sample").click();
    await app.planned();
    expect((await app.scenario()).adjustments.map(({ name }) => name)).toEqual(["Promotion", "Promotion"]);
    const files = Object.entries(sampleFiles()).filter(([name]) => name !== "next-week");
    const { orders } = echelon(["reorder", ...files.map(([name, text]) => onDisk(`sample-${name}.csv`, text))], "");
    const wanted = orders.map(({ product, quantity }) => [product, quantity]);
    expect(await ordered(app)).toEqual(wanted);

    await app.kept();
    await page.reload();
    await app.verdict.waitFor();
    expect(await ordered(app)).toEqual(wanted);
    await expect(app.verdict).not.toContainText("levels that you set");
    await app.button("Share").click();
    const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
    const other = new App(await browser.newPage({ serviceWorkers: "block" }), link);
    await other.page.goto(link);
    await other.verdict.waitFor();
    expect(await ordered(other)).toEqual(wanted);
    await other.page.close();
  },
);

test("a new target or lead time is planned for, undoes, and reaches the other views", async ({ app, page }) => {
  await app.open();
  await app.startFromSales(csv("shop.csv", shop.sales), "7");
  const units = async () => {
    await app.planned();
    return (await ordered(app)).reduce((sum, [, quantity]) => sum + quantity, 0);
  };
  const first = await units();
  const set = async (name, text, shown) => {
    await page.getByRole("textbox", { name }).fill(text);
    await page.keyboard.press("Enter");
    await app.planned();
    await expect(page.locator(".orders")).toContainText(shown);
  };
  await set("Target", "99", /99% (was )?asked/);
  await expect(app.verdict).toContainText("99%");
  expect(await units()).toBeGreaterThan(first);
  await set("Lead time", "21", /99% (was )?asked/);
  await app.show("Backtest");
  await expect(page.locator(".orders")).toContainText("The lead time is 21 days");
  await app.button("Undo").click();
  await app.button("Undo").click();
  await expect(page.locator(".orders")).toContainText("The lead time is 7 days");
  await app.show("Today");
  expect(await units()).toBe(first);

  await app.show("Results");
  await app.button("Day by day").click();
  expect(await app.figure("Units filled")).toBeGreaterThan(0.9);
  await expect(page.locator(".strip")).toContainText("from placeholders");
  await app.show("Optimize");
  await app.button("Quick").click();
  await app.optimize();
  await expect(app.verdict).toContainText("no saving is quoted");
  await expect(page.locator(".optimize")).not.toContainText(/Save \d|Saving/);
  await app.button("Apply").click();
  await app.show("Orders");
  await expect(app.verdict).toContainText("follow levels that you set or applied");
  expect(await units()).not.toBe(first);
  await app.button("Go back to Echelon's levels").click();
  await expect(app.verdict).not.toContainText("levels that you set");
  expect(await units()).toBe(first);
});

test("a file that does not fit says why, and nothing typed or chosen is lost", async ({ app, page }) => {
  await app.open();
  await app.show("Orders");
  await page
    .locator('.start input[type="file"]')
    .setInputFiles(csv("one.csv", "Date,SKU,Qty\n2026-03-02,Tea,5\n2026-03-02,Jam,2\n"));
  await app.button("Show my orders").click();
  await expect(page.getByRole("alert")).toContainText("Enter the usual days");
  await page.getByRole("textbox", { name: "Lead time" }).fill("4");
  await slot(page, 1).locator("input").setInputFiles(csv("other.csv", "SKU,On hand\nRope,1\n"));
  await expect(slot(page, 1).getByRole("alert")).toContainText("No item is in the sales");
  await expect(app.button("Show my orders")).toBeDisabled();
  await slot(page, 1).locator("input").setInputFiles(csv("stock.csv", "SKU,Left\nTea,-2\nSoap,1\n"));
  await expect(slot(page, 1)).toContainText("2 rows");
  await page.locator("details", { hasText: "Columns of the items" }).evaluate((details) => (details.open = true));
  await page.getByRole("combobox", { name: "On hand" }).selectOption("Left");
  await expect(page.getByText("2 of 2 read")).toBeVisible();
  await slot(page, 2).locator("input").setInputFiles(csv("open.csv", "SKU,Quantity,Arrives\nJam,1,2026-02-01\n"));
  await expect(slot(page, 2)).toContainText("1 open order");
  await app.button("Show my orders").click();
  await expect(app.verdict).toContainText("Untested");
  await expect(app.verdict.locator(".verdict-icon.good")).toHaveCount(0);
  await app.show("Backtest");
  for (const text of [
    "The lead time is 4 days",
    "Negative stock counts as none: Tea",
    "Overdue orders",
    "Without sales",
  ])
    await expect(page.locator(".orders")).toContainText(text);
});

test(
  "a large plan shows its orders before their test, with no tick until that is done",
  SLOW,
  async ({ app, page }) => {
    await app.open();
    await page.evaluate(() => {
      const note = () => {
        const card = document.querySelector(".orders .verdict");
        if (!card?.textContent.includes("Testing these orders")) return;
        window.early = [document.querySelector(".order-list h2").textContent, card.querySelectorAll(".good").length];
      };
      new MutationObserver(note).observe(document, { subtree: true, childList: true });
    });
    await app.startFromSales(csv("large.csv", madeUpFiles({ items: 1500, periods: 104, periodDays: 7 }).sales), "14");
    await expect(app.verdict).toContainText("On your last 52 weeks");
    expect(await page.evaluate(() => window.early)).toEqual([await page.locator(".order-list h2").textContent(), 0]);
    await app.kept();
    await page.reload();
    await expect(app.verdict).toContainText("On your last 52 weeks");
  },
);
