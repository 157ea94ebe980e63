// The page as a unit's front panel: the back end that asks its routes.
import { start } from "./app.js";
import { png, readPicture } from "./files.js";
import { Refusal } from "./refusal.js";

const PATIENCE_MS = 4000; // A program that has been suspended leaves a request open for ever.
const MOST_SIDE = 3200, MOST_UPLOAD_MB = 64;

/** @param {string} unit "a" or "b" @returns {import("./common.js").Backend} */
function routes(unit) {
  /** @param {string} path @param {Record<string, string>} [query] @param {RequestInit} [how] @returns {Promise<Response>} */
  async function request(path, query = {}, how = {}) {
    const response = await fetch(`${path}?${new URLSearchParams({ ...query, unit })}`, how).catch(() => {
      throw new Error("The unit did not answer.");
    });
    if (!response.ok) throw new Refusal(await response.json());
    return response;
  }

  /** These never wait in the unit, so a late answer means that it has stopped.
   * @param {string} route @param {Record<string, string>} [query] */
  async function get(route, query) {
    const patience = new AbortController();
    setTimeout(() => patience.abort(), PATIENCE_MS);
    return (await request(`api/${route}`, query, { signal: patience.signal })).json();
  }

  /** @param {string} route @param {Record<string, string>} [query] @param {?BodyInit} [body] */
  const post = async (route, query, body) => (await request(`api/${route}`, query, { method: "POST", body })).json();

  /** A finished picture takes over the name of its rough one, so the address has the time too.
   * @param {import("./common.js").Kept} kept @returns {import("./common.js").Kept} */
  function withContent(kept) {
    const path = `${kept.width ? "gallery" : "files"}/${encodeURIComponent(kept.file.replace("files/", ""))}`;
    return { ...kept, content: async () => (await request(path, { time: String(kept.time_ms) })).blob() };
  }

  /** @param {string} batch its number @returns {import("./common.js").Batch} */
  const batchOf = (batch) => ({
    async add({ kind, name, content }, caption) {
      const query = { batch, kind, name, ...(caption && { caption }) };
      const made = await post("batch/item", query, content).catch(async (refusal) => {
        // What the unit cannot open, the browser may. If neither can, the unit's words say more.
        if (!content || refusal.code !== "unreadable-picture") throw refusal;
        return post("batch/item", query, await readPicture(content, name, MOST_SIDE).then(png, () => Promise.reject(refusal)));
      });
      return { ...made, picture: made.width && (await (await request("api/batch/picture.png", { batch })).blob()) };
    },
    send: () => post("batch/send", { batch }),
    sound: async () => (await request("api/batch/sound.opus", { batch }, { method: "POST" })).blob(),
  });

  return {
    state: () => get("state"),
    choices: () => get("choices"),
    change: (changes) => post("settings", { ...changes, remember: "true", later: "true" }),
    async compose(settings, items, passphrase, forSound) {
      const query = { ...settings, page: "true", items: String(items), sound: String(forSound) };
      const { batch } = await post("batch", query, passphrase);
      return batchOf(String(batch));
    },
    async decode(file, cancelled) {
      if (file.size > MOST_UPLOAD_MB * 2 ** 20) throw new Error(`${file.name}: it is too large. The limit is ${MOST_UPLOAD_MB} MB.`);
      cancelled.onabort = () => post("recording/cancel").catch(() => null);
      return post("recording", { name: file.name }, file);
    },
    ask: post,
    incoming: async () => (await request("api/incoming.png")).blob(),
    async history(count) {
      const { total, entries } = await get("history", { count: String(count) });
      return { total, entries: entries.map(withContent) };
    },
    unseal: ({ file }, passphrase) => post("unseal", { name: file }, passphrase),
    makeUpPassphrase: async () => (await get("passphrase")).passphrase,
  };
}

const a = routes("a"), b = routes("b");
start(async () => {
  const backends = (await a.state()).demo ? [a, b] : [a];
  await Promise.all(backends.map((backend) => backend.ask("page")));
  return backends;
});
