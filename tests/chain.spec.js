// One firm's plan from the desk to its stores, its kits, the months ahead, what if and the map.

import { expect, test } from "./support/fixtures.js";

const day = (week) => new Date(Date.UTC(2025, 0, 6 + 7 * week)).toISOString().slice(0, 10);
const STORES = { Leeds: 70, Bristol: 14, Glasgow: 35 };
const ITEMS = `SKU,Site,Supplier,On hand,Lead time,Unit cost,Price,Category
Tea,Depot,Leaf,48,21,2,5,Drinks
Mug,Depot,Clay,900,7,4,9,Home
Gift,Depot,Clay,0,7,8,20,Home
${Object.keys(STORES)
  .flatMap((store) => [
    `Tea,${store},Depot,${store === "Glasgow" ? 35 : 0},2,2,5,Drinks`,
    `Mug,${store},Depot,90,2,4,9,Home`,
    `Gift,${store},Depot,0,2,8,20,Home`,
  ])
  .join("\n")}`;

function sales() {
  const units = (week, usual) => Math.round(usual * (0.7 + 0.06 * ((week * (usual + 3)) % 11)));
  const ofWeek = (_, week) =>
    Object.entries(STORES).flatMap(([store, usual]) =>
      Object.entries({ Tea: 1, Mug: 0.5, Gift: 0.15 }).map(
        ([sku, share]) => `${day(week)},${store},${sku},${Math.round(share * units(week, usual))}`,
      ),
    );
  return ["Date,Store,SKU,Units", ...Array.from({ length: 60 }, ofWeek).flat()].join("\n");
}

async function plan(app) {
  await app.open();
  await app.dropAll(".strip", {
    "sales.csv": sales(),
    "stock.csv": ITEMS,
    "vendors.csv": "Supplier,Address,Payment terms\nLeaf,Hamburg,Net 30\nClay,Stoke-on-Trent,Prepaid",
  });
  await app.button("Show my orders").click();
  await app.planned();
}

test("a short warehouse says what leaves today, has pick lists, and finds its split", async ({ app, page }) => {
  await plan(app);
  await expect(page.locator(".desk")).toContainText(/Depot is short of the \d+ asked for: it sends \d+ today/);
  await app.button(/Transfers from Depot/).click();
  const draft = page.getByRole("group", { name: "Draft for Depot" });
  const leaving = await draft.locator("tr", { hasText: "Tea" }).locator("td strong").allTextContents();
  expect(leaving.reduce((sum, units) => sum + Number(units), 0)).toBe(48);
  expect(await app.download("Depot: Printable")).toMatch(/Pick list for Bristol.*Pick list for Leeds/s);

  await app.show("Service");
  await app.button("Find the best split").click();
  await expect(page.getByRole("group", { name: "Splits at equal service" })).toContainText("81% (now)");
});

test("a kit is typed on its page, and its parts say what comes from it", async ({ app, page }) => {
  await plan(app);
  await page.locator(".name", { hasText: "Gift" }).first().click();
  await page.getByText("Is it a kit or a bundle?").click();
  await app.type("Part", "gift", page);
  await expect(page.getByRole("alert")).toContainText("would contain itself");
  await page.getByRole("textbox", { name: "Units in each kit" }).fill("2");
  await app.type("Part", "mug", page);
  await page.getByRole("group", { name: "Its parts" }).getByRole("button", { name: "Mug", exact: true }).click();
  await expect(page.getByRole("group", { name: "Demand from kits" })).toContainText(/Gift2\d.*Sold by itself/);
  await app.show("Today");
  await expect(page.getByRole("textbox", { name: /Order of Gift/ })).toHaveCount(0);
});

test("the months ahead and a what-if leave the orders as they are, and outlast a reload", async ({ app, page }) => {
  await plan(app);
  const orders = await page.locator(".order-list h2").first().textContent();
  await app.show("Results");
  await expect(page.getByRole("group", { name: "Month by month" }).locator("tbody tr")).toHaveCount(14);
  await page.getByRole("group", { name: "By supplier" }).getByRole("button", { name: "Leaf" }).click();
  expect(await app.download("Schedule for Leaf: CSV")).toMatch(/^Supplier.*\nLeaf,Tea,,Depot,\d+,.*\n$/);
  await app.type("Most to order in a month", "1500", page);
  await expect(page.locator(".months .callout")).toContainText(/Units filled go from 9\d.*missed sales rises/);
  expect(await app.download("The months ahead: CSV")).toContain("Units filled before");

  await app.show("What if");
  await app.button("Sales rise by a fifth").click();
  await expect(page.locator(".found")).toContainText(/What if sales rise by 20%\?.*what you order rises/);
  await page.getByLabel("And what if").selectOption("We buy from the second supplier");
  await expect(page.getByRole("alert")).toContainText("No item has a second supplier");
  await app.button("Remove: The second supplier").click();
  await app.type("Change by", "-10", page);
  await expect(page.getByRole("group", { name: "The change by supplier" })).toContainText(/Leaf.*−/);
  await app.kept();
  await page.reload();
  await expect(page.locator(".found")).toContainText("What if sales fall by 10%?");
  await app.show("Orders");
  await expect(page.locator(".order-list h2").first()).toHaveText(orders);
});

test("the plan is on the map, and leads to the study of a second warehouse", async ({ app, page }) => {
  await plan(app);
  await app.show("Network");
  await expect(app.site("Leeds")).toHaveClass(/bad/);
  await expect(app.site("Leeds")).toHaveAccessibleName(/Out of stock: 2 items/);
  await expect(app.site("Clay")).toHaveClass(/good/);
  await app.type("Where is Depot?", "Atlantis", page);
  await expect(page.locator(".notices")).toContainText('"Atlantis" was not found');
  await app.type("Where is Depot?", "CV37 6BB", page);
  await expect(app.site("Depot")).toBeVisible();
  await app.button("Would a second warehouse pay?").click();
  await page.getByRole("textbox", { name: /Delivering one unit/ }).fill("0.5");
  await app.type("Another warehouse costs, a year", "100000", page);
  await app.answered();
  await expect(page.locator(".found h2").first()).toContainText(/1 warehouse/i);
  await expect(page.locator(".strip")).not.toContainText("to fix");
});
