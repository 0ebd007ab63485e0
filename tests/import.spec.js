import { SLOW, expect, test } from "./support/fixtures.js";

async function openImport(app) {
  await app.open();
  await app.showTable("Demand");
  await app.button("Import history").click();
}

function choose(page, text) {
  return page
    .locator('.import input[type="file"]')
    .first()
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

test("a million transactions are read", SLOW, async ({ app, page }) => {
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

const twoQuantities = "Date,Store,Qty,Units\n2024-03-01,Boston,2,24\n2024-03-02,Boston,3,36\n";

test("a doubt is a question with both readings, and its answer survives a reload", async ({ app, page }) => {
  await openImport(app);
  await choose(page, twoQuantities);
  const doubt = page.getByRole("group", { name: "Which column has the units of demand?" });
  await expect(doubt.getByRole("button")).toHaveText([/"Qty".*5 units/, /"Units".*60 units/]);
  await doubt.getByRole("button", { name: "Units" }).last().click();
  await expect(doubt).toHaveCount(0);
  await expect.poll(() => draftsKept(page)).toBe(1);
  await page.reload();
  await expect(page.getByText("60 units over 2 known days")).toBeVisible();
  await app.button("Import").click();
  await expect.poll(() => draftsKept(page)).toBe(0);
});

function draftsKept(page) {
  return page.evaluate(async () => {
    if (!(await indexedDB.databases()).some(({ name }) => name === "echelon-drafts")) return -1;
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await done(indexedDB.open("echelon-drafts"));
    return done(database.transaction("files").objectStore("files").count()).finally(() => database.close());
  });
}

test("the files and the answers of a start from sales survive a reload", async ({ app, page }) => {
  await app.open();
  await app.drop(".strip", "shop.csv", twoQuantities);
  await page.getByRole("textbox", { name: "Lead time" }).fill("9");
  await expect.poll(() => draftsKept(page)).toBe(1);
  await page.reload();
  await expect(page.getByRole("textbox", { name: "Lead time" })).toHaveValue("9");
  await app.button("Show my orders").click();
  await expect(app.verdict).toContainText("Which column has the units of demand?");
});

test("two quick changes both count, and the file is read only once", async ({ app, page }) => {
  await openImport(app);
  const started = page.waitForEvent("worker", (worker) => worker.url().includes("reader"));
  await choose(page, "Date,Store,Region,Qty,Boxes\n2024-03-01,Boston,East,20,2\n2024-03-01,Dallas,East,30,3\n");
  await expect(page.getByLabel("Quantities")).toHaveValue("Qty");
  await (await started).evaluate(() => (globalThis.FileReaderSync = undefined));
  await page.evaluate(async () => {
    for (const [label, value] of [
      ["Quantities", "Boxes"],
      ["A series for each", "Region"],
    ]) {
      const select = [...document.querySelectorAll("label")].find((own) => own.textContent === label).control;
      select.value = value;
      select.dispatchEvent(new Event("change", { bubbles: true }));
      for (let turn = 0; turn < 9; turn++) await null;
    }
  });
  await expect(page.locator(".totals")).toHaveText("2 rows give 1 item, dated 2024-03-01, 5 units.");
});

test("an outlier can be dropped, and a table of stock marks stock-outs", async ({ app, page }) => {
  await openImport(app);
  const rows = Array.from({ length: 20 }, (_, day) => `2024-03-${10 + day},${day === 4 ? 90 : 5}`);
  await choose(page, ["Date,Boston", ...rows].join("\n"));
  await page.getByText("The largest outliers").click();
  await page.getByLabel("Drop Boston on 2024-03-14").check();
  await expect(page.getByText("95 units over 19 known days")).toBeVisible();
  const buffer = Buffer.from("Date,Boston\n2024-03-10,0\n2024-03-11,7\n");
  await page
    .locator('.import input[type="file"]')
    .last()
    .setInputFiles({ name: "stock.csv", mimeType: "text/csv", buffer });
  await expect(page.getByText("90 units over 18 known days")).toBeVisible();
});

test("a guessed code page can be replaced", async ({ app, page }) => {
  await openImport(app);
  await choose(page, Buffer.from("Date,K\xf8ln\n2024-03-01,4\n2024-03-02,5\n", "latin1"));
  await page.getByLabel("Letters").selectOption("Central European (windows-1250)");
  await expect(page.getByRole("combobox", { name: "Series", exact: true })).toHaveValue("Křln");
});

test("the columns of a list of sites can be corrected, whether it opened or not", async ({ app, page }) => {
  await app.open();
  await app.drop(
    ".strip",
    "stores.csv",
    "Store number,Label,Lat,Y,Lon\n101,North,415,41.5,-93\n102,South,400,40,-91\n",
  );
  const list = page.getByRole("region", { name: "The list of sites" });
  await expect(list.getByRole("alert")).toContainText('line 2, column "Lat"');
  await list.getByLabel("Latitude").selectOption("Y");
  await expect(app.site("101")).toBeVisible();
  await list.getByLabel("Name").selectOption("Label");
  await expect(app.site("North")).toBeVisible();
  expect((await app.scenario()).sites[1]).toMatchObject({ id: "South", lat: 40 });
});
