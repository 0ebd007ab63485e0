import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  cpSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { App } from "../scripts/lib/app.js";
import { seal } from "../scripts/lib/seal.js";
import { serveSite } from "../scripts/lib/site.js";
import { expect, test as base } from "./support/fixtures.js";

/** Each test has a copy of the site on a server of its own, to change or to switch off. */
const test = base.extend({
  serviceWorkers: "allow",
  host: async ({ page }, use) => {
    const folder = mkdtempSync(join(tmpdir(), "echelon-"));
    cpSync("dist", folder, { recursive: true });
    const site = await serveSite(folder);
    const app = await new App(page, site.url).open("?example=single-site");
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    await use({ ...site, folder, app });
    site.close();
    rmSync(folder, { recursive: true });
  },
});

const programsOf = (page) => page.locator('meta[name="programs"]').getAttribute("content");

/** Replaces the site with a later build, whose workers differ. */
function release(folder) {
  const programs = join(
    folder,
    readdirSync(folder).find((name) => name.startsWith("programs-")),
  );
  for (const name of readdirSync(programs)) renameSync(join(programs, name), join(folder, name));
  for (const old of [programs, join(folder, "service-worker.js")]) rmSync(old, { recursive: true });
  const page = join(folder, "index.html");
  writeFileSync(page, readFileSync(page, "utf8").replace(/<meta (http-equiv|name="programs")[^>]*>/g, ""));
  for (const name of ["figures_loader.js", "worker_loader.js"])
    appendFileSync(join(folder, name), "\nself.isLater = true;");
  seal(folder);
}

test("after one visit everything works without the network", async ({ host, page, context }) => {
  const { app } = host;
  const browser = await context.newCDPSession(page);
  const { installabilityErrors } = await browser.send("Page.getInstallabilityErrors");
  expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
  host.close();
  await context.setOffline(true);
  await page.reload();
  await app.settled();
  await app.optimize();
  expect((await app.export("Recommendation: Excel")).buffer.toString("latin1", 0, 2)).toBe("PK");
  await app.choose("New network");
  await page.getByRole("combobox", { name: "Add a site by city" }).fill("lisb");
  await expect(page.getByRole("option", { name: "Lisbon" })).toBeVisible();
});

test("a new version is offered, and a tab that declines keeps its own workers", async ({ host, page, context }) => {
  const { app } = host;
  const old = await programsOf(page);
  await app.type("Scenario name", "Before the update");
  await app.kept();
  const other = await new App(await context.newPage(), host.url).open("?example=serial");
  release(host.folder);
  await page.reload();
  await expect(page.locator(".banner")).toContainText("A new version");
  expect(await programsOf(page)).toBe(old);

  await Promise.all([page.waitForEvent("load"), app.button("Reload to use it").click()]);
  await app.settled();
  expect(await programsOf(page)).not.toBe(old);
  await expect(page).toHaveTitle(/Before the update/);
  expect(await page.workers()[0].evaluate(() => self.isLater)).toBe(true);

  await expect(other.page.locator(".banner")).toContainText("A new version");
  const [reader] = await Promise.all([
    other.page.waitForEvent("worker", (worker) => worker.url().includes("reader")),
    other.export("Excel workbook"),
  ]);
  expect(reader.url()).toContain(old);
  await other.page.close();
  await page.reload();
  await expect.poll(() => page.evaluate(async () => (await caches.keys()).length)).toBe(1);
});

test("a tab opened after an update leaves the one old tab its build", async ({ host, page, context }) => {
  const old = await programsOf(page);
  release(host.folder);
  const updater = await new App(await context.newPage(), host.url).open("?example=serial");
  await Promise.all([updater.page.waitForEvent("load"), updater.button("Reload to use it").click()]);
  await updater.page.close();

  const later = await new App(await context.newPage(), host.url).open("?example=serial");
  expect(await programsOf(later.page)).not.toBe(old);
  expect(await page.evaluate(async (file) => (await fetch(file)).status, `${old}reader.js`)).toBe(200);
});

test("a cache that another app deletes is refilled, with this build's files only", async ({ host, page }) => {
  const credits = join(host.folder, "data/credits.txt");
  const original = readFileSync(credits, "utf8");
  writeFileSync(credits, "Of another build");
  host.asked.length = 0;
  await page.evaluate(async () => Promise.all((await caches.keys()).map((name) => caches.delete(name))));
  await page.reload();
  await host.app.settled();
  const read = async (file) => (await fetch(file)).text();
  const isRefilled = async () => {
    await page.evaluate(read, "app/manifest.json");
    return page.evaluate((url) => caches.match(url).then(Boolean), host.url);
  };
  // A second attempt shows that the first was given up.
  const attempts = () => host.asked.filter((path) => path.endsWith("credits.txt")).length;
  await expect.poll(async () => (await isRefilled()) || attempts() > 1).toBe(true);
  expect(await isRefilled()).toBe(false);

  writeFileSync(credits, original);
  await expect.poll(isRefilled).toBe(true);
  host.close();
  await page.reload();
  await host.app.settled();
  expect(await page.evaluate(read, "data/credits.txt")).toBe(original);
});

test("a development build displaces a release at the same address", async ({ host, page, context }) => {
  const other = await new App(await context.newPage(), host.url).open("?example=serial#fragment");
  await other.page.evaluate(() => history.replaceState(history.state, "", "#fragment"));
  await page.evaluate(() => caches.open("another app").then(() => {}));
  rmSync(join(host.folder, "service-worker.js"));
  writeFileSync(join(host.folder, "index.html"), "<title>In development</title>");
  execFileSync(process.execPath, ["scripts/seal-site.js"], {
    env: { ...process.env, TRUNK_PROFILE: "debug", TRUNK_STAGING_DIR: host.folder },
  });

  await page.reload({ waitUntil: "commit" });
  for (const tab of [page, other.page]) await expect(tab).toHaveTitle("In development");
  expect(await page.evaluate(() => caches.keys())).toEqual(["another app"]);
  expect(await page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).length)).toBe(0);
});

test("the page may talk to no other host", async ({ host, page }) => {
  const elsewhere = await serveSite(host.folder);
  const reach = (url) =>
    fetch(url, { mode: "no-cors" }).then(
      () => "reached",
      () => "refused",
    );
  await page.reload();
  await host.app.settled();
  for (const place of [page, page.workers()[0]])
    expect([await place.evaluate(reach, host.url), await place.evaluate(reach, elsewhere.url)]).toEqual([
      "reached",
      "refused",
    ]);
  elsewhere.close();
});

test("a crashed worker is reported and replaced", async ({ host, page }) => {
  const cost = await host.app.figure("Total cost");
  await page.workers()[0].evaluate(() => void setTimeout(() => reportError(new Error("Out of memory"))));
  await expect(page.locator(".notice")).toContainText("a new one has taken over");
  await host.app.type("Days", "50");
  await expect.poll(() => host.app.figure("Total cost")).toBeLessThan(cost);
});
