// Trunk's post-build hook. A development build is left as it is, so that a reload always shows the last edit.
import { seal } from "./lib/seal.js";

const folder = process.env.TRUNK_STAGING_DIR ?? "dist";
if (process.env.TRUNK_PROFILE === "release") {
  // scripts/build finds a browser; scripts/serve does without.
  if (process.env.ECHELON_CHROMIUM) await (await import("./starter/index.js")).makeStarters(folder);
  seal(folder);
}
