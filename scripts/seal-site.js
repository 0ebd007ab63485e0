// Trunk's post-build hook. A development build is never cached, so that a reload always shows the last edit.
import { execFileSync } from "node:child_process";
import { transformSync } from "esbuild";
import { copyFileSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { seal } from "./lib/seal.js";

/** The page's own script and styles, which are part of the first download. @param {string} folder */
function minify(folder) {
  const rewrite = (/** @type {string} */ name, /** @type {(text: string) => string} */ change) =>
    writeFileSync(join(folder, name), change(readFileSync(join(folder, name), "utf8")));
  for (const name of readdirSync(folder).filter((name) => /^app-.*\.js$/.test(name)))
    rewrite(name, (text) => transformSync(text, { minify: true, format: "esm" }).code);
  rewrite("index.html", (page) =>
    page.replace(
      /(?<=<style[^>]*>).*?(?=<\/style>)/gs,
      (css) => transformSync(css, { minify: true, loader: "css" }).code,
    ),
  );
}

const folder = process.env.TRUNK_STAGING_DIR ?? "dist";
if (process.env.TRUNK_PROFILE === "release") {
  const programs = readdirSync(folder).filter((name) => name.endsWith(".wasm"));
  const reorder = ["run", "--quiet", "--release", "--locked", "--package", "echelon-wasm-order"];
  execFileSync("cargo", [...reorder, ...programs.map((name) => join(folder, name))], { stdio: "inherit" });
  minify(folder);
  seal(folder);
} else copyFileSync(new URL("offline/development.js", import.meta.url), join(folder, "service-worker.js"));
