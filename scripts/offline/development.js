// A development build's service worker. Only a browser that holds a release from the same address ever fetches it,
// and would otherwise show that release for good.

const successor = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

async function removeRelease() {
  const { registration, clients } = successor;
  for (const name of await caches.keys()) if (name.startsWith(`${registration.scope} `)) await caches.delete(name);
  await registration.unregister();
  // Not awaited: a navigation may itself wait for this activation to end.
  for (const tab of await clients.matchAll({ type: "window" })) tab.navigate(tab.url);
}

successor.addEventListener("install", () => successor.skipWaiting());
successor.addEventListener("activate", (event) => event.waitUntil(removeRelease()));
