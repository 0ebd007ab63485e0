import { expect, test } from "./support/fixtures.js";

/** Renames the scenario, which makes it the user's own, and waits until the library has it. */
async function keepAs(app, name) {
  await app.type("Scenario name", name);
  await expect(app.page).toHaveTitle(new RegExp(name));
  await app.kept();
}

test("the browser is asked once to keep its storage, at the first save", async ({ app, page }) => {
  await page.addInitScript(() => {
    navigator.storage.persist = async () => {
      sessionStorage.asked = Number(sessionStorage.asked ?? 0) + 1;
      return false;
    };
  });
  const asked = () => page.evaluate(() => Number(sessionStorage.asked ?? 0));
  await app.open("?example=single-site");
  expect(await asked()).toBe(0);
  await keepAs(app, "Corner shop");
  expect(await asked()).toBe(1);
  await keepAs(app, "Village shop");
  await app.open("?example=single-site");
  await keepAs(app, "Market stall");
  expect(await asked()).toBe(1);
});

for (const [fault, stub] of Object.entries({
  "has no storage manager": () => void Object.defineProperty(navigator, "storage", { value: undefined }),
  "cannot persist": () => void (navigator.storage.persist = undefined),
  "rejects the request": () => void (navigator.storage.persist = () => Promise.reject(new TypeError("Refused"))),
  "never answers": () => void (navigator.storage.persist = () => new Promise(() => {})),
})) {
  test(`work is kept in a browser that ${fault}`, async ({ app, page }) => {
    await page.addInitScript(stub);
    await app.open("?example=single-site");
    await keepAs(app, "Corner shop");
    await page.reload();
    await expect(page).toHaveTitle(/Corner shop/);
  });
}
