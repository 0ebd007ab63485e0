import { expect, test } from "./support/fixtures.js";

async function span(app) {
  const [west, east] = [await app.middleOf(app.site("Denver")), await app.middleOf(app.site("Kansas City"))];
  return { ...west, width: east.x - west.x };
}

test("the wheel zooms, a trackpad and a drag pan, and Fit returns", async ({ app, page }) => {
  await app.open();
  const fitted = await span(app);
  await page.mouse.move(fitted.x, fitted.y);
  await page.mouse.wheel(0, -120);
  await expect.poll(async () => (await span(app)).width / fitted.width).toBeCloseTo(1.35, 1);
  expect((await span(app)).x).toBeCloseTo(fitted.x, 0);
  await page.mouse.wheel(20, 10);
  await expect.poll(async () => (await span(app)).x).toBeCloseTo(fitted.x - 20, 0);
  await app.drag({ x: 30, y: 300 }, { x: 80, y: 300 });
  expect((await span(app)).x).toBeCloseTo(fitted.x + 30, 0);
  await app.button("Fit to the network").click();
  expect(await span(app)).toEqual(fitted);
  await expect(app.button("Undo")).toBeDisabled();
});

test.describe("on a touch screen", () => {
  test.use({ hasTouch: true });

  test("two fingers zoom and a tap selects", async ({ app, page, context }) => {
    await app.open();
    const fitted = await span(app);
    const browser = await context.newCDPSession(page);
    const touch = (type, gap) =>
      browser.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: gap ? [-gap, gap].map((by, id) => ({ x: 480 + by, y: 280, id })) : [],
      });
    await touch("touchStart", 40);
    for (const gap of [50, 60, 70, 80]) await touch("touchMove", gap);
    await touch("touchEnd");
    await expect.poll(async () => (await span(app)).width / fitted.width).toBeCloseTo(2, 1);
    await app.site("Denver").tap();
    await expect(app.inspector.getByRole("heading", { level: 2 })).toHaveText("Denver");
  });
});

test("a box selects several sites, which are copied and deleted together", async ({ app, page }) => {
  await app.open();
  const [north, south] = [await app.middleOf(app.site("Jacksonville")), await app.middleOf(app.site("Orlando"))];
  await page.keyboard.down("Shift");
  await app.drag({ x: north.x - 15, y: north.y - 15 }, { x: south.x + 15, y: south.y + 15 });
  await page.keyboard.up("Shift");
  await expect(app.inspector).toContainText("Orlando and Jacksonville");
  await app.button("Duplicate").click();
  expect((await app.scenario()).lanes.slice(-2).map((lane) => lane.to)).toEqual(["Orlando 2", "Jacksonville 2"]);
  await app.button("Delete").click();
  await expect(page.locator(".site")).toHaveCount(24);
});

test("a lane is drawn from a site's handle, and the nearest warehouse takes it back", async ({ app, page }) => {
  await app.open();
  const source = async () =>
    (await app.scenario()).lanes.filter((lane) => lane.to === "Dallas").map((lane) => lane.from);
  await app.site("Elko").click();
  await app.drag(await app.middleOf(page.locator(".handle")), await app.middleOf(app.site("Dallas")));
  expect(await source()).toEqual(["Elko"]);
  await app.button("Back to the scenario's settings").click();
  await app.button("Serve each customer from its nearest warehouse").click();
  expect(await source()).toEqual(["Vicksburg"]);
});

test("labels never overlap, on the map or in the schematic", async ({ app, page }) => {
  await app.open();
  for (const layout of ["Map", "Schematic"]) {
    await app.button(layout).click();
    const boxes = await page
      .locator(".labels text")
      .evaluateAll((texts) => texts.map((text) => text.getBoundingClientRect().toJSON()));
    // Boxes include the halo round the letters.
    const overlap = (a, b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 3 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
    expect(boxes.length).toBeGreaterThan(20);
    expect(boxes.filter((a, index) => boxes.slice(0, index).some((b) => overlap(a, b)))).toEqual([]);
  }
});

test("the hint to click goes once the site is placed", async ({ app, page }) => {
  await app.open();
  await page.getByRole("group", { name: "Tools" }).getByRole("button", { name: "Warehouse" }).click();
  await expect(page.locator(".guide")).toContainText("Click where the warehouse is");
  const { x, y } = await app.middleOf(page.locator(".surface:visible"));
  await page.mouse.click(x, y + 20);
  await expect(page.locator(".site.warehouse:visible")).toHaveCount(4);
  await expect(page.locator(".guide")).not.toContainText("Click where");
});
