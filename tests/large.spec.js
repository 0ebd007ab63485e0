import { largeScenario, manyProducts } from "../scripts/lib/scenarios.js";
import { echelon, expect, test } from "./support/fixtures.js";

test("a chain is chosen from a workbook, drawn with its components and edited", async ({ app, page }) => {
  await app.open();
  await page.locator('.top-bar input[type="file"]').setInputFiles("tests/support/chains.xlsx");
  await page.getByLabel("Chain").selectOption("02: 4 stages");
  await app.button("Open it").click();
  await expect(page.locator(".notice")).toContainText("maximum service time, which was not carried over");
  await expect(page.locator(".feeds:visible")).toHaveAttribute("d", /^(M[^M]+){2}$/);
  await expect(page.locator(".guide")).toBeEmpty();
  await app.site("Works").click();
  const before = await app.figure("Units filled");
  await app.type("Production capacity", "5");
  await expect.poll(() => app.figure("Units filled")).toBeLessThan(before / 2);
});

test("many products are optimized as on the command line, then ranked and filtered", async ({ app, page }) => {
  const scenario = manyProducts(40, 8, 90);
  await app.open("?workers=2");
  await app.load(scenario);
  await app.show("Optimize");
  await app.button("Quick").click();
  await app.optimize();
  expect(JSON.parse(await app.download("Download as JSON"))).toEqual(
    echelon(["optimize", "-", "--effort", "quick"], scenario),
  );
  const table = page.getByRole("group", { name: "Policies" });
  const savings = (await table.locator("td:last-child").allTextContents()).map((text) =>
    Number(text.replaceAll(",", "")),
  );
  expect([savings.length, savings]).toEqual([100, savings.toSorted((a, b) => b - a)]);
  await page.getByRole("searchbox", { name: "Filter" }).fill("item 17");
  await expect(table.locator("tbody tr")).toHaveCount(8);
  await app.button("Products").click();
  await expect(table.locator("tbody th")).toHaveText(["Item 17"]);
});

test("2,000 sites are a few elements, and can still be picked", async ({ app, page }) => {
  await app.open();
  await app.load(largeScenario(2000));
  await app.settled();
  expect(await page.locator(".surface:visible svg *").count()).toBeLessThan(200);
  const dot = await page
    .locator(".dots.customer:visible")
    .first()
    .evaluate((path) => {
      const [[x, y], corner] = [
        path.getAttribute("d").match(/\d+/g).map(Number),
        path.ownerSVGElement.getBoundingClientRect(),
      ];
      return [corner.x + x, corner.y + y];
    });
  await page.mouse.click(...dot);
  await expect(app.inspector.getByRole("heading", { level: 2 })).toHaveText(/^Shop/);
});

test("Stop marks what was not searched, and after a reload the search goes on to the same answer", async ({
  app,
  page,
}) => {
  const scenario = manyProducts(200, 4, 180);
  await app.open("?workers=2");
  await app.load(scenario);
  await app.show("Optimize");
  // Holds the search at its first finished parts, however quick the machine is.
  await page.evaluate(() =>
    new MutationObserver((_, observer) => {
      if (!document.querySelector(".running")?.textContent.includes("stock points done")) return;
      observer.disconnect();
      [...document.querySelectorAll("button")].find((button) => button.textContent === "Stop").click();
    }).observe(document.body, { subtree: true, childList: true, characterData: true }),
  );
  await app.button("Start the search").click();
  await expect(app.verdict).toContainText(/Stopped after \d+ of 800 stock points/);
  await expect(app.verdict.locator(".verdict-icon.good")).toHaveCount(0);
  const stopped = JSON.parse(await app.download("Download as JSON"));
  const left = stopped.changes.flatMap((change, row) => (change.searched ? [] : [row]));
  expect(left.map((row) => stopped.changes[row].policy)).toEqual(left.map((row) => scenario.stock[row].policy));
  await page.getByRole("searchbox", { name: "Filter" }).fill(scenario.stock[left.at(-1)].product);
  await expect(page.getByRole("group", { name: "Policies" })).toContainText("Not searched");

  await app.kept();
  await page.reload();
  await app.show("Optimize");
  await page.evaluate(() => {
    const send = Worker.prototype.postMessage;
    globalThis.sent = [];
    Worker.prototype.postMessage = function (message, ...rest) {
      globalThis.sent.push(message.length);
      send.call(this, message, ...rest);
    };
  });
  await app.button("Go on").click();
  await expect(app.verdict).toContainText("every target");
  const whole = JSON.parse(await app.download("Download as JSON"));
  expect(whole).toEqual(echelon(["optimize", "-"], scenario));
  // The request carried the finished parts, which the next, with none kept, does not.
  const longest = () => page.evaluate(() => Math.max(...globalThis.sent.splice(0)));
  const resumed = await longest();
  await app.startOptimizing();
  await expect(page.locator(".running")).toContainText("stock points done");
  expect(await longest()).toBeLessThan(resumed);
});
