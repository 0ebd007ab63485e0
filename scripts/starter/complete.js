// Runs in the page and in each worker, where it is appended to wasm-bindgen's glue.

/** Storage may be blocked, or never answer. @param {string} url */
function hasBeenHere(url) {
  const look = async () =>
    (await globalThis.caches?.match(url)) ||
    (globalThis.document && (await indexedDB.databases()).some(({ name }) => name === "echelon"));
  return Promise.race([look().catch(() => false), new Promise((resolve) => setTimeout(resolve, 300))]);
}

/**
 * Has the rest of the program loaded soon after the first view, or at once if the starter calls for it sooner.
 * @param {WebAssembly.Instance} starter @param {WebAssembly.Imports} imports @param {string} url
 */
export async function complete(starter, imports, url) {
  const onward = /** @type {WebAssembly.Table} */ (starter.exports.onward);
  const link = (/** @type {WebAssembly.Module} */ rest) =>
    onward.get(1) ?? new WebAssembly.Instance(rest, { ...imports, starter: starter.exports });
  const wait = () => {
    // Only in this way can a page wait for bytes in the middle of a call.
    const request = new XMLHttpRequest();
    request.open("GET", url, false);
    request.overrideMimeType("text/plain; charset=x-user-defined");
    request.send();
    const [text, bytes] = [request.responseText, new Uint8Array(request.responseText.length)];
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    link(new WebAssembly.Module(bytes));
  };
  const loadNow = () => {
    try {
      wait();
    } catch (error) {
      // The call cannot go on. Nothing is lost, since no edit can have been made yet.
      const text = "Echelon could not finish loading. Check your connection, then reload the page.";
      if (globalThis.document) document.body.innerHTML = `<p class="splash" role="alert">${text}</p>`;
      throw error;
    }
  };
  // A table takes only functions of wasm, and this module exports the one that it imports.
  const wrapper = Uint8Array.from(atob("AGFzbQEAAAABBAFgAAACBwEBYQFhAAAHBQEBYQAA"), (letter) => letter.charCodeAt(0));
  onward.set(0, new WebAssembly.Instance(new WebAssembly.Module(wrapper), { a: { a: loadNow } }).exports.a);

  /** @type {Promise<unknown> | undefined} */
  let loading;
  // If this fails, the first call that needs the rest tries again.
  const load = () =>
    (loading ??= fetch(url)
      .then((response) => response.arrayBuffer())
      .then(WebAssembly.compile)
      .then(link)
      .catch(() => {}));
  // An address or earlier work may open any view, and what is kept for offline use costs nothing to load.
  if (location.hash || location.search || (await hasBeenHere(url))) return load();
  ["pointerdown", "keydown"].forEach((kind) => addEventListener(kind, load, { once: true, capture: true }));
  // Not sooner, or it would share a slow line with what the figures still need.
  const watch = setInterval(() => {
    if (globalThis.document && !document.querySelector('.strip:is([data-state="final"], [data-state="blocked"])'))
      return;
    clearInterval(watch);
    load();
  }, 500);
}
