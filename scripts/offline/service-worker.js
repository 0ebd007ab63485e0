// Serves the site from a cache that holds one whole build. scripts/seal-site.js puts BUILD above this text.
/* global BUILD */

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = worker.registration;
const own = `${scope} ${BUILD.version}`;

/** Fails unless every file is this build's, as it is not while a host is halfway through an upload. */
async function install() {
  const cache = await caches.open(own);
  const files = Object.entries(BUILD.files).map(
    ([file, integrity]) => new Request(file, { integrity, cache: "no-cache" }),
  );
  await cache.addAll(files);
  // Hosts add to a page, so it is known by what it names instead.
  const page = await fetch(scope, { cache: "no-cache" });
  if (!(await page.clone().text()).includes(BUILD.version)) throw new Error("The page is of another build.");
  await cache.put(scope, page);
}

/**
 * An older build stays for as long as another tab might still be running it.
 * @param {string} opening The id of the page that is being opened.
 */
async function dropOtherBuilds(opening) {
  // Until that page exists, a reload cannot be told from a second tab.
  await worker.clients.get(opening);
  const tabs = await worker.clients.matchAll({ includeUncontrolled: true });
  if (tabs.some(({ id }) => id !== opening) || worker.registration.installing || worker.registration.waiting) return;
  for (const name of await caches.keys()) if (name.startsWith(`${scope} `) && name !== own) await caches.delete(name);
}

/** @param {Request} request */
async function answer(request) {
  const file = request.url.split(/[?#]/)[0].replace(/\/index\.html$/, "/");
  const found =
    (await caches.match(file, { cacheName: own, ignoreVary: true })) ??
    (await caches.match(file, { ignoreVary: true }));
  if (!found) return fetch(request);
  if (request.destination !== "worker" && !found.redirected) return found;
  // A worker takes its policy from its own response, not from the page.
  const headers = new Headers(found.headers);
  headers.set("content-security-policy", BUILD.policy);
  return new Response(found.body, { headers });
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("message", (event) => event.data === "take over" && worker.skipWaiting());
worker.addEventListener("fetch", (event) => {
  if (event.request.method !== "GET" || !event.request.url.startsWith(scope)) return;
  event.respondWith(answer(event.request));
  if (event.request.mode === "navigate") event.waitUntil(dropOtherBuilds(event.resultingClientId));
});
