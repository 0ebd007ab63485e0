import { expect, test } from "./support/fixtures.js";

const SITES = `Site,Type,City,State
Mill,Plant,Chicago,IL
North DC,DC,Columbus,OH
South DC,DC,Columbus,GA
Store 1,Store,Pittsburgh,PA
Store 2,Store,Atlanta,GA
Store 3,Store,Tinyville,OH`;

/** A year of a fast and a slow product at two stores. */
function sales() {
  const ofDay = (_, day) => {
    const date = new Date(Date.UTC(2025, 0, 1 + day)).toISOString().slice(0, 10);
    const sold = [`Beans,${20 + ((day * 7) % 23)}`, ...(day % 5 === 0 ? ["Saffron,2"] : [])];
    return ["Store 1", "Store 2"].flatMap((store) => sold.map((line) => `${date},${store},${line}`));
  };
  return ["Date,Site,Product,Quantity", ...Array.from({ length: 365 }, ofDay).flat()].join("\n");
}

test("a list of sites and a year of sales become reorder points to take away", async ({ app, page }) => {
  const open = (name, text) =>
    page
      .locator('.top-bar input[type="file"]')
      .setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
  await app.open();
  await open("sites.csv", SITES);
  await expect(page.locator(".notice")).toContainText("Give coordinates to Store 3.");
  await expect(app.button("Map")).toHaveAttribute("aria-pressed", "true");
  await app.button("Connect to nearest").click();
  await expect(app.button("Import sales")).toBeVisible();
  await open("sales.csv", sales());
  await app.button("Import").click();
  await app.settled();

  const { lanes, products, targets } = await app.scenario();
  expect(["Store 1", "Store 2"].map((store) => lanes.find(({ to }) => to === store).from)).toEqual([
    "North DC",
    "South DC",
  ]);
  expect([products.map(({ id }) => id), targets.map(({ product }) => product)]).toEqual(
    Array(2).fill(["Beans", "Saffron"]),
  );
  await app.optimize();
  await expect(app.verdict).toContainText("meet every target");
  const [headings, ...rows] = (await app.export("Recommendation: CSV")).buffer.toString().trim().split(/\r?\n/);
  expect(headings).toMatch(/^Site,Product,Reorder point,/);
  expect(rows.map((row) => row.split(",", 2).join(" "))).toEqual([
    "North DC Beans",
    "North DC Saffron",
    "South DC Beans",
    "South DC Saffron",
  ]);
});
