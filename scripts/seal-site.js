// Trunk's post-build hook. A development build is left as it is, so that a reload always shows the last edit.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { seal } from "./lib/seal.js";
import { readSections, writeSections } from "./starter/sections.js";

const folder = process.env.TRUNK_STAGING_DIR ?? "dist";
if (process.env.TRUNK_PROFILE === "release") {
  // This leaves out the names and the relocations, which are nearly half of a module.
  for (const name of readdirSync(folder).filter((name) => name.endsWith(".wasm")))
    writeFileSync(join(folder, name), writeSections(readSections(readFileSync(join(folder, name)))));
  // scripts/build finds a browser; scripts/serve does without.
  if (process.env.ECHELON_CHROMIUM) await (await import("./starter/index.js")).makeStarters(folder);
  seal(folder);
}
