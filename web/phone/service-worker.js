// Keeps a copy of every file, so that the page works with no network. A new build takes over once the old is closed,
// so that one page never mixes the two.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const prefix = `stillphone ${worker.registration.scope} `, current = prefix + BUILD.version;

worker.addEventListener("install", (event) => event.waitUntil(
  caches.open(current).then((cache) => cache.addAll(BUILD.files.map((file) => new Request(file, { cache: "no-cache" }))))));

worker.addEventListener("activate", (event) => event.waitUntil((async () => {
  for (const other of await caches.keys()) {
    if (other.startsWith(prefix) && other !== current) await caches.delete(other);
  }
  await worker.clients.claim();
})()));

worker.addEventListener("fetch", (event) => event.respondWith(
  caches.match(event.request, { cacheName: current, ignoreSearch: true }).then((kept) => kept || fetch(event.request))));
