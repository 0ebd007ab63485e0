// Playwright drives only its own build of Firefox, and Puppeteer any.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { setTimeout } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { serveSite } from "./site.js";

const site = await serveSite(process.env.ECHELON_SITE);
const browser = await puppeteer.launch({
  browser: "firefox",
  executablePath: process.argv[2],
  defaultViewport: { width: 1440, height: 900 },
});
try {
  const [page, faults] = [await browser.newPage(), /** @type {unknown[]} */ ([])];
  page.on("pageerror", (error) => faults.push(error));
  const press = (/** @type {string} */ name) =>
    page.locator(`::-p-xpath(//button[normalize-space()="${name}"])`).click();
  const text = (/** @type {string} */ selector) =>
    page
      .locator(selector)
      .setTimeout(120_000)
      .map((element) => element.textContent)
      .wait();
  const cost = () => text('.strip[data-state="final"] data');

  await page.goto(site.url);
  const before = await cost();
  await press("Try it");
  const native = execFileSync("target/release/echelon", ["optimize", "crates/model/scenarios/us-distribution.json"], {
    encoding: "utf8",
  });
  assert.equal(await text(".verdict h2"), native.split("\n")[0]);
  await press("Apply");
  for (let tries = 0; (await text(".keeping")) !== "Kept in this browser"; tries++)
    assert(await setTimeout(100, tries < 100));
  const after = await cost();
  await page.reload();
  assert.deepEqual([await cost(), before === after], [after, false]);
  await press("Results");
  await page.waitForSelector(".findings");
  await page.screenshot({ path: "target/firefox.png" });
  assert.deepEqual(faults, []);
  console.log(`${await browser.version()}: optimized as the command line does, applied, and kept over a reload.`);
} finally {
  await browser.close();
  site.close();
}
