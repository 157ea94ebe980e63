// The page as a unit's front panel: the back end that asks its routes.
import { start } from "./app.js";
import { png, readPicture, readSound, wav } from "./files.js";

/** @param {string} unit "a" or "b" @returns {import("./common.js").Backend & {greet: () => Promise<import("./common.js").State>}} */
function routes(unit) {
  /** @param {string} path @param {Record<string, string>} [query] @returns {string} */
  const address = (path, query = {}) => `${path}?${new URLSearchParams({ ...query, unit })}`;

  /** @param {string} route @param {Record<string, string>} [query] @param {RequestInit} [how] @returns {Promise<Response>} */
  async function request(route, query, how) {
    const response = await fetch(address(`api/${route}`, query), how).catch(() => {
      throw new Error("The unit did not answer.");
    });
    if (!response.ok) throw new Error((await response.json()).error);
    return response;
  }

  /** @param {string} route @param {Record<string, string>} [query] @param {Blob} [body] */
  const post = async (route, query, body) => (await request(route, query, { method: "POST", body })).json();

  /** What the unit cannot open, the browser may. If neither can, the unit's words say more.
   * @param {string} route @param {Blob} file @param {string} name @param {() => Promise<Blob>} convert */
  function upload(route, file, name, convert) {
    return post(route, { name }, file).catch(async (refusal) => {
      if (/no picture found/.test(refusal.message)) throw refusal;
      return post(route, { name }, await convert().catch(() => Promise.reject(refusal)));
    });
  }

  return {
    greet: () => post("page"),
    state: async () => (await request("state")).json(),
    choices: async () => (await request("choices")).json(),
    change: (changes) => post("settings", { ...changes, remember: "true" }),
    choose: (file, name) => (file ? upload("picture", file, name, () => readPicture(file, name).then(png)) : post("testcard")),
    decode: (file, name) => upload("recording", file, name, () => readSound(file, name).then((sound) => wav(sound.frames, sound.channels))),
    ask: post,
    picture: async (kind) => (await request(`${kind}.png`)).blob(),
    sound: async () => (await request("outgoing.wav")).blob(),
    async gallery(skip) {
      const page = await (await request("gallery", { skip: String(skip) })).json();
      // A finished picture takes over the name of its rough one, so the address has more than the name.
      for (const kept of page.pictures) kept.url = address(`gallery/${encodeURIComponent(kept.name)}`, { time: kept.time, complete: kept.complete });
      return page;
    },
  };
}

const a = routes("a"), b = routes("b");
start(async () => {
  if (!(await a.greet()).demo) return [a];
  await b.greet();
  return [a, b];
});
