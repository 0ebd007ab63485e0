import { largeScenario } from "../scripts/lib/scenarios.js";
import { expect, test } from "./support/fixtures.js";

test.use({ permissions: ["clipboard-read", "clipboard-write"] });

async function paste(page, text) {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("Control+v");
}

test("a range goes to a spreadsheet and comes back, adding rows as needed", async ({ app, page }) => {
  await app.open();
  await app.cell(0, 3).click();
  await expect(app.cell(0, 3)).toHaveAttribute("aria-selected", "true");
  await page.keyboard.press("Shift+ArrowRight");
  await expect(app.cell(0, 4)).toHaveAttribute("aria-selected", "true");
  await page.keyboard.press("Shift+ArrowDown");
  await expect(app.cell(1, 4)).toHaveAttribute("aria-selected", "true");
  await page.keyboard.press("Control+c");
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe("1443\t2464\n855\t1667\n");

  await paste(page, "1.500,5\t2.500\r\n900\t1.800\r\n");
  await app.showTable("Products");
  await app.cell(0, 0).click();
  await paste(page, "Name\tPrice\nTea\t$12\nCoffee\t14\n");
  const { stock, products } = await app.scenario();
  expect(stock.map((row) => Object.values(row.policy.min_max))).toEqual([
    [1500.5, 2500],
    [900, 1800],
    [1433, 2155],
  ]);
  expect(products).toEqual([
    { id: "Tea", price: 12, unit_cost: 300 },
    { id: "Coffee", price: 14 },
  ]);
  expect(stock[0].product).toBe("Tea");
});

test("a bad paste or a bad cell changes nothing, and says where and why", async ({ app, page }) => {
  await app.open();
  await app.cell(0, 3).click();
  await paste(page, "1\t2\n3\tfour\n");
  await expect(page.getByRole("alert")).toHaveText(
    'Pasted row 2, Order up to: "four" is not a number. Nothing was pasted.',
  );
  await page.keyboard.type("12x");
  await page.keyboard.press("Enter");
  await app.cell(2, 4).click();
  await expect(app.grid.getByRole("combobox")).toHaveValue("12x");
  await expect(app.button("Undo")).toBeDisabled();
  await page.keyboard.press("End");
  await page.keyboard.press("Backspace");
  await page.keyboard.press("Enter");
  await expect(app.cell(0, 3)).toHaveText("12");
});

test("sorting changes what is shown and not who is served first", async ({ app, page }) => {
  await app.open();
  await app.showTable("Demand");
  const heading = page.getByRole("columnheader", { name: "Order size" });
  await heading.click();
  await expect(app.cell(0, 0)).toHaveText("Orlando");
  await heading.click();
  await expect(app.cell(0, 0)).toHaveText("New York");
  await page.keyboard.type("poisson(300)");
  await page.keyboard.press("Enter");
  const { demand } = await app.scenario();
  expect([demand[0].site, demand[18].site, demand[18].quantity]).toEqual([
    "Washington DC",
    "New York",
    { poisson: { mean: 300 } },
  ]);
});

test("of five thousand rows, only those in view are in the page", async ({ app, page }) => {
  await app.open();
  await app.load(largeScenario(5000));
  await app.showTable("Demand");
  await app.cell(0, 0).click();
  await page.keyboard.press("Control+ArrowDown");
  await expect(app.cell(4999, 0)).toBeInViewport();
  await expect(app.cell(4999, 0)).toHaveText("Shop 5000");
  await app.grid.evaluate((grid) => grid.scrollTo(0, 75_000));
  await expect(app.cell(2501, 0)).toBeInViewport();
  expect(await app.grid.getByRole("row").count()).toBeLessThan(40);
});

test("an empty table says what it is for", async ({ app, page }) => {
  await app.open();
  await page.getByLabel("More tables").selectOption("Price breaks");
  await expect(page.locator(".grid-note")).toContainText("A lower unit cost for an order of at least so many units.");
});
