#include <sys/stat.h>

#include "host/port/port_receiver.h"
#include "station/clipping.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/cli/preview.h"
#include "unit/cli/telephone.h"
#include "unit/live/talker.h"
#include "unit/output/monitor_output.h"
#include "unit/output/saver.h"

#define QUIET_PEAK 0.003F /* -50 dB: seven bits of sixteen are left */

#define PARTING_SECONDS 8.0 /* for a caller to be told that the last picture has come, and to hang up */

typedef struct {
    const options *o;
    saver saver;
    port_receiver input;
    sip_agent *agent; /* NULL but with --answer */
    station station;  /* which then answers the caller's questions */
    unsigned calls;
    sip_outcome registration;
    preview preview;
    monitor_output *monitor_output;
    bool terminal, arriving, broken;
    bool looking_on, has_more; /* through a file, after the one picture that -o has room for */
    bool resumable; /* the last picture in `any` was saved rough, and more of its sound can better it */
    int saved, wanted, damaged;
    double active_at;
    int64_t clipped, frames; /* the port's counts when they were last judged */
    long glitches, unknown_headers;
    still_error error;
} session;

static bool finished(void *user)
{
    const session *s = user;
    const bool timed_out = s->o->timeout_s > 0 && monotonic_seconds() - s->active_at > s->o->timeout_s;
    return interrupted() || timed_out || s->broken ||
           (s->wanted && s->saved >= s->wanted && (!s->looking_on || s->has_more));
}

static void judge_input(session *s)
{
    const port *p = s->input.port;
    if (p->serial || p->frames == s->frames)
        return;
    const double clipped = (double)(p->clipped - s->clipped) / (double)(p->frames - s->frames);
    if (clipped > CLIPPED_SHARE)
        warn("%s: the input clips (%.1f %% of its samples); turn it down", p->name,
             100 * clipped / p->channels);
    else if (s->input.loudest == 0)
        warn("%s: the input is silent", p->name);
    else if (s->input.loudest < QUIET_PEAK)
        warn("%s: the input is very quiet (its peak is %.0f dB); turn it up", p->name,
             20 * log10f(s->input.loudest));
    if (p->glitches > s->glitches)
        warn("%s: %ld overruns lost some sound; the computer may be too busy", p->name,
             p->glitches - s->glitches);
    s->clipped = p->clipped;
    s->frames = p->frames;
    s->glitches = p->glitches;
    s->input.loudest = 0;
}

static void show(session *s, const still_report *report)
{
    buffer status = {0};
    if (report)
        draw_bar(&status, report->progress);
    buffer_printf(&status, report ? "  %s" : "%s", report ? report->mode : "listening");
    if (!s->input.port->serial)
        buffer_printf(&status, "  level %.0f dB%s", 20 * log10f(fmaxf(s->input.level, 1e-5F)),
                      s->input.seconds - s->input.clipped_at < 1 ? " CLIPPING" : "");
    if (report && isfinite(report->snr_db))
        buffer_printf(&status, "  SNR %.0f dB", report->snr_db);
    if (report && report->more_seconds > 0)
        buffer_printf(&status, "  about %.0f s more", ceil(report->more_seconds));
    preview_draw(&s->preview, report ? report->picture : NULL, buffer_text(&status));
    buffer_free(&status);
}

static bool can_be_written_again(const saver *k)
{
    struct stat file;
    return k->folder || (strcmp(k->path, "-") != 0 && stat(k->path, &file) == 0 && S_ISREG(file.st_mode));
}

static bool keep(session *s, const still_report *report)
{
    if (!saver_save_received(&s->saver, report, &s->error))
        return false;
    s->saved++;
    s->damaged += !report->complete - (report->resumed && s->resumable);
    if (strcmp(report->mode, ANY_MODE) == 0)
        s->resumable = !report->complete && can_be_written_again(&s->saver);
    const bool told = saver_announce(&s->saver, s->o, report, &s->error);
    judge_input(s);
    saver_collect(&s->saver, !s->input.port->live);
    return told;
}

static void on_report(void *user, const still_report *report)
{
    session *s = user;
    const bool replaces = s->looking_on && s->resumable && report->resumed && !s->has_more;
    s->has_more |= s->saved && s->looking_on && !replaces;
    if (s->broken || (s->wanted && s->saved >= s->wanted && !replaces))
        return;
    monitor_output_show(s->monitor_output, report->picture);
    s->arriving = !report->final;
    s->active_at = monotonic_seconds();
    if (s->terminal && (report->final || preview_due(&s->preview)))
        show(s, report);
    if (s->terminal && report->final)
        preview_leave(&s->preview);
    if (report->final)
        s->broken = !keep(s, report);
}

static void tell_of_unknown_header(session *s)
{
    const rx_sink *heard = s->input.receiver.sound ? rx_channels_sink(s->input.receiver.sound) : NULL;
    if (!heard || heard->signs.unknown_headers <= s->unknown_headers)
        return;
    s->unknown_headers = heard->signs.unknown_headers;
    warn("%s: at %.0f s there is an SSTV header with the code %d (0x%02X), of a mode that stillphone does "
         "not know",
         s->input.port->name, s->input.seconds, heard->signs.unknown_code,
         (unsigned)heard->signs.unknown_code);
}

/* As port_receiver_listen(), but the end of a call is not that of the port. */
static long attend_call(session *s, still_error *error)
{
    const sip_status status = sip_agent_status(s->agent);
    if (status.calls > s->calls)
        note(s->o, "a call from %s", status.peer);
    if (status.registration && !s->registration)
        warn("%s", status.trouble.text);
    s->calls = status.calls;
    s->registration = status.registration;
    const long got = port_receiver_listen(&s->input, error);
    if (got != PORT_ENDED)
        return got < 0 || talker_speak(&s->station, &s->input, error) ? got : PORT_FAILED;
    note(s->o, "%s%s", sip_agent_status(s->agent).words.text, s->arriving ? " in mid-picture" : "");
    port_receiver_finish(&s->input);
    return 0;
}

static void part_from_caller(session *s)
{
    const double deadline = monotonic_seconds() + PARTING_SECONDS;
    while (!interrupted() && monotonic_seconds() < deadline &&
           sip_agent_status(s->agent).state == SIP_CONNECTED && attend_call(s, NULL) >= 0)
        continue;
}

static exit_status listen_to(session *s, port *p)
{
    still_error trouble;
    long got = 0;
    if (p->live)
        note(s->o, "listening on %s; Ctrl-C stops", p->name);
    if (s->agent)
        talker_connect(&s->station, &s->input, 0);
    while (got >= 0 && !finished(s)) {
        got = s->agent ? attend_call(s, &trouble) : port_receiver_listen(&s->input, &trouble);
        tell_of_unknown_header(s);
        monitor_output_advance(s->monitor_output, s->input.seconds);
        if (s->terminal && !s->arriving && preview_due(&s->preview))
            show(s, NULL);
        if (p->live)
            saver_collect(&s->saver, false);
    }
    if (s->agent && s->saved && !s->broken)
        part_from_caller(s);
    port_receiver_finish(&s->input);
    tell_of_unknown_header(s);
    if (s->terminal)
        preview_leave(&s->preview);
    saver_collect(&s->saver, true);
    if (*p->loss.text)
        warn("%s: %s", p->name, p->loss.text);
    if (s->has_more)
        warn("%s: it holds more pictures; -o FOLDER/ saves them all", p->name);
    if (s->broken || (got == PORT_FAILED && !(s->looking_on && s->saved)))
        return failed(s->broken ? &s->error : &trouble);
    if (s->saved)
        return s->damaged ? EXIT_DAMAGED : EXIT_DONE;
    judge_input(s);
    warn("%s: no picture found in %.1f s", p->name, s->input.seconds);
    const rx_sink *heard = s->input.receiver.sound ? rx_channels_sink(s->input.receiver.sound) : NULL;
    if (heard && heard->signs.unread_bursts > lround(s->input.seconds / 3600))
        warn("%s: there is a signal in the mode any, but too little of it to tell what it carries; on so "
             "poor a path, a picture needs a minute or two",
             p->name);
    else if (heard && heard->signs.garbled_frames >
                          1 + lround(s->input.seconds / 20)) /* noise looks like one now and then */
        warn("%s: there is a signal in the mode %s, but too damaged to read; --mode any at the sender may "
             "get through",
             p->name, heard->signs.fast_mode);
    return EXIT_NO_PICTURE;
}

static exit_status run(const options *o)
{
    session s = {o, .terminal = on_terminal(o), .wanted = o->count, .active_at = monotonic_seconds()};
    port_request request;
    if (!choose_port(o, o->argument_count ? o->arguments[0] : NULL, false, &request, &s.error) ||
        !telephone_check(o, request.name, &s.error) || !saver_choose(&s.saver, o->output, o->exec, &s.error))
        return misused("%s", s.error.text);
    if (o->sip_account && !o->answer)
        return misused("--sip-account goes with --answer");
    if (!s.saver.folder && o->count > 1)
        return misused("--count %d needs -o FOLDER/, as a file holds one picture", o->count);
    if (o->json + (strcmp(s.saver.path, "-") == 0) + (o->monitor && strcmp(o->monitor, "-") == 0) > 1)
        return misused("only one of --json, -o - and --monitor - can have standard output");
    s.wanted = s.saver.folder ? o->count : 1;
    request.stop = (stopper){finished, &s};
    catch_interruptions();
    exit_status status = EXIT_NO_PICTURE;
    if (o->answer && !(s.agent = telephone_open(o, &status)))
        return status;
    request = s.agent ? (port_request){PORT_SIP, .agent = s.agent} : request;
    port *p = open_and_tell(&request, &s.error);
    struct stat file;
    s.looking_on = !s.saver.folder && !o->count && !o->monitor && request.kind == PORT_FILE &&
                   stat(request.name, &file) == 0 && S_ISREG(file.st_mode);
    if (p && saver_prepare(&s.saver, &s.error) &&
        (!o->monitor || (s.monitor_output = monitor_output_open(o, p->live, &s.error))) &&
        port_receiver_open(&s.input, p, on_report, &s, &s.error))
        status = listen_to(&s, p);
    else if (!p && finished(&s))
        warn("%s: no sound came", request.name ? request.name : "sound card");
    else
        status = failed(&s.error);
    port_receiver_close(&s.input);
    port_close(p, false, NULL);
    station_clear(&s.station);
    sip_agent_close(s.agent);
    return monitor_output_close(s.monitor_output) ? status : EXIT_FAILED;
}

const command receive_command = {
    "receive",
    "[SOUND | --device NAME | --serial PORT | --answer] [-o PICTURE | -o FOLDER/] [OPTION...]",
    "Listen for pictures and save them.\n"
    "The mode is recognised by itself. With no port named, the default sound card is used.\n"
    "Ctrl-C saves what has arrived.",
    "output/either device count | answer listen sip-account call-limit data-bits serial baud rate raw "
    "timeout exec json quiet monitor standard video-rate "
    "fit",
    "  stillphone receive call.wav -o picture.png\n"
    "  stillphone receive --device USB -o inbox/ --exec xdg-open\n"
    "  stillphone send testcard -o - | stillphone receive - --json\n",
    0,
    1,
    run};
