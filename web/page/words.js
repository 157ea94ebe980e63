// What the page says, in plain words. Each status is the words and their tone.

/** @typedef {import("./common.js").Figures} Figures @typedef {[string, string]} Status */

const QUIET_DB = -55, SILENT_DB = -110;
const FEW_BAD_PIXELS = 0.05; // the share of them up to which a picture is called whole

/** @param {number} seconds @returns {string} */
export function duration(seconds) {
  return seconds < 100 ? `${Math.round(seconds)}\u00a0s` : `${(seconds / 60).toFixed(1)}\u00a0min`;
}

/** @param {number[]} numbers @returns {string} such as "2, 3 and 5" */
export function listOf(numbers) {
  return numbers.join(", ").replace(/, (\d+)$/, " and $1");
}

/** The line under every entry.
 * @param {Figures & {time_ms?: number}} item @returns {string} */
export function about({ time_ms: time, number, of = 1, private: isPrivate, live, callsign }) {
  const isToday = !time || new Date(time).toDateString() === new Date().toDateString();
  const when = time ? new Date(time).toLocaleString([], { ...(!isToday && { day: "numeric", month: "short" }), hour: "numeric", minute: "2-digit" }) : "Now";
  return [when, of > 1 && `${number} of ${of}`, isPrivate && "private", live && "live", callsign && `from ${callsign}`].filter(Boolean).join(" · ");
}

/** What is behind an entry's Details.
 * @param {Figures} item @returns {string} */
export function figures({ name, width, height, complete, verified, lossy, mode, reversed, shift_hz: shift, seconds, snr_db: snr }) {
  const compressed = `${complete ? "arrived as sent, but " : ""}compressed: small print may be wrong`;
  const verdict = complete === false ? "incomplete" : lossy ? compressed : verified ? "exact" : complete && "whole";
  const tuning = reversed ? "wrong sideband" : shift && Math.abs(shift) > 100 && `${Math.round(shift)}\u00a0Hz off tune`;
  return [name, width && `${width}×${height}`, mode && verdict, mode, tuning, seconds && duration(seconds),
    typeof snr === "number" && `SNR\u00a0${Math.round(snr)}\u00a0dB`].filter(Boolean).join(" · ");
}

/** @param {Figures} item @returns {number} of pixels, if they are few; else 0 */
function fewBadPixels({ width, height, more_seconds: more, lost_pixels: lost = 0, damaged_pixels: damaged = 0 }) {
  return !more && lost + damaged <= FEW_BAD_PIXELS * Number(width) * Number(height) ? lost + damaged : 0;
}

/** @param {Figures} item @returns {number} how much longer its sound should have gone on; 0 if that would not have helped */
export function lackingSeconds(item) {
  const { complete, more_seconds: more, progress, seconds } = item;
  if (complete || fewBadPixels(item)) return 0;
  return more || (progress && seconds ? seconds * (1 - progress) / progress : 0);
}

/** @param {import("./common.js").Incoming} item @returns {Status} */
export function arrivingStatus({ stopped, more_seconds: more, progress }) {
  if (stopped) return ["The sound stopped: keep listening and play it again.", "bad"];
  return [more ? `Receiving: about ${duration(Math.ceil(more))} more.` : `Receiving: ${Math.floor(100 * progress)}\u00a0%.`, ""];
}

/** Of a photograph that is there, and whose largest size is not.
 * @param {{final: boolean, stopped: boolean, sharper_seconds?: ?number}} sound @returns {Status} */
export function sharpeningStatus({ final, stopped, sharper_seconds: seconds }) {
  if (final || stopped) return ["Got it. The sound is over. More of it may bring a sharper picture.", "good"];
  if (seconds) return [`Got it. Sharper in about ${duration(Math.ceil(seconds))}.`, "good"];
  return ["Got it. It may get sharper if you keep listening.", "good"];
}

/** @param {Figures & {unkept?: boolean}} item @returns {Status} */
export function receivedStatus(item) {
  const bad = fewBadPixels(item), lines = bad / Number(item.width);
  if (item.unkept) return ["This browser could not keep it. Save it before you close the page.", "bad"];
  if (item.poor) return ["This is a poor picture: noise or echoes have spoilt it. Move closer, and have it sent again.", "bad"];
  if (item.live) return ["", ""]; // The next one is on its way.
  if (item.complete) return [item.kind === "sealed" ? "This is private. Unlock it with the passphrase that you agreed on." : "", ""];
  if (bad) return [`Whole, but for ${Number.isInteger(lines) ? `${lines} bad line` : `${bad} bad pixel`}${lines === 1 || bad === 1 ? "" : "s"}.`, ""];
  if (!item.more_seconds) return ["Only part of it came. Have it sent again.", "bad"];
  const what = item.width ? "This is only a rough picture." : "Part of something has come.";
  return [`${what} It needs about ${duration(Math.ceil(item.more_seconds))} more: have it played again.`, "bad"];
}

/** @param {NonNullable<import("./common.js").Outcome["forecast"]>} forecast @returns {string} */
function forecastWords(forecast) {
  if (forecast.first) return sharpeningWords(forecast);
  const { gone, good, mobile, poor, usual_path: path } = forecast;
  /** @param {number} needed */
  const wait = (needed) => duration(Math.ceil(needed - gone));
  if (gone < good) return `Playing. A good call has it in ${wait(good)}, and a ${path} in ${wait(mobile)}.`;
  const who = gone < mobile ? `A good call has it by now, and a ${path} in ${wait(mobile)}.`
    : gone < poor ? `A ${path} has it by now; a poor line takes longer.` : "Even a poor line has it by now.";
  return `${who} Press Done when your friend has it.`;
}

/** @param {NonNullable<import("./common.js").Outcome["forecast"]>} forecast @returns {string} */
function sharpeningWords({ gone, first, mobile, poor, usual_path: path }) {
  const wait = (/** @type {number} */ needed) => duration(Math.ceil(needed - gone));
  const sharper = "It gets sharper the longer it plays";
  if (gone < Number(first)) return `Playing. A ${path} has a first picture in ${wait(Number(first))}. ${sharper}.`;
  const ending = `${sharper}: press Done when your friend has enough.`;
  if (gone < mobile) return `A ${path} has a first picture by now, and a good one in ${wait(mobile)}. ${ending}`;
  return `${gone < poor ? `A ${path}` : "Even a poor line"} has a good picture by now. ${ending}`;
}

/** @param {import("./common.js").Outcome} outcome @returns {Status} */
export function sendingStatus({ state, remark, progress = 0, seconds = 0, forecast, sharpening }) {
  if (sharpening) return ["Delivered. A sharper one is on its way.", "good"];
  switch (state) {
    case "preparing": return ["Getting it ready…", ""];
    case "waiting": return ["Waiting for its turn.", ""];
    case "sending": return [forecast ? forecastWords(forecast) : `Sending: ${Math.round(100 * progress)}\u00a0%${remark ? `, ${remark}` : ""}.`, ""];
    case "sent": return [`Done: played for ${duration(seconds)}. That is not confirmed, so ask whether it came.`, ""];
    case "delivered": return [`Delivered in ${duration(seconds)}.`, "good"];
    case "sharpened": return ["Delivered, and made sharper.", "good"];
    case "no sharper": return ["Delivered, but no sharper one was confirmed.", ""];
    case "cancelled": return [`Stopped after ${duration(seconds)}. It may not have arrived.`, ""];
    case "dropped": return ["Not sent, since the one before it was stopped.", ""];
    case "failed": return [`Not delivered: ${remark}.`, "bad"];
    case "saved": return [`Saved as the sound ${remark}. Attach that in your messenger.`, ""];
    default: return ["This page lost sight of it while it was being sent. Ask whether it came.", ""];
  }
}

/** @param {import("./common.js").State} state @param {number} peakDb of the last few seconds @returns {Status} */
export function lineStatus({ line, incoming, seems_rebuilt: seemsRebuilt }, peakDb) {
  if (line.clipping) return ["Too loud: turn the sound down.", "bad"];
  if (seemsRebuilt && line.listening !== false) {
    return ["A sound is coming, but seems to have been rebuilt, as by a digital radio. Ask the sender to choose the mode vocoder under Settings.", "bad"];
  }
  if (line.call && line.call.state === "idle") return [`${plainly(line.call.outcome || "no call")}.`, ""];
  if (line.call) return [`${line.call.state === "calling" ? "Calling" : "Connected to"} ${line.call.peer}.`, ""];
  if (line.listening === undefined) {
    return [line.connected ? `Listening on ${line.input}${line.input === line.output ? "" : `, sending on ${line.output}`}.` : "No line.", ""];
  }
  if (!line.listening) return ["", ""];
  if (line.muted || peakDb < SILENT_DB) return ["The microphone is muted. A phone that is in a call keeps it to itself: listen with another device.", "bad"];
  if (incoming && !incoming.final) return ["Listening.", ""];
  return [peakDb < QUIET_DB ? "Listening. It is too quiet so far: turn the sound up, or move closer." : "Listening. Have the sound played now.", ""];
}

/** The core's words as a sentence. A file's name at the start keeps its case.
 * @param {string} message @returns {string} */
export function plainly(message) {
  return message.replace(/^[a-z]+ /, (word) => word[0].toUpperCase() + word.slice(1));
}
