import { SLOW, echelon, example, expect, seeded, test } from "./support/fixtures.js";

async function expectSameFiguresAsTheCommand(app) {
  const report = echelon(["simulate", "-"], await app.scenario());
  expect(await app.figure("Total cost")).toBe(report.cost.total.mean);
  expect(await app.figure("Units filled")).toBe(report.service.fill_rate.mean);
  expect(await app.figure("Stock on hand")).toBe(report.mean_on_hand.mean);
}

test("a network drawn from nothing gives the command's figures, and optimizes", async ({ app, page }) => {
  await app.open();
  await app.choose("New network");
  const guide = page.locator(".guide");
  for (const [role, x, y] of [
    ["supplier", 300, 400],
    ["warehouse", 560, 380],
    ["customer", 640, 440],
  ]) {
    await guide.getByRole("button", { name: `Add a ${role}` }).click();
    await page.mouse.click(x, y);
  }
  await page.getByRole("combobox", { name: "Add a site by city" }).fill("zurich");
  await page.getByRole("option", { name: "Zürich" }).first().click();
  await expect(guide).toContainText("Nothing supplies Warehouse 1, Customer 1 and Zürich");

  await app.button("Lane").click();
  await app.drag(await app.middleOf(app.site("Supplier 1")), await app.middleOf(app.site("Warehouse 1")));
  await app.inspector.getByRole("combobox", { name: "Lead time", exact: true }).selectOption("Poisson");
  await app.type("Mean", "3,5");
  await expect(app.inspector.getByRole("img", { name: "Chance of each lead time" })).toBeVisible();
  await guide.getByRole("button", { name: "Connect to nearest" }).click();

  const { lanes } = await app.scenario();
  expect(lanes).toEqual([
    { from: "Supplier 1", to: "Warehouse 1", lead_time: { poisson: { mean: 3.5 } } },
    { from: "Warehouse 1", to: "Customer 1" },
    { from: "Warehouse 1", to: "Zürich" },
  ]);
  await expectSameFiguresAsTheCommand(app);
  await app.optimize();
  await expect(app.verdict).toContainText("meet every target");
});

test("a network can be built with the keyboard alone", SLOW, async ({ app, page }) => {
  await app.open();
  const { keyboard } = page;
  const reach = async (locator) => {
    for (let presses = 0; presses < 150; presses++) {
      if (await locator.evaluate((element) => element === document.activeElement)) return;
      await keyboard.press("Tab");
    }
    throw new Error(`Tab never reaches ${locator}`);
  };
  const press = (locator) => reach(locator).then(() => keyboard.press("Enter"));
  await press(page.locator(".menu > button"));
  await press(page.getByRole("button", { name: "New network Start" }));
  await reach(page.getByRole("combobox", { name: "Add a site by city" }));
  for (const city of ["Shanghai", "Los Angeles", "Denver"]) {
    await keyboard.type(city);
    await expect(page.getByRole("listbox").getByRole("option").first()).toContainText(city);
    await keyboard.press("Enter");
  }
  await press(app.button("Lane"));
  await press(app.site("Los Angeles"));
  await press(app.site("Denver"));
  await press(page.locator(".dock-tabs").getByRole("button", { name: "Lanes" }));
  await press(app.button("Add row"));
  await reach(app.grid);
  await keyboard.type("Shanghai");
  await keyboard.press("Tab");
  await keyboard.type("Los Angeles");
  await keyboard.press("Enter");
  await reach(app.inspector.getByRole("textbox", { name: "Cost per shipment" }));
  await keyboard.type("900\n");
  expect((await app.scenario()).lanes).toEqual([
    { from: "Los Angeles", to: "Denver" },
    { from: "Shanghai", to: "Los Angeles", cost_per_shipment: 900 },
  ]);

  // Across the Pacific, the ship goes east.
  expect((await app.middleOf(app.site("Shanghai"))).x).toBeLessThan((await app.middleOf(app.site("Los Angeles"))).x);
  await expectSameFiguresAsTheCommand(app);
});

test("random edits are undone to the start and redone to the end", SLOW, async ({ app, page }) => {
  await app.open();
  const start = await app.download("Save");
  const random = seeded(2024);
  const anySite = async () => {
    await app.button("Fit to the network").click();
    const sites = page.locator(".site");
    return app.middleOf(sites.nth(Math.floor(random() * (await sites.count()))));
  };
  const select = async () => anySite().then(({ x, y }) => page.mouse.click(x, y));
  const edits = [
    async () => anySite().then((at) => app.drag(at, { x: at.x + 30, y: at.y + 10 + 20 * random() })),
    async () => select().then(() => app.type("Name", `Site ${random()}`)),
    async () => select().then(() => app.type("Fixed cost", `${Math.ceil(random() * 1000)},5`)),
    async () => select().then(() => page.keyboard.press("Control+d")),
    async () => select().then(() => page.keyboard.press("Delete")),
    async () => select().then(() => page.keyboard.press("ArrowLeft")),
    async () => app.showTable("Demand").then(() => app.button("Add row").click()),
  ];
  const steps = 28;
  for (let step = 0; step < steps; step++)
    await edits[step < edits.length ? step : Math.floor(random() * edits.length)]();
  const end = await app.download("Save");
  expect(end).not.toBe(start);

  for (let step = 0; step < steps; step++) await app.button("Undo").click();
  await expect(app.button("Undo")).toBeDisabled();
  expect(await app.download("Save")).toBe(start);
  for (let step = 0; step < steps; step++) await page.keyboard.press("Control+Shift+z");
  expect(await app.download("Save")).toBe(end);
});

test("markup in names stays text", async ({ app, page }) => {
  const markup = `<img src=x onerror="throw 1"><b>&amp;`;
  await app.open("?example=five-sites");
  await app.type("Scenario name", markup);
  await app.site("Site 1").click();
  await app.type("Name", markup);
  await expect(app.cell(0, 0)).toHaveText(markup);
  await expect(page).toHaveTitle(`${markup} · Echelon`);
  for (const view of ["Results", "Optimize"]) {
    await app.settled();
    await app.show(view);
    await expect(page.locator(".page:visible")).toContainText(markup);
    await expect(page.locator("#app img, #app b")).toHaveCount(0);
  }
  expect(await app.scenario()).toEqual(
    JSON.parse(
      JSON.stringify({ ...example("five-sites"), name: "Site 1" }).replaceAll('"Site 1"', JSON.stringify(markup)),
    ),
  );
});

test("numbers are taken as typed, and a refused one is kept and explained", async ({ app, page }) => {
  await app.open();
  await app.type("At least", "97,5");
  await app.site("Elko").click();
  await expect(await app.type("Reorder point", "1.250,5")).toHaveValue("1250.5");
  await expect(await app.type("Order up to", "2,250.5")).toHaveValue("2250.5");
  const refused = await app.type("Holding cost", "1,2,3");
  await expect(refused).toHaveValue("1,2,3");
  await expect(refused).toHaveAccessibleDescription(/"1,2,3" is not a number/);
  // A click elsewhere commits to the site that was being edited.
  await app.inspector.getByRole("textbox", { name: "Order cost" }).fill("40");
  await app.site("Vicksburg").click();
  const { stock, targets } = await app.scenario();
  expect(stock[2]).toMatchObject({
    policy: { min_max: { reorder_point: 1250.5, order_up_to: 2250.5 } },
    holding_cost: 0.01,
    order_cost: 40,
  });
  expect([stock[1].order_cost, targets[0].min]).toEqual([undefined, 0.975]);
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a problem leads to its field, even a hidden one", async ({ app, page }) => {
  const broken = { ...example("serial"), name: "Broken" };
  broken.stock[1].opening = -4;
  await app.open();
  await app.load(broken);
  await app.button("1 problem to fix").click();
  await page.getByRole("button", { name: /-4 is negative/ }).click();
  await expect(app.inspector.getByRole("textbox", { name: "Opening stock" })).toBeFocused();
  await app.type("Opening stock", "4");
  await expect(page.getByText("No problems")).toBeVisible();
  await expectSameFiguresAsTheCommand(app);
});

test("a file that cannot be read changes nothing and says why", async ({ app, page }) => {
  await app.open();
  const cost = await app.figure("Total cost");
  await app.load('{"format": 1, "dayz": 3}');
  await expect(page.locator(".notice")).toContainText('dayz: "dayz" is not a known key. Did you mean "days"?');
  expect(await app.figure("Total cost")).toBe(cost);
});
