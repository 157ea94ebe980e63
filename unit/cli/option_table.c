#include "unit/cli/option_table.h"

#include "codec/television.h"
#include "host/port/port.h"

#define AT(field) offsetof(options, field)

/* clang-format off */
/* A row with no name is the heading of those that follow. The last heading is that of `line` too. */
static const option_row general[] = {
    {.help = "What to send"},
    {"text", "WORDS", TAKES_TEXT, AT(text), 0, 0, "send these words; - reads them from standard input"},
    {"file", NULL, TAKES_NOTHING, AT(as_file), 0, 0, "send each named file as it is, byte for byte, up to 1 MB"},
    {"document", NULL, TAKES_SETTING, 0, 0, 0, "the picture is a page: straighten it, and keep its print sharp in black and white"},
    {"every", "SECONDS", TAKES_SETTING, 0, 0, 0, "send the newest picture of a webcam, a film or a file that changes, again and again"},
    {.help = "In private"},
    {"private", NULL, TAKES_NOTHING, AT(is_private), 0, 0, "ask for a passphrase, which seals what is sent and opens what arrives"},
    {"passphrase-file", "FILE", TAKES_TEXT, AT(passphrase_file), 0, 0, "as --private, with the passphrase that is in this file"},
    {.help = "The picture"},
    {"keep-place", NULL, TAKES_SETTING, 0, 0, 0, "send the time and the position at which the photograph was taken"},
    {"crop", "WxH+X+Y", TAKES_CROP, AT(crop), 0, 0, "only this part of the picture, from its top left: 800x600+1200+900 in pixels, or 20%x20%+30%+30%"},
    {"photo", NULL, TAKES_SETTING, 0, 0, 0, "send it in colour and in its own shape, as good as fits in 6000 bytes"},
    {"sharpen", NULL, TAKES_SETTING, 0, 0, 0, "send a photo in growing sizes: a small one comes at once, and sharper ones for as long as one listens"},
    {"bytes", "N", TAKES_SETTING, 0, 0, 0, "a photo of this many bytes: more is sharper and slower"},
    {"seconds", "N", TAKES_SETTING, 0, 0, 0, "send the best picture that fits in this time"},
    {"caption", "TEXT", TAKES_SETTING, 0, 0, 0, "one line that travels with the picture; classic and SSTV draw it in"},
    {"size", "N|WxH", TAKES_SETTING, 0, 0, 0, "the long side, or both sides, up to 2048, with 8 bits (default 128x128, unless it is a photo)"},
    {"colour", NULL, TAKES_SETTING, 0, 0, 0, "keep the colours, with 8 bits each"},
    {"bits", "N", TAKES_SETTING, 0, 0, 0, "bits a pixel, from 1 to 8 (default 6 at 128x128 in grey, and else 8)"},
    {"fit", "crop|pad|stretch", TAKES_SETTING, 0, 0, 0, "for a picture of another shape: cut its edges off (the default; a monitor, watch and --crop pad), add black bars, or squeeze it"},
    {.help = "The line"},
    {"mode", "MODE", TAKES_SETTING, 0, 0, 0, "how to send (default classic; any with --photo, --caption or another option that classic has no use for)"},
    {"mode/send", "MODE", TAKES_SETTING, 0, 0, 0, "how to send: auto for a call, a voice message, a room or a radio; see above for the default"},
    {"mode/unit", "MODE", TAKES_SETTING, 0, 0, 0, "how to send at first (default auto, which asks the far unit)"},
    {"mode/all", "MODE|all", TAKES_TEXT, AT(measured_mode), 0, 0, "the mode to try (default classic); all is classic, any and the fast modes"},
    {"demo", NULL, TAKES_NOTHING, AT(demo), 0, 0, "two units joined by the simulated line; needs no hardware"},
    {"device", "NAME", TAKES_TEXT, AT(device), 0, 0, "a sound card: its name, its number or a part of its name"},
    {"input-device", "NAME", TAKES_TEXT, AT(input_device), 0, 0, "the sound card to record from"},
    {"serial", "PORT", TAKES_TEXT, AT(serial), 0, 0, "a serial port, such as /dev/ttyUSB0"},
    {"baud", "N", TAKES_WHOLE, AT(baud), 300, 4e6, "the serial port's speed (default 2400)"},
    {"data-bits", "6|8", TAKES_CHOICE, AT(data_bits), 0, 0, "of the serial port; 8 when the adapter at either end has no 6, as FTDI's have not"},
    {"rate", "HZ", TAKES_WHOLE, AT(rate_hz), PORT_LEAST_RATE_HZ, PORT_MOST_RATE_HZ, "samples a second to run a sound card at (default 48000, if it can); in send and receive, also of --raw sound"},
    {"rate/read", "HZ", TAKES_WHOLE, AT(rate_hz), PORT_LEAST_RATE_HZ, PORT_MOST_RATE_HZ, "samples a second of --raw sound, or to run a sound card at"},
    {"rate/line", "HZ", TAKES_WHOLE, AT(rate_hz), PORT_LEAST_RATE_HZ, PORT_MOST_RATE_HZ, "samples a second of the sound to write (default that of the sound read), and of --raw sound to read"},
    {"rate/watch", "HZ", TAKES_RATE, AT(rate_hz), PORT_LEAST_RATE_HZ, TV_MOST_RATE_HZ, "samples a second to run the sound card at; a figure from 2500000 up means --video-rate"},
    {"rate/send", "HZ", TAKES_RATE, AT(rate_hz), PORT_LEAST_RATE_HZ, TV_MOST_RATE_HZ, "samples a second of the sound (default 8000; 16000 in voice, unless it is raw; 48000 in a compressed file or on a card); a figure from 2500000 up means --video-rate"},
    {"raw", NULL, TAKES_NOTHING, AT(raw), 0, 0, "headerless sound: 16-bit, little-endian, one channel"},
    {"level", "DB", TAKES_SETTING, 0, 0, 0, "RMS level against full scale (default -15)"},
    {"repeat", "N", TAKES_SETTING, 0, 0, 0, "send it so many times, for a late or unlucky listener; voice, any and vocoder go on so many times as long"},
    {.help = "Telephone calls over SIP"},
    {"call", "sip:NAME@HOST|NUMBER", TAKES_TEXT, AT(call), 0, 0, "dial, send, and hang up; a number needs --sip-account"},
    {"timeout/ringing", "SECONDS", TAKES_NUMBER, AT(timeout_s), 0.01, 1e9, "to let it ring (default 60)"},
    {"answer", NULL, TAKES_NOTHING, AT(answer), 0, 0, "take calls, on 127.0.0.1:5060 or from the account's provider"},
    {"listen", "ADDRESS[:PORT]", TAKES_TEXT, AT(listen), 0, 0, "take them there instead, from anyone who can reach it"},
    {"sip-account", "FILE", TAKES_TEXT, AT(sip_account), 0, 0, "register with a provider; the file has the lines address= and password="},
    {"call-limit", "SECONDS", TAKES_NUMBER, AT(call_limit_s), 1, 1e6, "after which an incoming call is ended (default 600)"},
    {.help = "A radio"},
    {"callsign", "CALL", TAKES_SETTING, 0, 0, 0, "identify the station with each item"},
    {"levels", "studio|full", TAKES_SETTING, 0, 0, 0, "SSTV: black and white at 16 and 235, as MMSSTV (the default), or 0 and 255"},
    {"ptt", "KEY", TAKES_TEXT, AT(ptt), 0, 0, "key a transmitter: PORT:rts or PORT:dtr (-rts, -dtr if low is keyed), a CM108's /dev/hidrawN:gpio3, or Hamlib's rigctld[:HOST[:PORT]] (rigctld-data for a Kenwood's data input)"},
    {"ptt-lead", "SECONDS", TAKES_NUMBER, AT(ptt_lead_s), 0, 10, "from keying to the sound (default 0.3)"},
    {"ptt-tail", "SECONDS", TAKES_NUMBER, AT(ptt_tail_s), 0, 10, "from the sound's end to release (default 0.1)"},
    {"over", "SECONDS", TAKES_NUMBER, AT(over_s), 5, 1e6, "of voice, any or vocoder, after which the key is released for a moment (default 110 with --ptt)"},
    {"listen-only", NULL, TAKES_NOTHING, AT(listen_only), 0, 0, "never transmit unless Send is pressed; a sender in auto gets no answer"},
    {"rigctld", "HOST[:PORT]", TAKES_TEXT, AT(rigctld), 0, 0, "ask Hamlib there for the frequency of each picture; --ptt rigctld does so too"},
    {"vox", "SECONDS", TAKES_NUMBER, AT(vox_s), 0, 10, "of tone before each picture, to trip a radio's VOX"},
    {.help = "Video"},
    {"monitor", "VIDEO", TAKES_TEXT, AT(monitor), 0, 0, "keep a composite signal of the arriving picture running; as .y4m or .png, what a television shows of it"},
    {"screen", NULL, TAKES_NOTHING, AT(screen), 0, 0, "write what a television shows of the signal, as YUV4MPEG2 for a player"},
    {"standard", "pal|ntsc|original", TAKES_CHOICE, AT(standard), 0, 0, "of the monitor signal (default pal)"},
    {"rate/video", "HZ", TAKES_WHOLE, AT(video_rate_hz), TV_LEAST_RATE_HZ, TV_MOST_RATE_HZ, "samples a second of composite video (default 13500000)"},
    {"video-rate", "HZ", TAKES_WHOLE, AT(video_rate_hz), TV_LEAST_RATE_HZ, TV_MOST_RATE_HZ, "samples a second of composite video (default 13500000)"},
    {"format", "s16|u16|s8|u8", TAKES_CHOICE, AT(samples), 0, 0, "headerless composite video, where its name does not say"},
    {"window", "whole|original", TAKES_CHOICE, AT(window), 0, 0, "original takes the 128 lines after the first 16"},
    {"skip", "SECONDS", TAKES_NUMBER, AT(skip_s), 0, 1e6, "of video to pass over first"},
    {"frames", "N", TAKES_WHOLE, AT(frames), 1, 1e9, "how many to write (default 25 to a file, no end to a pipe)"},
    {"scope", "FILE.svg", TAKES_TEXT, AT(scope), 0, 0, "draw the signal as an oscilloscope would"},
    {"scope-line", "N|field", TAKES_TEXT, AT(scope_line), 0, 0, "the line to draw, or the field sync"},
    {.help = "Movement"},
    {"rule", "room|original", TAKES_CHOICE, AT(rule), 0, 0, "room (the default) ignores changes of light"},
    {"threshold", "LEVELS", TAKES_NUMBER, AT(threshold), 1, 255, "of 255, by which a pixel must change (default 12; original 64)"},
    {"area", "PERCENT", TAKES_NUMBER, AT(area_percent), 0.1, 100, "of the view that must change (default 3; original 25)"},
    {"hold", "SECONDS", TAKES_NUMBER, AT(hold_s), 0, 1e6, "after an alarm, before the next (default 2)"},
    {"send", NULL, TAKES_NOTHING, AT(send), 0, 0, "send each picture; --mode, --device, --serial and --ptt imply it"},
    {.help = "Text messages"},
    {"sms", "NUMBER", TAKES_TEXT, AT(sms), 0, 0, "send a text message to this number"},
    {"modem", "PORT", TAKES_TEXT, AT(modem), 0, 0, "the serial port of a GSM modem or phone"},
    {"modem-baud", "N", TAKES_WHOLE, AT(modem_baud), 300, 4e6, "its speed (default 9600)"},
    {"sms-text", "TEXT", TAKES_TEXT, AT(sms_text), 0, 0, "what the message says"},
    {"sms-every", "SECONDS", TAKES_NUMBER, AT(sms_every_s), 0, 1e6, "the least time between messages (default 300)"},
    {"sms-retry", "SECONDS", TAKES_NUMBER, AT(sms_retry_s), 0, 1e6, "for which a message that fails is tried again (default 600)"},
    {"sms-timeout", "SECONDS", TAKES_NUMBER, AT(sms_timeout_s), 0.1, 600, "to wait for the network to take one (default 60)"},
    {.help = "Output and scripts"},
    {"output/sound", "SOUND", TAKES_TEXT, AT(output), 0, 0, "write a sound file (.wav .flac .m4a .opus .mp3 .ogg .aiff .au .raw), or - for a pipe"},
    {"output/picture", "PICTURE", TAKES_TEXT, AT(output), 0, 0, "save as .png, .jpg, .bmp, .pgm or .ppm, or - for a PNG down a pipe"},
    {"output/either", "PATH", TAKES_TEXT, AT(output), 0, 0, "FOLDER/ for all that arrives (default ./), or a file for the first picture"},
    {"output/both", "PATH", TAKES_TEXT, AT(output), 0, 0, "the file, or the FOLDER/ (default ./), for the sent and the received picture"},
    {"output/video", "VIDEO", TAKES_TEXT, AT(output), 0, 0, "write the signal as .s16 or .wav, or - for a pipe; or what a television shows, as .y4m or .png"},
    {"output/gallery", "FOLDER/", TAKES_TEXT, AT(output), 0, 0, "where all that arrives is kept (default gallery/)"},
    {"output/folder", "FOLDER/", TAKES_TEXT, AT(output), 0, 0, "where pictures are saved (default ./)"},
    {"port", "N", TAKES_WHOLE, AT(port), 0, 65535, "of the front panel (default 1991; 0 is any free one)"},
    {"count", "N", TAKES_WHOLE, AT(count), 1, 1e9, "stop after this many pictures or other items"},
    {"count/every", "N", TAKES_WHOLE, AT(count), 1, 1e9, "with --every, stop after this many pictures"},
    {"timeout", "SECONDS", TAKES_NUMBER, AT(timeout_s), 0.01, 1e9, "stop when nothing has been arriving for this long"},
    {"exec", "PROGRAM", TAKES_TEXT, AT(exec), 0, 0, "run it with the path of each saved picture (no shell)"},
    {"exec-all", NULL, TAKES_NOTHING, AT(exec_all), 0, 0, "run it on texts, files and sealed items too"},
    {"json", NULL, TAKES_NOTHING, AT(json), 0, 0, "print one JSON object a line"},
    {"quiet", NULL, TAKES_NOTHING, AT(quiet), 0, 0, "print only warnings and errors on standard error"},
    {"trials", "N", TAKES_WHOLE, AT(trials), 1, 100000, "pictures to send at each SNR (default 10; 1 over sound cards)"},
    {"csv", "FILE", TAKES_TEXT, AT(csv), 0, 0, "save the table as CSV"},
    {"plot", "FILE.svg", TAKES_TEXT, AT(plot), 0, 0, "save a plot"},
    {.help = "The simulated line"},
    {"snr", "DB", TAKES_SWEEP, AT(snr), -30, 100, "white noise: signal over noise within 300-3400 Hz"},
    {"snr/sweep", "FROM:TO:STEP", TAKES_SWEEP, AT(snr), -30, 100, "the SNRs to try, in dB"},
    {"signal-level", "DB", TAKES_NUMBER, AT(signal_db), -90, 0, "take the signal to have this RMS, so that an endless pipe flows"},
};

static const option_row line[] = {
    {"preset", "NAME", TAKES_PRESET, AT(line), 0, 0, "start from cable, phone, noisy, room, weak or shortwave"},
    {"band", NULL, TAKES_NOTHING, AT(line.band), 0, 0, "a telephone channel's filter, 300-3400 Hz"},
    {"tilt", "DB", TAKES_NUMBER, AT(line.tilt_db), -30, 30, "by which 3400 Hz is weaker than 300 Hz"},
    {"echo", "MS:DB", TAKES_ECHO, AT(line), 0.125, 1000, "an echo's delay and level, such as 3:-15"},
    {"room", "SECONDS", TAKES_NUMBER, AT(line.room_s), 0, 3, "reverberation time, RT60"},
    {"fade", "HZ", TAKES_NUMBER, AT(line.fade_hz), 0, 10, "two fading radio paths with this Doppler spread"},
    {"shift", "HZ", TAKES_NUMBER, AT(line.shift_hz), -1000, 1000, "frequency offset"},
    {"ppm", "N", TAKES_NUMBER, AT(line.clock_ppm), -10000, 10000, "by which the receiver's clock is fast"},
    {"hum", "DB", TAKES_NUMBER, AT(line.hum_db), -100, 30, "mains hum against the signal"},
    {"clicks", "N", TAKES_NUMBER, AT(line.clicks_per_s), 0, 200, "clicks a second, 2 ms long and 12 dB over the signal"},
    {"dropout", "AT:SECONDS", TAKES_SPAN, AT(line.mutes), 0, 1e6, "the signal is gone and the noise stays (up to 16 times)"},
    {"cut", "AT:SECONDS", TAKES_SPAN, AT(line.cuts), 0, 1e6, "samples that never arrive (up to 16 times)"},
    {"loss", "PERCENT", TAKES_NUMBER, AT(line.loss_percent), 0, 50, "of 20 ms packets that are lost and concealed, as on an internet call"},
    {"jitter", "SECONDS", TAKES_NUMBER, AT(line.jitter_s), 0.1, 1e6, "mean time between a jitter buffer's slips of 3 to 20 ms"},
    {"clip", "DB", TAKES_NUMBER, AT(line.clip_db), -40, 40, "clip at this much over the signal's RMS"},
    {"gain", "DB", TAKES_NUMBER, AT(line.gain_db), -90, 60, "amplify at the receiver"},
    {"codec", "ulaw|alaw", TAKES_CHOICE, AT(line.law), 0, 0, "pass through G.711"},
    {"seed", "N", TAKES_SEED, AT(line.seed), 0, 9e15, "the same seed gives the same noise (default 1)"},
};
/* clang-format on */

const option_row *option_of(const command *c, int index)
{
    for (const char *word = c->options; *word; word += strspn(word, " ")) {
        const size_t length = strcspn(word, " ");
        if (strncmp(word, "LINE", 4) == 0) {
            if (index < COUNT(line))
                return &line[index];
            index -= COUNT(line);
        }
        for (int i = 0; i < COUNT(general); i++)
            if (general[i].name && strlen(general[i].name) == length &&
                strncmp(general[i].name, word, length) == 0 && index-- == 0)
                return &general[i];
        word += length;
    }
    return NULL;
}

/* Abbreviations are not taken: one that works today could become ambiguous in a later release. */
const option_row *option_named(const command *c, const char *word)
{
    const char *name = strncmp(word, "-o", 2) == 0    ? "output"
                       : strcmp(word, "--color") == 0 ? "colour"
                       : word[1] == '-'               ? word + 2
                                                      : "";
    const size_t length = strcspn(name, "=");
    const option_row *row;
    for (int i = 0; (row = option_of(c, i)); i++)
        if (strcspn(row->name, "/") == length && strncmp(row->name, name, length) == 0)
            break;
    return row;
}

int option_everyday_count(const command *c)
{
    const char *bar = strchr(c->options, '|');
    int count = 0;
    for (const char *at = c->options; bar && at < bar; at++)
        count += *at == ' ';
    while (!bar && option_of(c, count))
        count++;
    return count;
}

const char *option_heading(int group)
{
    for (int i = 0; i < COUNT(general); i++)
        if (!general[i].name && group-- == 0)
            return general[i].help;
    return NULL;
}

int option_group(const option_row *row)
{
    int group = -1;
    for (int i = 0; i < COUNT(general) && &general[i] != row; i++)
        group += !general[i].name;
    return group;
}

bool option_is_of_line(const option_row *row)
{
    return row->offset >= AT(line) && row->offset < AT(line) + sizeof(sim_settings);
}
