import { crc32, deflateRawSync } from "node:zlib";
import { App } from "../scripts/lib/app.js";
import { example, expect, test } from "./support/fixtures.js";

const currentTab = (page) => page.getByRole("navigation").locator('[aria-current="page"]');

/** The shared link, opened in a profile that has never seen the site. */
async function asRecipient(app, browser) {
  await app.button("Share").click();
  const link = await app.page.getByRole("textbox", { name: "Link" }).inputValue();
  await app.page.keyboard.press("Escape");
  return new App(await browser.newPage({ serviceWorkers: "block" }), link).open();
}

test("a sweep comes back from a link and after a reload", async ({ app, page, browser }) => {
  await app.open("?example=serial");
  await app.show("What if");
  await app.button("Sweep").click();
  await page.getByRole("textbox", { name: "Values" }).fill("4");
  await page.keyboard.press("Enter");
  const swept = async (one) => (await one.answered(), (await one.download("Sweep: CSV")).trim().split("\n"));
  await expect.poll(() => swept(app)).toHaveLength(1 + 4);
  const [rows, other] = [await swept(app), await asRecipient(app, browser)];
  expect(await swept(other)).toEqual(rows);
  await other.page.close();
  await app.show("Network");
  await page.reload();
  await app.show("What if");
  expect(await swept(app)).toEqual(rows);
});

test("a plan's link keeps its approach, and one that names none means the first release's", async ({ app, page }) => {
  const expectApproach = async (link, approach) => {
    await page.goto("about:blank");
    await page.goto(link);
    await expect(page.getByLabel("Construction")).toHaveValue(approach);
  };
  await app.open("?example=single-site");
  await app.show("Optimize");
  await app.button("Action plan").click();
  await expectApproach(await app.link(), /^4/);
  const json = JSON.stringify({ scenario: example("single-site"), seed: 1, view: "optimize", steps: 5 });
  const check = crc32(json).toString(16).padStart(8, "0");
  await expectApproach(`${app.url}#e1.${deflateRawSync(json).toString("base64url")}.${check}`, /^3/);
});

test("a link finds the recommendation again, and says if it is out of date", async ({ app, page, browser }) => {
  await app.open("?example=single-site");
  await app.optimize();
  const policies = (one) => one.page.getByRole("table").first();
  const other = await asRecipient(app, browser);
  await other.verdict.waitFor();
  await expect(policies(other)).toHaveText((await policies(app).textContent()) ?? "");
  await other.page.reload();
  await other.verdict.waitFor();
  await other.page.locator(".menu > button").click();
  await expect(other.page.getByText("Make a copy")).toBeVisible();
  expect([await other.page.locator(".library").count(), other.page.url().includes("#e1.")]).toEqual([0, true]);
  await other.page.close();

  await app.show("Network");
  await app.type("Scenario name", "Changed");
  await app.show("Optimize");
  const later = await asRecipient(app, browser);
  await expect(later.verdict).toContainText("Out of date");
  await expect(page.locator(".cards.stale")).toBeVisible();
  await later.page.close();
});

test("a plan comes back after a reload", async ({ app, page }) => {
  await app.open("?example=two-echelon");
  await app.show("Optimize");
  await app.button("Action plan").click();
  await app.button("Quick").click();
  await app.optimize();
  const steps = await page.locator(".steps li").allTextContents();
  expect(steps.length).toBeGreaterThan(0);
  await app.button("Keep as a variant").click();
  await app.kept();
  await page.reload();
  await expect(page.locator(".steps li")).toHaveText(steps);

  await app.show("What if");
  await page.getByRole("textbox", { name: "Variant" }).fill("Next year");
  await page.keyboard.press("Enter");
  await app.show("Optimize");
  await app.verdict.getByRole("button", { name: /^Apply/ }).click();
  expect((await app.scenario()).variants).toBeUndefined();
});

test("Back goes to the view or lesson before, and keeps the scenario", async ({ app, page }) => {
  await app.open();
  const other = await asRecipient(app, page.context().browser());
  await other.show("Results");
  await other.show("Network");
  await other.type("Scenario name", "Edited");
  await other.show("Learn");
  await other.page.locator(".tile").first().click();
  await expect(other.button("Check my answer")).toBeVisible();
  await other.page.goBack();
  await expect(other.page.getByRole("heading", { name: "Lessons" })).toBeVisible();
  for (const tab of ["Network", "Results", "Network"]) {
    await other.page.goBack();
    await expect(currentTab(other.page)).toHaveText(tab);
  }
  await expect(other.page).toHaveTitle(/Edited/);
  await other.page.goForward();
  await expect(currentTab(other.page)).toHaveText("Results");
  await other.page.close();
});

test("Back leaves an import, and a reload after it keeps the scenario", async ({ app, page }) => {
  await app.open("?example=serial&seed=7");
  await app.showTable("Demand");
  await app.button("Import history").click();
  await expect(page.getByRole("heading", { name: "Import demand history" })).toBeVisible();
  await page.goBack();
  await expect(app.grid).toBeVisible();

  await page.goto(`${page.url()}#e1.cut`);
  await expect(page.locator(".notice")).toContainText("cut off");
  await app.choose("Two echelons");
  await expect(page).toHaveURL(/two-echelon/);
  await page.goBack();
  await expect(page).toHaveURL(/two-echelon/);
  await page.reload();
  await expect(page).toHaveTitle(/Two echelons/);
});
