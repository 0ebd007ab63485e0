import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { SLOW, COMMAND, echelon, expect, seeded, test } from "./support/fixtures.js";

async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    [name, [...Buffer.from(bytes)]],
  );
  await page.locator(".lab").dispatchEvent("drop", { dataTransfer });
}

/** Simulated trials of the one-store example, under headings that no scenario knows. */
function trials() {
  const random = seeded(5);
  const policies = Array.from({ length: 300 }, () => Math.floor(random() * 20)).map(
    (low) => `${low},${low + Math.floor(random() * 20)}`,
  );
  const input = ["Store.reorder_point,Store.order_up_to", ...policies].join("\n");
  const args = ["simulate", "crates/model/scenarios/single-site.json", "--policies", "-", "--replications", "4"];
  const rows = execFileSync(COMMAND, args, { input, encoding: "utf8" }).split("\n").slice(1);
  return ["Min,Max,Yearly total,Units filled,Service level", "3,oops,1,1,1", ...rows].join("\n");
}

test("from a dropped table to a recommendation, the same as the command's, and round again", async ({ app, page }) => {
  const table = trials();
  await app.open();
  await app.show("Lab");
  await drop(page, "trials.csv", table);
  await expect(page.getByRole("alert")).toContainText("Exactly one column must be the cost");
  await page.getByLabel("Yearly total").selectOption("Cost");
  await page.getByLabel("Units filled").selectOption("Not used");
  await expect(page.locator(".faults")).toContainText('trials.csv, line 2, column "Max": "oops" is not a number.');
  await expect(page.getByText("Proposals will keep Min ≤ Max")).toBeVisible();
  await page.getByLabel("Target for Service level").fill("90");
  await app.button("Learn and recommend").click();

  await expect(app.verdict).toContainText("Tried: a cost of");
  await expect(app.verdict.locator(".verdict-icon")).toHaveClass(/caution/);
  const { recommended, details } = echelon(
    ["learn", "-", "--cost", "Yearly total", "--inputs", "Min,Max", "--min", "0.9"],
    table,
  );
  await expect(page.getByRole("group", { name: "Recommendation" }).locator("strong")).toHaveText([
    `${recommended.Min}`,
    `${recommended.Max}`,
  ]);
  for (const chart of ["Predicted against actual", "Learning curve", "What matters", "Adoption rates"]) {
    await expect(page.getByRole("img", { name: chart })).toBeVisible();
  }
  const next = await app.download("Next trials: CSV");
  expect(next.split("\n")[1]).toBe(
    [
      ...details.proposals[0].inputs,
      "",
      "",
      Number(details.proposals[0].predicted_cost.toFixed(2)),
      ...details.proposals[0].predicted_services.map((share) => Number(share.toFixed(5))),
    ].join(","),
  );

  const buffer = Buffer.from(next.replace(",,,", ",19000,0.93,").split("\n").slice(0, 2).join("\n"));
  await page.locator('.lab input[type="file"]').setInputFiles({ name: "results.csv", mimeType: "text/csv", buffer });
  await expect(page.getByText("301 trials of 2 inputs")).toBeVisible();
});

test("a workbook opens, and a file that is no table changes nothing", async ({ app, page }) => {
  await app.open();
  await app.show("Lab");
  await drop(page, "trials.xlsx", readFileSync("tests/support/trials.xlsx"));
  await expect(page.getByText("12 trials of 2 inputs")).toBeVisible();
  await drop(page, "letter.txt", "Dear planner,\nhello");
  await expect(page.locator(".notice")).toContainText("No row of numbers was found");
  await app.button("Learn and recommend").click();
  await expect(app.verdict).toContainText("12 rows are few for 2 inputs");
});

test("samples of the simulator, online rounds, and Apply", SLOW, async ({ app, page }) => {
  await app.open("?example=single-site");
  await app.show("Lab");
  await app.button("Sample this network").click();
  await page.getByLabel("Policies to sample").selectOption("200");
  await page.getByLabel("Online rounds").selectOption("3");
  await app.button("Learn and recommend").click();
  await expect(app.verdict).toContainText("Simulated: a cost of");
  await expect(page.getByRole("group", { name: "What to expect" })).toContainText("CurrentBest trial");
  await app.button("Apply").click();
  // The optimum costs 8.0341 a day.
  expect((await app.figure("Total cost")) / 2000).toBeLessThan(8.3);
});

test("trials that are opened anywhere go on to the Lab", async ({ app, page }) => {
  await app.open();
  await page.locator('.top-bar input[type="file"]').setInputFiles("tests/support/trials.xlsx");
  await expect(page.getByText("12 trials")).toBeVisible();
});

test(
  "a link brings back the Lab's answer, from samples or from a table, and so does a reload",
  SLOW,
  async ({ app, page }) => {
    const answer = () => page.getByRole("group", { name: "Recommendation" }).textContent();
    const followLink = async () => {
      const [expected, link] = [await answer(), await app.link()];
      await page.goto("about:blank");
      await page.goto(link);
      expect(await answer()).toBe(expected);
      await page.reload();
      expect(await answer()).toBe(expected);
    };
    await app.open("?example=single-site");
    await app.show("Lab");
    await app.button("Sample this network").click();
    await page.getByLabel("Policies to sample").selectOption("200");
    await app.button("Learn and recommend").click();
    await followLink();
    await expect(app.verdict).toContainText("Learned from 200 trials");

    await drop(page, "trials.xlsx", readFileSync("tests/support/trials.xlsx"));
    await app.button("Learn and recommend").click();
    await followLink();
    await expect(page.getByText("12 trials of 2 inputs")).toBeVisible();

    const own = Array.from({ length: 15 }, (_, row) => `${40 + 3 * row},${500 + row * row},${0.86 + row / 120}`);
    await drop(page, "own.csv", Buffer.from(["Level,Cost,Fill rate", ...own].join("\n")));
    await app.button("Learn and recommend").click();
    const expected = await answer();
    await page.reload();
    await expect(page.getByText("15 trials of 1 input")).toBeVisible();
    expect(await answer()).toBe(expected);
  },
);
