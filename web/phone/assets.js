// The worker, the worklet and the WebAssembly: files beside the page or, when it is one file, gzipped within it.

export const isOneFile = Boolean(document.getElementById("core.wasm"));
/** The one file's own source. It is taken before the page has changed, so it holds nothing of the user's. */
const source = isOneFile && new Blob(["<!doctype html>\n", document.documentElement.outerHTML]);

/** @param {string} name @returns {Promise<ArrayBuffer>} */
export async function bytesOf(name) {
  const within = document.getElementById(name);
  if (within) {
    const letters = atob(within.textContent || ""), packed = new Uint8Array(letters.length);
    for (let i = 0; i < letters.length; i++) packed[i] = letters.charCodeAt(i);
    return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  }
  const response = await fetch(name).catch(() => null);
  if (!response || !response.ok) throw new Error(`Part of this page (${name}) could not be loaded. Try again when there is a network.`);
  return response.arrayBuffer();
}

/** A page on a disk has no origin. Chromium then takes a worker only from a blob, and a worklet only from data.
 * @param {string} name @returns {Promise<string>} */
export async function addressOf(name) {
  if (!isOneFile) return name;
  const script = new TextDecoder().decode(await bytesOf(name));
  return name === "worklet.js" ? `data:text/javascript,${encodeURIComponent(script)}`
    : URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
}

/** @returns {Promise<Blob>} */
export async function oneFile() {
  return source || new Blob([await bytesOf("stillphone.html")]);
}
