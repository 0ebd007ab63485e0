import { gzipSync } from "node:zlib";
import { firstView, kilobytes } from "../scripts/lib/first-view.js";
import { expect, test } from "./support/fixtures.js";

test("the first figures need one program, and at most 1.8 MB", async ({ app, page }) => {
  const { files } = await firstView(page, app.url);
  expect(files.filter((file) => file.endsWith(".wasm")).map((file) => file.match(/(\w+)(-\w+)?_bg/)[1])).toEqual([
    "app",
  ]);
  expect(kilobytes(files, gzipSync)).toBeLessThanOrEqual(1800);
});
