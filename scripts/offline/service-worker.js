// Serves the site from a cache that holds one whole build. scripts/seal-site.js puts BUILD above this text.
/* global BUILD */

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = worker.registration;
const own = `${scope} ${BUILD.version}`;

/** Fails unless every file is this build's, as it is not while a host is halfway through an upload. */
async function install() {
  // Hosts add to a page, so it is known by what it names instead.
  const page = await fetch(scope, { cache: "no-cache" });
  if (!(await page.clone().text()).includes(BUILD.version)) throw new Error("The page is of another build.");
  const cache = await caches.open(own);
  const files = Object.entries(BUILD.files).map(
    ([file, integrity]) => new Request(file, { integrity, cache: "no-cache" }),
  );
  await cache.addAll(files);
  await cache.put(scope, page);
}

/** Any app on the same origin can delete the cache, or part of it. */
async function isWhole() {
  const kept = (await caches.has(own)) ? await (await caches.open(own)).keys() : [];
  return kept.length === Object.keys(BUILD.files).length + 1;
}

/** @type {Promise<void> | undefined} */
let refilling;

/** One attempt at a time. After one that fails, as it does offline, the next request tries again. */
function refill() {
  return (refilling ??= install()
    .catch(() => {})
    .finally(() => (refilling = undefined)));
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

/** @param {FetchEvent} event */
async function lookAfterCaches({ request, resultingClientId }) {
  if (!(await isWhole())) await refill();
  else if (request.mode === "navigate") await dropOtherBuilds(resultingClientId);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("message", (event) => event.data === "take over" && worker.skipWaiting());
worker.addEventListener("fetch", (event) => {
  if (event.request.method !== "GET" || !event.request.url.startsWith(scope)) return;
  event.respondWith(answer(event.request));
  event.waitUntil(lookAfterCaches(event));
});
