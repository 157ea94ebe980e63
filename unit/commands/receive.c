#include "codec/seal/passphrase.h"
#include "host/image/image.h"
#include "rx/report.h"
#include "unit/cli/advice.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/cli/preview.h"
#include "unit/cli/privacy.h"
#include "unit/cli/telephone.h"
#include "unit/output/inbox.h"
#include "unit/output/monitor_output.h"
#include "unit/output/sealed_file.h"
#include "unit/output/stamp.h"
#include "unit/output/tally.h"

#define PARTING_SECONDS 8.0 /* for a caller to be told that the last picture has come, and to hang up */

typedef struct {
    const options *o;
    buffer passphrase;
    inbox inbox;
    tally tally;
    station *station;
    driver driver; /* on the port that is being listened to */
    advice advice;
    double earlier_s; /* in the recordings before this one */
    sip_agent *agent; /* NULL but with --answer */
    sip_status phone; /* as last told of */
    preview preview;
    monitor_output *monitor;
    bool terminal;
    /* Recordings are read on when the inbox is full, to better a rough picture and to see if there are more.
     */
    bool reads_on;
    bool arriving;
    bool lacks_picture; /* What is arriving has no whole size yet. */
    bool turned_away;   /* A picture came for which there was no room. */
    bool heard_any;     /* A picture came on this port. */
    bool broken;        /* `error` has the cause. */
    bool port_failed;   /* The user has been told. */
    bool left_sealed;   /* An age file that was given stays shut. */
    bool has_other;     /* An item that is no picture has been saved. */
    double active_at;
    still_error error;
} receiving;

static bool has_all_it_wants(const receiving *r)
{
    if (!inbox_is_full(&r->inbox))
        return false;
    return !r->reads_on || (r->turned_away && !r->inbox.damaged);
}

static bool is_finished(void *user)
{
    const receiving *r = user;
    const bool timed_out = r->o->timeout_s > 0 && monotonic_seconds() - r->active_at > r->o->timeout_s;
    return interrupted() || timed_out || r->broken || has_all_it_wants(r);
}

static void describe_sharpening(buffer *out, const still_report *report)
{
    if (report->sharper_seconds > 0)
        buffer_printf(out, "  Got it. Sharper in about %.0f s.", ceil(report->sharper_seconds));
    else
        buffer_printf(out, "  Got it. It gets sharper if you keep listening.");
}

static void show(receiving *r, const still_report *report)
{
    buffer status = {0};
    if (report)
        draw_bar(&status, report->progress);
    buffer_printf(&status, report ? "  %s" : "%s", report ? report->mode : "listening");
    const line_meter *meter = &station_look(r->station)->meter;
    if (!r->driver.in->baud)
        buffer_printf(&status, "  level %.0f dB%s", 20 * log10f(fmaxf(meter->level, 1e-5F)),
                      meter->now - meter->clipped_at < 1 ? " CLIPPING" : "");
    station_look_away(r->station);
    if (report && isfinite(report->snr_db))
        buffer_printf(&status, "  SNR %.0f dB", report->snr_db);
    if (report && report->more_seconds > 0)
        buffer_printf(&status, "  about %.0f s more", ceil(report->more_seconds));
    if (report && report->is_sharpening && !report->final)
        describe_sharpening(&status, report);
    preview_draw(&r->preview, report ? report->picture : NULL, buffer_text(&status));
    buffer_free(&status);
}

static void keep(receiving *r, const still_report *report)
{
    r->broken = !inbox_keep(&r->inbox, report, &r->error);
    if (r->broken)
        return;
    if (report->verified)
        station_kept(r->station, report->identity);
    r->has_other |= !report->picture;
    if (report->final)
        advise_on_level(&r->advice, &r->driver);
    saver_collect(&r->inbox.saver, !r->driver.in->live);
}

static void on_report(void *user, const still_report *report)
{
    receiving *r = user;
    r->heard_any = true;
    if (r->broken)
        return;
    if (!inbox_wants(&r->inbox, report)) {
        r->turned_away = true;
        return;
    }
    tally_note(&r->tally, report);
    monitor_output_show(r->monitor, report->picture);
    r->arriving = !report->final;
    r->lacks_picture = !report->final && !report->complete;
    r->active_at = monotonic_seconds();
    if (r->terminal && (report->final || preview_due(&r->preview)))
        show(r, report);
    if (r->terminal && report->final)
        preview_leave(&r->preview);
    if (report_is_to_keep(report))
        keep(r, report);
    else if (report->final && report->of <= 1 && r->driver.in->live)
        tally_tell(&r->tally);
}

/* As driver_step(), but the end of a call is not that of the port. */
static driver_status attend_calls(receiving *r, still_error *error)
{
    const sip_status now = sip_agent_status(r->agent);
    if (now.calls > r->phone.calls)
        note(r->o, "a call from %s", now.peer);
    if (now.registration && !r->phone.registration)
        warn("%s", now.trouble.text);
    r->phone = now;
    const driver_status status = driver_step(&r->driver, error);
    if (status != DRIVER_ENDED)
        return status;
    note(r->o, "%s%s", sip_agent_status(r->agent).words.text, r->lacks_picture ? " in mid-picture" : "");
    station_finish(r->station);
    return DRIVER_RUNNING;
}

/* The caller is given time to hear the last ACK. If it starts on a picture for which there is no room, the
 * call ends at once. */
static void part_from_caller(receiving *r)
{
    const double deadline = monotonic_seconds() + PARTING_SECONDS;
    while (!interrupted() && !r->turned_away && monotonic_seconds() < deadline &&
           sip_agent_status(r->agent).state == SIP_CONNECTED && attend_calls(r, NULL) == DRIVER_RUNNING)
        continue;
}

static driver_status run_driver(receiving *r, still_error *error)
{
    driver *d = &r->driver;
    driver_status status = DRIVER_RUNNING;
    while (status == DRIVER_RUNNING && !is_finished(r)) {
        status = r->agent ? attend_calls(r, error) : driver_step(d, error);
        advise_on_headers(&r->advice, d);
        advise_on_rebuilding(&r->advice, d);
        monitor_output_advance(r->monitor, r->earlier_s + d->seconds);
        if (r->terminal && !r->arriving && preview_due(&r->preview))
            show(r, NULL);
        if (d->in->live) {
            saver_collect(&r->inbox.saver, false);
            inbox_keep_unfinished(&r->inbox, r->station);
        }
    }
    if (r->agent && r->inbox.saved && !r->broken)
        part_from_caller(r);
    station_finish(r->station);
    advise_on_headers(&r->advice, d);
    if (r->terminal)
        preview_leave(&r->preview);
    return status;
}

static bool get_ready(receiving *r, const port *p)
{
    if (!saver_prepare(&r->inbox.saver, &r->error))
        return false;
    if (r->o->monitor && !r->monitor)
        r->monitor = monitor_output_open(r->o, p->live, &r->error);
    return (r->monitor || !r->o->monitor) && driver_start(&r->driver, unrepeatable_seed(), &r->error);
}

static void listen_to_port(receiving *r, port *p)
{
    r->driver = (driver){.station = r->station, .in = p, .out = r->agent ? p : NULL};
    r->advice = (advice){0};
    r->heard_any = false;
    r->broken = !get_ready(r, p);
    if (r->broken)
        return;
    if (p->live)
        note(r->o, "listening on %s; Ctrl-C stops", p->name);
    still_error trouble;
    const driver_status status = run_driver(r, &trouble);
    if (*p->loss.text)
        warn("%s: %s", p->name, p->loss.text);
    /* What is wrong further on in a recording does not spoil the one picture that was wanted from it. */
    const bool had_its_picture = r->reads_on && r->heard_any && inbox_is_full(&r->inbox);
    if (status == DRIVER_FAILED && !had_its_picture) {
        failed(&trouble);
        r->port_failed = true;
    } else if (!r->heard_any && !r->broken) {
        advise_on_nothing_found(&r->advice, &r->driver);
    }
    r->earlier_s += r->driver.seconds;
    driver_stop(&r->driver);
}

static void keep_unsealed(void *user, const still_report *report)
{
    receiving *r = user;
    r->turned_away |= !inbox_wants(&r->inbox, report);
    r->has_other |= !report->picture;
    if (inbox_wants(&r->inbox, report))
        r->broken = !saver_prepare(&r->inbox.saver, &r->error) || !inbox_keep(&r->inbox, report, &r->error);
}

static void open_sealed_file(receiving *r, const char *path)
{
    const exit_status status = sealed_file_open(path, passphrase_or_null(&r->passphrase), keep_unsealed, r);
    r->port_failed |= status == EXIT_FAILED;
    r->left_sealed |= status == EXIT_SEALED;
}

static void listen_to(receiving *r, const port_request *request)
{
    if (request->kind == PORT_FILE && is_sealed_file(request->name)) {
        open_sealed_file(r, request->name);
        return;
    }
    still_error trouble;
    const bool had_turned_away = r->turned_away;
    port *p = open_and_tell(request, &trouble);
    if (!p && is_finished(r)) {
        warn("%s: no sound came", request->name ? request->name : "sound card");
        return;
    }
    if (!p) {
        failed(&trouble);
        r->port_failed = true;
        return;
    }
    listen_to_port(r, p);
    if (r->turned_away && !had_turned_away && r->reads_on)
        warn("%s: it holds more pictures; -o FOLDER/ saves them all", p->name);
    if (r->turned_away && r->agent)
        warn("hung up on another picture, for which there is no room; -o FOLDER/ with no --count saves them "
             "all");
    port_close(p, false, NULL);
}

static exit_status status_at_end(receiving *r)
{
    if (!r->turned_away && !inbox_is_full(&r->inbox))
        tally_tell(&r->tally);
    if (r->inbox.has_kept_unfinished && path_kind_of(r->inbox.unfinished.path) == PATH_FILE)
        note(r->o, "what has come is kept in %s; receive more of it into %s, and the two add up",
             r->inbox.unfinished.path, r->inbox.saver.path);
    if (r->port_failed)
        return EXIT_FAILED;
    if (r->inbox.sealed || r->left_sealed)
        return EXIT_SEALED;
    if (!r->inbox.saved && r->has_other)
        warn("no picture came for %s; -o FOLDER/ is for items of every kind", r->inbox.saver.path);
    if (!r->inbox.saved)
        return EXIT_NO_PICTURE;
    return r->inbox.damaged || r->tally.has_told ? EXIT_DAMAGED : EXIT_DONE;
}

/* A recording that cannot be read does not keep the others from adding up. */
static exit_status listen_to_all(receiving *r, port_request request)
{
    const options *o = r->o;
    const station_options how = {.arriving = on_report, .user = r, .clock = utc_seconds};
    r->station = station_create(&how, &r->error);
    if (!r->station || !station_set_passphrase(r->station, passphrase_or_null(&r->passphrase), &r->error)) {
        station_destroy(r->station);
        return failed(&r->error);
    }
    request.stop = (stopper){.asked = is_finished, .user = r};
    inbox_restore_unfinished(&r->inbox, r->station);
    listen_to(r, &request);
    for (int i = 1; i < o->argument_count && !is_finished(r); i++) {
        request.name = o->arguments[i];
        listen_to(r, &request);
    }
    inbox_keep_unfinished(&r->inbox, r->station);
    station_destroy(r->station);
    if (!inbox_close(&r->inbox, r->broken ? NULL : &r->error) || r->broken)
        return failed(&r->error);
    return status_at_end(r);
}

static bool has_only_plain_files(const options *o)
{
    for (int i = 0; i < o->argument_count; i++)
        if (path_kind_of(o->arguments[i]) != PATH_FILE)
            return false;
    return o->argument_count > 0;
}

static exit_status run(const options *o)
{
    receiving r = {.o = o, .inbox = {.o = o}, .terminal = on_terminal(o), .active_at = monotonic_seconds()};
    saver *k = &r.inbox.saver;
    port_request request;
    if (!choose_port(o, o->argument_count ? o->arguments[0] : NULL, false, &request, &r.error) ||
        !telephone_check(o, request.name, &r.error) || !stamp_check(o, &r.error) ||
        !saver_choose(k, o->output, o->exec, &r.error))
        return misused("%s", r.error.text);
    const char *last = o->argument_count > 1 ? o->arguments[o->argument_count - 1] : NULL;
    if (last && !o->output && strcmp(last, "-") != 0 && image_type_for(last, NULL) != IMAGE_NONE)
        return misused("%s is no recording; did you mean -o %s?", last, last);
    if (o->sip_account && !o->answer)
        return misused("--sip-account goes with --answer");
    if (o->exec_all && !o->exec)
        return misused("--exec-all goes with --exec");
    if (!k->folder && o->count > 1)
        return misused("--count %d needs -o FOLDER/, as a file holds one picture", o->count);
    if (SEVERAL_OF(o->json, strcmp(k->path, "-") == 0, o->monitor && strcmp(o->monitor, "-") == 0))
        return misused("only one of --json, -o - and --monitor - can have standard output");
    const bool has_several = o->argument_count > 1;
    r.inbox.room = k->folder ? o->count : 1;
    r.inbox.tells_of_rough_last = has_several;
    r.reads_on = has_several || (!k->folder && !o->count && !o->monitor && has_only_plain_files(o));
    exit_status status = privacy_get_passphrase(o, false, &r.passphrase);
    catch_interruptions();
    if (!status && o->answer) {
        r.agent = telephone_open(o, TELEPHONE_ANSWERS, &status);
        request = (port_request){.kind = PORT_SIP, .agent = r.agent};
    }
    if (!status)
        status = listen_to_all(&r, request);
    passphrase_forget(&r.passphrase);
    tally_clear(&r.tally);
    sip_agent_close(r.agent);
    return monitor_output_close(r.monitor) ? status : EXIT_FAILED;
}

const command receive_command = {
    .name = "receive",
    .usage = "[SOUND... | --device NAME | --serial PORT | --answer] [-o PICTURE | -o FOLDER/] [OPTION...]",
    .summary = "Listen for pictures, texts and files, and save them.\n"
               "The mode is recognised by itself. With no port named, the default sound card is used.\n"
               "Several recordings of one item add up. Ctrl-C saves what has arrived.\n"
               "It also opens an item that was kept sealed, if it is given that .age file.",
    .options = "output/either device count private | passphrase-file answer listen sip-account call-limit "
               "data-bits serial baud rate/read raw "
               "timeout exec exec-all json quiet monitor screen standard video-rate "
               "fit rigctld",
    .examples = "  stillphone receive call.wav -o picture.png\n"
                "  stillphone receive --device USB -o inbox/ --exec xdg-open\n"
                "  stillphone send testcard -o - | stillphone receive - --json\n",
    .least_arguments = 0,
    .most_arguments = 10000,
    .run = run};
