// Trunk's post-build hook. A development build is never cached, so that a reload always shows the last edit.
import { execFileSync } from "node:child_process";
import { copyFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { seal } from "./lib/seal.js";

const folder = process.env.TRUNK_STAGING_DIR ?? "dist";
if (process.env.TRUNK_PROFILE === "release") {
  const programs = readdirSync(folder).filter((name) => name.endsWith(".wasm"));
  const reorder = ["run", "--quiet", "--release", "--locked", "--package", "echelon-wasm-order"];
  execFileSync("cargo", [...reorder, ...programs.map((name) => join(folder, name))], { stdio: "inherit" });
  seal(folder);
} else copyFileSync(new URL("offline/development.js", import.meta.url), join(folder, "service-worker.js"));
