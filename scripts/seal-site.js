// Trunk's post-build hook. A development build is left as it is, so that a reload always shows the last edit.
import { seal } from "./lib/seal.js";

if (process.env.TRUNK_PROFILE === "release") seal(process.env.TRUNK_STAGING_DIR ?? "dist");
