import { SLOW, echelon, example, expect, test } from "./support/fixtures.js";

const ids = (scenario, role) => scenario.sites.filter((site) => site.role === role).map((site) => site.id);

test("stock decides the number of warehouses, and Apply is one undo step", SLOW, async ({ app, page }) => {
  await app.open("?example=where-to-stock");
  const before = await app.scenario();
  await app.show("What if");
  await app.button("Warehouses").click();
  await app.type("At most", "4", page.locator(".what-if"));
  await expect(page.getByRole("group", { name: "Layouts" }).getByRole("row")).toHaveCount(5, { timeout: 120_000 });
  await expect(page.locator(".found")).toContainText("Best with 2 warehouses");
  await expect(page.locator(".found")).toContainText("Fixed cost and freight alone would choose 4 warehouses");

  const native = echelon(["locate", "-", "--open", "4", "--stock"], example("where-to-stock")).layouts[2];
  await app.button("3 warehouses").click();
  await expect(page.locator(".layout h2")).toHaveText("3 warehouses");
  await expect(page.locator(".layout")).toContainText("After Apply, the total cost of");
  await expect(page.getByRole("group", { name: "Costs after Apply" })).toContainText("Today");
  const report = await app.download("Warehouses: Report");
  for (const words of ["With 3 warehouses", "Flows of the chosen", "Costs after Apply"])
    expect(report).toContain(words);
  await app.button("Apply").click();
  const after = await app.scenario();
  expect([ids(after, "warehouse"), after.stock]).toEqual([native.sites.map((site) => site.id), native.stock_points]);
  await page.keyboard.press("Control+z");
  expect(await app.scenario()).toEqual(before);
});

test("a layout becomes a variant that can be compared", async ({ app, page }) => {
  await app.open("?example=where-to-stock");
  await app.show("What if");
  await app.button("Warehouses").click();
  await page.getByRole("combobox", { name: "Stock" }).selectOption("Left out, which is quicker");
  await app.button("Add as a variant").click();
  await app.button("Compare").click();
  await expect(page.locator(".findings")).toContainText("4 warehouses");
});

test("a list of customers with demand leads to warehouses, and to a network that runs", async ({ app, page }) => {
  await app.open();
  await app.drop(".top-bar", "customers.csv", "Customer,City,Demand\nA,Lyon,900\nB,Hamburg,500\nC,Marseille,100\n");
  await app.button("Find the best warehouses").click();
  await app.type("At most", "2", page.locator(".what-if"));
  await expect(page.locator(".found:not(.stale)")).toContainText("With 2 warehouses, customers are");
  await expect(page.locator(".strip")).toContainText("once you apply a layout");
  await app.button("Apply").click();
  expect(ids(await app.scenario(), "warehouse").sort()).toEqual(["Hamburg DC", "Lyon DC"]);
  expect(await app.figure("Units filled")).toBeGreaterThan(0.9);
});
