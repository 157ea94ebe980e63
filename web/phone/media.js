// Other people's formats, by way of the module of web/media/. Each use has an instance of its own, which gives its memory back when
// it is dropped, and leaves nothing broken after a trap.
import { Wasm } from "./wasm.js";

export const RATE_HZ = 16000; // the highest that a modem has
const QUIET_ZONE = 4; // modules round a QR code

/** @param {WebAssembly.Module} module @param {Blob} [file] @returns {Wasm} */
function instanceOf(module, file = new Blob()) {
  const media = new Wasm(module, {
    read_file(/** @type {number} */ offset, /** @type {number} */ at, /** @type {number} */ count) {
      const bytes = new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.slice(offset, offset + count)));
      media.view(at).set(bytes);
      return bytes.length;
    },
  });
  return media;
}

/** @typedef {{channels: number, read: () => ?Float32Array}} Reader It gives about a second at a time. */

/** @param {WebAssembly.Module} module @param {Blob} file @param {number} track @returns {?Reader} */
export function openReader(module, file, track) {
  const media = instanceOf(module, file), reader = media.c.reader_open(file.size, track, RATE_HZ);
  if (!reader) return null;
  const channels = media.c.reader_channels(reader);
  return {
    channels,
    read() {
      const count = media.c.reader_read(reader);
      return count ? new Float32Array(media.copy(media.c.reader_frames(reader), 4 * count * channels)) : null;
    },
  };
}

/** @typedef {{write: (samples: Float32Array) => void, close: () => ArrayBuffer}} Writer */

/** @param {WebAssembly.Module} module @param {number} bitRate @returns {Writer} of an M4A file */
export function openWriter(module, bitRate) {
  /** @param {number} result @returns {number} */
  function check(result) {
    if (!result) throw new Error("The sound could not be made into a file. The device may be short of memory.");
    return result;
  }
  const media = instanceOf(module), writer = check(media.c.writer_open(RATE_HZ, bitRate));
  return {
    write: (samples) => void check(media.withCopies([samples], (at) => media.c.writer_write(writer, at, samples.length))),
    close() {
      const size = check(media.c.writer_close(writer));
      return media.copy(media.c.writer_bytes(writer), size);
    },
  };
}

/** @param {WebAssembly.Module} module @param {string} text @returns {ImageData} a pixel a module */
export function qrCode(module, text) {
  const media = instanceOf(module), code = media.withCopies([text], media.c.qr_encode);
  if (!code) throw new Error("The address is too long for a QR code.");
  const side = media.c.qr_side(code) + 2 * QUIET_ZONE, image = new ImageData(side, side);
  for (let i = 0; i < side * side; i++) {
    const level = media.c.qr_is_dark(code, (i % side) - QUIET_ZONE, Math.floor(i / side) - QUIET_ZONE) ? 0 : 255;
    image.data.set([level, level, level, 255], 4 * i);
  }
  return image;
}
