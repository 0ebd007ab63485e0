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
  /**
   * Puppeteer's own ways to wait use eval, which the page's content security policy forbids.
   * @param {string} selector @param {string} [wanted] Its text.
   */
  const find = async (selector, wanted) => {
    const look = (/** @type {string} */ selector, /** @type {string | undefined} */ wanted) =>
      [...document.querySelectorAll(selector)]
        .filter((element) => element.checkVisibility())
        .map((element) => ({ element, text: element.textContent?.trim() }))
        .filter(({ element, text }) => !wanted || text === wanted || element.ariaLabel === wanted)
        .slice(0, 1)
        .map(({ element, text }) => {
          element.scrollIntoView({ block: "nearest" });
          return { text, box: element.getBoundingClientRect().toJSON() };
        })[0];
    for (let tries = 0; tries < 600; tries++) {
      const found = await setTimeout(100).then(() => page.evaluate(look, selector, wanted));
      if (found) return found;
    }
    throw new Error(`${wanted ?? selector} never showed.`);
  };
  const press = (/** @type {string} */ name) =>
    find("button", name).then(({ box }) => page.mouse.click(box.x + box.width / 2, box.y + box.height / 2));
  const text = async (/** @type {string} */ selector) => (await find(selector)).text;
  const cost = () => text('.strip[data-state="final"] data');

  await page.goto(site.url);
  const before = await cost();
  await press("Design a network Start by optimizing this one.");
  const native = execFileSync("target/release/echelon", ["optimize", "crates/model/scenarios/espresso.json"], {
    encoding: "utf8",
  });
  assert.equal(await text(".verdict h2"), native.split("\n")[0]);
  await press("Apply");
  await find(".keeping", "Kept in this browser");
  const after = await cost();
  await page.reload();
  assert.deepEqual([await cost(), before === after], [after, false]);
  await press("Results");
  await find(".findings");
  await page.screenshot({ path: "target/firefox.png" });

  // A buyer's week: plan, send, come back, and update.
  const orders = () => text('.orders > [aria-busy="false"] .order-list h2');
  await page.goto(`${site.url}?example=serial`);
  await press("Orders");
  await press("Try a sample");
  const files = ["sales", "items", "open-orders", "receipts", "suppliers", "calendar"];
  const args = ["reorder", ...files.map((name) => `assets/generated/sample-${name}.csv`), "--currency", "EUR"];
  const planned = execFileSync("target/release/echelon", args, { encoding: "utf8" });
  assert.equal(await orders(), planned.split("\n")[0]);
  await press("Mark all as sent");
  await find(".sent");
  const sent = await orders();
  await find(".keeping", "Kept in this browser");
  await page.reload();
  assert.equal(await orders(), sent);
  await press("Update");
  await press("Use the sample's next week");
  await press("All arrived in full");
  await find("button.primary:enabled", "Update my orders");
  await press("Update my orders");
  await find(".since");
  assert.match((await orders()) ?? "", /^Order \d+ items/);
  assert.deepEqual(faults, []);
  console.log(
    `${await browser.version()}: optimized as the command line does, applied, kept over a reload, and planned, sent and updated a week of orders.`,
  );
} finally {
  await browser.close();
  site.close();
}
