// The state of a telephone, in plain words. Each status is the words and their tone.

/** @typedef {import("./common.js").State} State @typedef {import("./common.js").Figures} Figures */

const QUIET_DB = -55;
/** @type {Record<string, string>} */
const PURPOSES = {
  auto: "finds the best with the far end", any: "any call, room or radio",
  classic: "the sound of 1991", cable: "cable or clean digital line", phone: "telephone line",
  noisy: "noisy line, FM radio", room: "loudspeaker to microphone", weak: "very weak signal", mobile: "narrow band, speech codec",
};
/** @type {Record<string, [string, string]>} */
const OUTCOMES = { sent: ["Sent", ""], delivered: ["Delivered", "good"], cancelled: ["Cancelled", ""], failed: ["Failed", "bad"] };

/** @param {string} mode @returns {string} */
export function modeName(mode) {
  return `${mode}: ${PURPOSES[mode] || "SSTV"}`;
}

/** @param {number} seconds @returns {string} */
function duration(seconds) {
  return seconds < 100 ? `${seconds.toFixed(seconds < 10 ? 1 : 0)}\u00a0s` : `${(seconds / 60).toFixed(1)}\u00a0min`;
}

/** @param {Figures} picture @returns {string} */
export function figures(picture) {
  const verdict = !picture.complete ? "incomplete" : picture.lossy ? "compressed, as sent" : picture.verified ? "exact" : "whole";
  const parts = [`${picture.width}×${picture.height}`];
  if (picture.mode) parts.push(verdict, picture.mode);
  if (picture.callsign) parts.push(`from ${picture.callsign}`);
  if (picture.reversed) parts.push("wrong sideband");
  else if (picture.shift_hz && Math.abs(picture.shift_hz) > 100) parts.push(`${Math.round(picture.shift_hz)}\u00a0Hz off tune`);
  if (picture.seconds !== null) parts.push(duration(picture.seconds));
  if (picture.snr_db !== null) parts.push(`SNR\u00a0${Math.round(picture.snr_db)}\u00a0dB`);
  return parts.join(" · ");
}

/** @param {State} state @param {number} peakDb of the last few seconds @returns {[string, string]} */
export function receivingStatus({ incoming, line }, peakDb) {
  const loud = line.clipping ? " Too loud: turn the sound down." : "";
  if (incoming && !incoming.final) {
    const left = incoming.more_seconds ? `about ${Math.ceil(incoming.more_seconds)}\u00a0s more` : `${Math.floor(100 * incoming.progress)}\u00a0%`;
    return [`Receiving, ${left} (${incoming.mode}).${loud}`, loud && "bad"];
  }
  if (loud) return [loud.trim(), "bad"];
  if (incoming) return incoming.complete ? [`Got it: ${figures(incoming)}`, "good"] : [`Only part of it came: ${figures(incoming)}`, "bad"];
  if (line.listening === false) return ["Press Listen, and hold this near the sound.", ""];
  if (line.listening && peakDb < QUIET_DB) return ["Listening. It is too quiet so far: turn the sound up, or move closer.", ""];
  return [line.connected ? "Listening." : "", ""];
}

/** @type {unknown[]} These modes go on for longer than most paths need. */
const ENDLESS = ["voice", "any"];

/** @param {State} state @returns {[string, string]} */
export function sendingStatus({ sending, outgoing, settings, line }) {
  const remark = sending.remark ? `: ${sending.remark}.` : ".";
  if (sending.state === "sending") {
    const advice = ENDLESS.includes(sending.mode) && !sending.remark && (settings.mode === sending.mode || line.listening === false);
    return [`Sending, ${Math.round(100 * sending.progress)}\u00a0% (${sending.mode})${advice ? ". Cancel once the far end has it." : remark}`, ""];
  }
  if (outgoing.sent && OUTCOMES[sending.state]) return [OUTCOMES[sending.state][0] + remark, OUTCOMES[sending.state][1]];
  const form = `${outgoing.width}×${outgoing.height} in ${outgoing.channels === 3 ? "colour" : "grey"}`;
  const open = settings.mode === "auto" ? "from " : ENDLESS.includes(settings.mode) && !settings.seconds ? "up to " : "";
  return [`Ready: ${form}${outgoing.seconds === null ? "" : `, ${settings.mode}, ${open}${duration(outgoing.seconds)}`}.`, ""];
}

/** @param {import("./common.js").Line} line @returns {string} */
export function lineStatus(line) {
  if (line.call) return line.call.state === "idle" ? line.call.outcome || "no call" : `${line.call.state}: ${line.call.peer}`;
  return !line.connected ? "no line" : `listening on ${line.input}${line.input === line.output ? "" : `, sending on ${line.output}`}`;
}

/** A refusal without its advice for the command line.
 * @param {string} message @returns {string} */
export function plainly(message) {
  return message.replace(/; (to send it|to get a picture from it|convert it with|if it is headerless|`stillphone).*/, "")
    .replace(/ \(--[a-z-]+\)/g, "").replace(/--photo/g, "Photo").replace(/^[a-z]+ /, (word) => word[0].toUpperCase() + word.slice(1));
}
