import { expect, test } from "./support/fixtures.js";

async function openImport(app) {
  await app.open();
  await app.showTable("Demand");
  await app.button("Import history").click();
}

function choose(page, text) {
  return page
    .locator('.import input[type="file"]')
    .setInputFiles({ name: "sales.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
}

test("transactions go to the customers they name, after a guess is corrected", async ({ app, page }) => {
  await openImport(app);
  const before = await app.scenario();
  await choose(
    page,
    "Datum;Store;Qty;Cases\n02.01.2023;boston;120;12\n16.01.2023;boston;80;8\n09.01.2023;Paris;50;5\n",
  );
  await expect(page.getByText("1 of 2 go to a row of demand")).toBeVisible();
  await page.getByLabel("Quantities").selectOption("Cases");
  await expect(page.getByText("20 units over 3 known weeks")).toBeVisible();
  await page.getByRole("combobox", { name: "Series", exact: true }).selectOption("Paris");
  await page.getByLabel("Goes to").selectOption("Dallas");
  await app.button("Replay").click();
  await app.button("Import").click();
  await app.settled();
  const { demand } = await app.scenario();
  expect(demand.find(({ site }) => site === "Boston")).toMatchObject({ quantity: { replay: [12, 0, 8] }, every: 7 });
  expect(demand.find(({ site }) => site === "Dallas").quantity).toEqual({ replay: [0, 5, 0] });
  await app.button("Undo").click();
  expect(await app.scenario()).toEqual(before);
});

test("weekly totals become an order every day", async ({ app, page }) => {
  await openImport(app);
  await choose(page, "Date,Boston\n2023-01-02,70\n2023-01-09,70\n2023-01-16,70\n");
  await app.button("Import").click();
  await app.settled();
  const { quantity, every = 1 } = (await app.scenario()).demand.find(({ site }) => site === "Boston");
  expect([quantity, every]).toEqual([10, 1]);
});

test("a pasted range with a bad cell says where, and cannot be imported", async ({ app, page }) => {
  await openImport(app);
  await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "Date\tBoston\n2023-01-01\t4\n2023-01-02\tfour\n2023-01-03\t5");
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  });
  await expect(page.getByRole("alert")).toHaveText('line 3, column "Boston": "four" is not a number.');
  await expect(app.button("Import")).toHaveCount(0);
});

test("a million transactions are read", async ({ app, page }) => {
  await openImport(app);
  const date = (row) => `2023-03-${10 + (row % 20)}`;
  await choose(
    page,
    `date,site,quantity\n${Array.from({ length: 1e6 }, (_, row) => `${date(row)},Boston,3`).join("\n")}`,
  );
  await expect(page.getByText("3,000,000 units over 20 known days")).toBeVisible();
});

test("series that match no row become new customers", async ({ app, page }) => {
  await openImport(app);
  await choose(page, "Date,Boston,Paris\n2023-01-01,4,7\n2023-01-02,5,9\n");
  await app.button("Add rows for the other 1").click();
  await app.button("Import").click();
  await app.settled();
  expect((await app.scenario()).demand.at(-1)).toMatchObject({ site: "Paris", quantity: { sample: [7, 9] } });
});

test("past shipments set a lane's lead time", async ({ app, page }) => {
  await app.open();
  await app.showTable("Lanes");
  await app.button("Import history").click();
  await choose(page, "Warehouse,Ordered,Received\nVicksburg,2023-01-01,2023-01-04\nVicksburg,2023-02-01,2023-02-06\n");
  await expect(page.getByText("4 days on average over 2 shipments")).toBeVisible();
  await app.button("Import").click();
  expect((await app.scenario()).lanes.find(({ to }) => to === "Vicksburg").lead_time).toEqual({ sample: [3, 5] });
});
