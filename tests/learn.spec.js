import { App } from "../scripts/lib/app.js";
import { SLOW, expect, test } from "./support/fixtures.js";

async function linkWithNote(app, note) {
  await app.button("Share").click();
  await app.page.getByRole("textbox", { name: "Note" }).fill(note);
  return app.page.getByRole("textbox", { name: "Link" }).inputValue();
}

test("a first visit is led to a recommendation, and a term explains itself", async ({ app, page }) => {
  await app.visit();
  await expect(page.getByRole("group", { name: "Ways to start" }).getByRole("button")).toHaveCount(3);
  await page.locator(".strip").getByText("Units filled").click();
  await expect(page.locator(".notice")).toContainText("fill rate");
  await app.button(/^Design a network/).click();
  await expect(app.verdict).toContainText("meet every target");
  await app.show("Network");
  await expect(app.button(/^Design a network/)).toHaveCount(0);
});

test("a lesson checks wrong and right answers", async ({ app, page }) => {
  await page.goto(`${app.url}?lesson=pooling`);
  const check = async (place) => {
    await page.getByRole("slider").fill(`${place}`);
    await app.button("Check my answer").click();
    return expect(page.locator(".mark"));
  };
  await expect(page.locator(".menu-title")).toHaveText(await page.locator(".story h2").textContent());
  await expect(app.button("Save")).toHaveCount(0);
  await (await check(5)).toContainText(/Not yet.*under 95/);
  await (await check(20)).toContainText(/Not yet.*works too.*lower/);
  await (await check(9)).toContainText(/Right.*square root/);
  await app.button("Next lesson").click();
  await expect(page).toHaveURL(/lesson=bullwhip/);
  await app.button("Open its network").click();
  await expect(app.site("Wholesaler")).toBeVisible();
  await app.show("Learn");
  await app.button("All lessons").click();
  await page.reload();
  await expect(page.locator(".tile", { has: page.getByRole("img", { name: "Solved" }) })).toHaveText([/Pool/i]);
});

test("a teacher's own lesson travels with a note, and can be embedded", SLOW, async ({ app, page, browser, site }) => {
  await page.goto(`${app.url}?lesson=fill-rates`);
  const lesson = { ...JSON.parse(await app.download("Download the lesson, to change it")), title: "Week 3" };
  await app.button("All lessons").click();
  await page
    .locator('.learn input[type="file"]')
    .setInputFiles({ name: "mine.json", mimeType: "application/json", buffer: Buffer.from(JSON.stringify(lesson)) });
  await expect(page.getByRole("heading", { name: "Week 3" })).toBeVisible();
  const link = await linkWithNote(app, "By <b>Friday</b>");
  await app.button("To embed in a page").click();
  const frame = await page.getByRole("textbox", { name: "Link" }).inputValue();

  const student = await browser.newPage({ viewport: { width: 390, height: 844 } });
  await student.goto(link);
  for (const tab of ["Network", "Learn"]) await new App(student, link).show(tab);
  await student.reload();
  await expect(student.getByRole("note")).toHaveText("By <b>Friday</b>");
  await expect(student.getByRole("heading", { name: "Week 3" })).toBeVisible();
  await student.getByRole("img").first().scrollIntoViewIfNeeded();
  await expect(student.getByRole("slider")).toBeInViewport();
  await student.goto(`${site.url}app/manifest.json`);
  await student.setContent(frame);
  const embedded = student.frameLocator("iframe");
  await embedded.getByRole("button", { name: "Check my answer" }).click();
  await expect(embedded.locator(".mark")).toContainText("Not yet");
  await expect(embedded.getByRole("button", { name: "Share" })).toHaveCount(0);
  await student.close();
});

test("a scenario from the gallery is shared with a note", SLOW, async ({ app, page, browser }) => {
  await app.open();
  await app.show("Learn");
  await page.getByRole("button", { name: "Three tiers with erratic" }).click();
  const other = await new App(await browser.newPage(), await linkWithNote(app, "Halve the cost.")).open();
  await expect(other.page.getByRole("note")).toHaveText("Halve the cost.");
  expect(await other.figure("Total cost")).toBe(await app.figure("Total cost"));
  await other.page.close();
});
