// Which of the stored items are copies of one entry, and which of those is the best.

/** @typedef {import("./common.js").Kept} Kept @typedef {import("./common.js").Figures} Figures */

/** A photograph's sizes belong together even if the receiver has been restarted between them.
 * @param {Figures} item @returns {Figures["entry"]} */
export function keyOf({ size_bytes: bytes, identity, entry }) {
  return bytes ? `photograph ${identity}` : entry;
}

/** @param {Figures} size of a photograph @returns {number} its bytes, or less than 1 if it is rough */
export function worthOf({ complete, size_bytes: bytes, progress }) {
  return Number(complete ? bytes : progress);
}

/** Releases before 1.3.0 stored no entry. Each of their items stands alone, but for the rough and the sealed
 * copies of one that is there whole.
 * @param {Kept} kept @param {Kept[]} all @returns {Kept} */
function withEntry(kept, all) {
  if (kept.entry) return kept;
  const isWhole = (/** @type {Kept} */ copy) => copy.complete && copy.kind !== "sealed";
  const whole = all.find((other) => kept.identity && other.identity === kept.identity && isWhole(other));
  if (isWhole(kept) || !whole) return { ...kept, entry: kept.file };
  return { ...kept, entry: whole.entry || whole.file, redundant: true };
}

/** @param {Kept[]} all newest first @returns {Map<Kept["entry"], Kept[]>} the copies of each entry */
export function byEntry(all) {
  const entries = new Map();
  for (const copy of all.map((kept) => withEntry(kept, all))) {
    entries.set(keyOf(copy), [...(entries.get(keyOf(copy)) || []), copy]);
  }
  return entries;
}

/** @param {Kept[]} sizes @returns {Kept[]} the best first */
const ranked = (sizes) => [...sizes].sort((a, b) => worthOf(b) - worthOf(a));

/** @param {Kept[]} copies newest first @returns {Kept} */
export function shownCopy(copies) {
  if (copies[0].size_bytes) return ranked(copies).find(({ kind }) => kind !== "sealed") || ranked(copies)[0];
  return copies.find(({ redundant }) => !redundant) || copies.find(({ complete }) => complete) || copies[0];
}

/** @param {Kept[]} copies newest first @returns {?Kept} the sealed one, if opening it would show more */
export function copyToOpen(copies) {
  const shown = shownCopy(copies);
  if (shown.kind === "sealed") return shown;
  return (shown.size_bytes && ranked(copies).find((copy) => worthOf(copy) > worthOf(shown))) || null;
}
