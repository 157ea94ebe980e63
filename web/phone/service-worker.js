// Keeps a copy of every file, so that the page works with no network. A new build takes over once the old is closed,
// so that one page never mixes the two.
import { leaveShared } from "./shared.js";

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const prefix = `stillphone ${worker.registration.scope} `, current = prefix + BUILD.version;

/** A host may redirect index.html, and a browser refuses to open a page from a response that was redirected. So each is made anew.
 * @param {Cache} cache @param {string} file */
async function keep(cache, file) {
  const response = await fetch(file, { cache: "no-cache" });
  if (!response.ok) throw new Error(`${file}: ${response.status}`);
  await cache.put(file, new Response(await response.blob(), { headers: { "Content-Type": response.headers.get("Content-Type") || "" } }));
}

/** @param {Request} request @returns {Promise<Response>} */
async function answer(request) {
  if (request.method !== "POST") return (await caches.match(request, { cacheName: current, ignoreSearch: true })) || fetch(request);
  await leaveShared(/** @type {File[]} */ ((await request.formData()).getAll("files")));
  return Response.redirect(worker.registration.scope, 303);
}

worker.addEventListener("install", (event) => event.waitUntil(
  caches.open(current).then((cache) => Promise.all(BUILD.files.map((file) => keep(cache, file))))));

worker.addEventListener("activate", (event) => event.waitUntil((async () => {
  for (const other of await caches.keys()) {
    if (other.startsWith(prefix) && other !== current) await caches.delete(other);
  }
  await worker.clients.claim();
})()));

worker.addEventListener("fetch", (event) => event.respondWith(answer(event.request)));
