// Trunk's post-build hook. A development build is never cached, so that a reload always shows the last edit.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { seal } from "./lib/seal.js";

const folder = process.env.TRUNK_STAGING_DIR ?? "dist";
if (process.env.TRUNK_PROFILE === "release") seal(folder);
else copyFileSync(new URL("offline/development.js", import.meta.url), join(folder, "service-worker.js"));
