// Files that another app shares with the installed page. The service worker is given them, and leaves them in a cache for the page.

const CACHE = "stillphone shared";

/** @param {File[]} files */
export async function leaveShared(files) {
  const cache = await caches.open(CACHE);
  for (const [i, file] of files.entries()) {
    await cache.put(`shared/${i}?${new URLSearchParams({ name: file.name })}`, new Response(file, { headers: { "Content-Type": file.type } }));
  }
}

/** @returns {Promise<File[]>} */
export async function takeShared() {
  if (!(await Promise.resolve().then(() => caches.has(CACHE)).catch(() => false))) return [];
  const cache = await caches.open(CACHE), files = [];
  for (const request of await cache.keys()) {
    const blob = await /** @type {Response} */ (await cache.match(request)).blob();
    files.push(new File([blob], new URL(request.url).searchParams.get("name") || "shared", { type: blob.type }));
  }
  await caches.delete(CACHE);
  return files;
}
