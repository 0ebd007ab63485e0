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

// Without the `app` fixture, since the app's own module fails to compile here, as it would in such a browser.
test("a browser without SIMD is told which ones will do", async ({ page, site }) => {
  await page.addInitScript(() => {
    WebAssembly.validate = () => false;
    WebAssembly.instantiate = WebAssembly.instantiateStreaming = () =>
      Promise.reject(new WebAssembly.CompileError("SIMD is not supported"));
  });
  await page.goto(site.url);
  await expect(page.getByRole("alert")).toContainText("Chrome or Edge 97, Firefox 102, Safari 16.4");
  await expect(page.getByText("Loading Echelon")).toHaveCount(0);
});

test("a browser with SIMD is not turned away while the app loads", async ({ page, site }) => {
  await page.addInitScript(() => {
    WebAssembly.instantiate = WebAssembly.instantiateStreaming = () => new Promise(() => {});
  });
  await page.goto(site.url);
  await expect(page.getByText("Loading Echelon")).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);
});
