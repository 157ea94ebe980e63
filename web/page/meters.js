// The input level, the waterfall and the constellation.
import { find, say } from "./common.js";

const FALL_DB_A_SECOND = 20;

/** @param {HTMLElement} root @param {string} selector @returns {CanvasRenderingContext2D} */
function surface(root, selector) {
  return /** @type {CanvasRenderingContext2D} */ (find(root, selector, HTMLCanvasElement).getContext("2d"));
}

export class Meters {
  /** @param {HTMLElement} root */
  constructor(root) {
    this.meter = find(root, "meter", HTMLMeterElement);
    this.words = find(root, ".level span", HTMLElement);
    this.waterfall = surface(root, ".waterfall");
    this.constellation = surface(root, ".constellation");
    this.count = 0;
    this.loudest = -60;
    this.peakDb = 0; // of the last few seconds
    this.drawnAt = performance.now();
  }

  /** @param {import("./common.js").Line} line */
  draw(line) {
    this.meter.value = line.level_db;
    const fallen = this.peakDb - FALL_DB_A_SECOND * (performance.now() - this.drawnAt) / 1000;
    this.peakDb = line.listening === false ? 0 : Math.max(line.level_db, fallen);
    this.drawnAt = performance.now();
    if (!this.meter.offsetParent) return;
    const level = line.level_db < -90 ? "silent" : `${Math.round(line.level_db)} dB`;
    const warning = line.clipping ? "Clipping: turn it down" : line.overrun ? "Sound was lost" : "";
    say(this.words, warning || level, warning && "bad");
    if (line.connected && line.listening !== false) this.drawSpectrum(line.spectrum_db);
    this.drawPoints(line);
  }

  /** The colours span the 50 dB under the loudest of late.
   * @param {number[]} spectrum */
  drawSpectrum(spectrum) {
    this.loudest = Math.max(...spectrum, this.loudest - 0.05, -20);
    const row = this.waterfall.createImageData(spectrum.length, 1);
    spectrum.forEach((db, x) => {
      const heat = Math.max(0, 1 + (db - this.loudest) / 50);
      row.data.set([16 + 260 * heat ** 2, 19 + 200 * heat ** 3 + 40 * heat, 20 + 220 * heat * (1 - heat) + 130 * heat ** 6, 255],
        4 * x);
    });
    this.waterfall.drawImage(this.waterfall.canvas, 0, 1);
    this.waterfall.putImageData(row, 0, 0);
  }

  /** Points glow for a moment and fade, as on a tube.
   * @param {import("./common.js").Line} line */
  drawPoints(line) {
    const pen = this.constellation, side = pen.canvas.width, points = line.constellation;
    const fresh = this.count !== line.constellation_count;
    this.count = line.constellation_count;
    pen.fillStyle = fresh ? "#10131470" : "#10131418";
    pen.fillRect(0, 0, side, side);
    pen.fillStyle = "#2e3638";
    pen.fillRect(side / 2, 0, 1, side);
    pen.fillRect(0, side / 2, side, 1);
    pen.fillStyle = "#8ff0b4";
    for (let i = 0; fresh && i < points.length; i += 2) {
      pen.fillRect(side * (0.5 + points[i] / 3.4) - 1.5, side * (0.5 - points[i + 1] / 3.4) - 1.5, 3, 3);
    }
  }
}
