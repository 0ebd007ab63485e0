// Drives the page as a user would, for tests, benchmarks and screenshots.
import { readFile } from "node:fs/promises";

/** @type {WeakSet<import("@playwright/test").BrowserContext>} */
const visited = new WeakSet();

export class App {
  /** @param {import("@playwright/test").Page} page @param {string} url */
  constructor(page, url) {
    this.page = page;
    this.url = url;
    this.inspector = page.getByRole("complementary", { name: "Inspector" });
    this.grid = page.getByRole("grid");
    this.verdict = page.locator(".verdict:visible");
  }

  /** A browser that has not been here, and asks for nothing else, gets the paper's example. Nothing in that is random. */
  async open(query = "") {
    const isFirst = !visited.has(this.page.context()) && !/#|example=|lesson=/.test(this.url + query);
    return this.visit(isFirst ? `${query}${query ? "&" : "?"}example=us-distribution` : query);
  }

  /** Goes to the address as it is. */
  async visit(query = "") {
    visited.add(this.page.context());
    await this.page.goto(this.url + query);
    await this.settled();
    return this;
  }

  /** Waits for the key figures of the scenario as it now is. */
  async settled() {
    await this.page.locator('.strip[data-state="final"]').waitFor();
  }

  /** @param {string | RegExp} name */
  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** @param {string} name */
  site(name) {
    return this.page.locator(`.site[aria-label^=${JSON.stringify(`${name},`)}]:visible`);
  }

  /** @param {string} name */
  async show(name) {
    await this.page.getByRole("navigation").getByRole("button", { name, exact: true }).click();
  }

  /** Waits for the Orders view to catch up. */
  async planned() {
    await this.page.locator('.orders > [aria-busy="false"]').waitFor();
  }

  /** @param {string} name */
  async showTable(name) {
    await this.page.locator(".dock-tabs").getByRole("button", { name }).click();
  }

  /** @param {number} line @param {number} column */
  cell(line, column) {
    return this.page.locator(`[data-cell="${line},${column}"]`);
  }

  /** @param {string} label */
  async figure(label) {
    await this.settled();
    return Number(await this.page.locator(`.strip dt:text-is("${label}") + dd data`).getAttribute("value"));
  }

  /** Types into a field, which is in the inspector unless told. @param {string} label @param {string} text */
  async type(label, text, within = this.inspector) {
    const field = within.getByRole("textbox", { name: label, exact: true }).first();
    await field.fill(text);
    await field.press("Enter");
    return field;
  }

  /** @param {import("@playwright/test").Locator} locator */
  async middleOf(locator) {
    const box = await locator.boundingBox();
    if (!box) throw new Error(`${locator} is not on screen`);
    return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
  }

  /** @param {{x: number, y: number}} from @param {{x: number, y: number}} to */
  async drag(from, to) {
    await this.page.mouse.move(from.x, from.y);
    await this.page.mouse.down();
    await this.page.mouse.move(to.x, to.y, { steps: 6 });
    await this.page.mouse.up();
  }

  /** @param {string} title An entry of the scenario menu. */
  async choose(title) {
    await this.page.locator(".menu > button").click();
    await this.page.locator(".menu .popover").locator(".item", { hasText: title }).last().click();
  }

  /** @param {object | string} scenario */
  async load(scenario) {
    const buffer = Buffer.from(typeof scenario === "string" ? scenario : JSON.stringify(scenario));
    const before = await this.page.locator(".menu-title, .notices").allTextContents();
    await this.page
      .locator('.top-bar input[type="file"]')
      .setInputFiles({ name: "mine.json", mimeType: "application/json", buffer });
    // A file is read in the background, and ends in a new name or in a notice.
    await this.page.waitForFunction(
      (before) =>
        [...document.querySelectorAll(".menu-title, .notices")].some(
          (part, index) => part.textContent !== before[index],
        ),
      before,
    );
  }

  /** @param {string} selector What it is dropped on. @param {string} name @param {string} text */
  drop(selector, name, text) {
    return this.dropAll(selector, { [name]: text });
  }

  /** @param {string} selector @param {Record<string, string>} files Texts by name. */
  async dropAll(selector, files) {
    const dataTransfer = await this.page.evaluateHandle((files) => {
      const transfer = new DataTransfer();
      for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
      return transfer;
    }, files);
    await this.page.locator(selector).dispatchEvent("drop", { dataTransfer });
  }

  /** @param {{name: string, mimeType: string, buffer: Buffer}} sales @param {string} leadTime */
  async startFromSales(sales, leadTime) {
    await this.show("Orders");
    await this.page.locator('.start input[type="file"]').first().setInputFiles(sales);
    await this.page.getByRole("textbox", { name: "Lead time" }).fill(leadTime);
    await this.button("Show my orders").click();
    await this.verdict.waitFor();
  }

  async startOptimizing() {
    await this.page.locator(".strip").getByRole("button", { name: "Optimize" }).click();
  }

  async optimize() {
    await this.startOptimizing();
    await this.verdict.waitFor();
  }

  /** The file that a click downloads. @param {import("@playwright/test").Locator} button */
  async downloadFrom(button) {
    const [file] = await Promise.all([this.page.waitForEvent("download"), button.click()]);
    return {
      name: file.suggestedFilename(),
      mimeType: "application/octet-stream",
      buffer: await readFile(await file.path()),
    };
  }

  /** @param {string} name */
  async download(name) {
    return (await this.downloadFrom(this.button(name))).buffer.toString();
  }

  /** @param {string | RegExp} name An entry of the Export menu. */
  async export(name) {
    await this.button("Export").click();
    return this.downloadFrom(this.page.locator(".popover").getByRole("button", { name }));
  }

  async link() {
    await this.button("Share").click();
    const link = await this.page.getByRole("textbox", { name: "Link" }).inputValue();
    await this.page.keyboard.press("Escape");
    return link;
  }

  /** Waits for the What if view to catch up. */
  async answered() {
    await this.page.locator(".found:not(.stale)").waitFor();
  }

  async kept() {
    await this.page.locator('.keeping:text-is("Kept in this browser")').waitFor({ state: "attached" });
  }

  async scenario() {
    return JSON.parse(await this.download("Save"));
  }
}
