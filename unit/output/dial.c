#include "unit/output/dial.h"

#include "host/coder_thread.h"
#include "rx/report.h"
#include "station/driver.h"
#include "unit/cli/cli.h"
#include "unit/cli/telephone.h"
#include "unit/output/inbox.h"

#define SETTLING_SECONDS 0.2  /* after the answer, in which the far end's sound starts */
#define PARTING_SECONDS 0.6   /* for the last of our sound to clear the far end's buffers */
#define POLL_WAIT_SECONDS 3.0 /* after the far end's picture, for it to ask whether that arrived */

typedef struct {
    const options *o;
    const prepared *all;
    const char *passphrase;
    sip_agent *agent;
    driver driver;
    coder_thread coder;
    inbox inbox;
    bool leaving;        /* The call is over, and its own outcome says what became of the pictures. */
    bool is_unconfirmed; /* Something has been sent, with no word that it arrived. */
    bool is_in_doubt;    /* And the far end may have been gone by then. */
    bool is_sharpening;  /* The user has been told that the last item is delivered. */
    double stay_until;   /* by the driver's time */
    exit_status status;
    still_error error;
} dialling;

static void stay_for(dialling *d, double seconds)
{
    d->stay_until = fmax(d->stay_until, d->driver.seconds + seconds);
}

static void on_report(void *user, const still_report *report)
{
    dialling *d = user;
    stay_for(d, POLL_WAIT_SECONDS);
    if (!report_is_to_keep(report))
        return;
    still_error error;
    show_progress(d->o, NULL, 0);
    if (!inbox_keep(&d->inbox, report, &error))
        warn("%s; what the far end sent was not kept", error.text);
    else if (report->verified)
        station_kept(d->driver.station, report->identity);
}

static void on_started(void *user, int place, const outgoing *picture)
{
    const dialling *d = user;
    const announcement *a = &d->all->announcements[place];
    note(d->o, "%s: %s (%s)", a->name, picture->mode, a->form);
}

static void tell_of_delivery(const dialling *d, const sending_view *v)
{
    note(d->o, "%s: delivered, %.1f s after the answer%s", d->all->announcements[v->place].name,
         d->driver.seconds, v->is_sharpening ? "; sharper ones follow, and Ctrl-C hangs up" : "");
}

static void on_ended(void *user, const sending_view *outcome)
{
    dialling *d = user;
    const char *name = d->all->announcements[outcome->place].name;
    if (d->leaving)
        return;
    show_progress(d->o, NULL, 0);
    if (d->is_sharpening) {
        note(d->o, "stopped sharpening, %.1f s after the answer", d->driver.seconds);
    } else if (outcome->state == SEND_DELIVERED) {
        tell_of_delivery(d, outcome);
    } else if (outcome->state == SEND_SENT) {
        note(d->o, "%s: sent; %s", name,
             outcome->remark ? outcome->remark : "this mode does not ask whether it arrived");
        stay_for(d, PARTING_SECONDS);
        d->is_unconfirmed = true;
    } else {
        warn("%s: not delivered: %s", name, outcome->remark);
        d->status = EXIT_FAILED;
    }
}

static exit_status tell_outcome(dialling *d, const char *when)
{
    const sip_status status = sip_agent_status(d->agent);
    if (interrupted())
        return EXIT_FAILED;
    warn("%s%s", status.words.text, when);
    return status.outcome ? telephone_exit_status(status.outcome) : EXIT_FAILED;
}

static bool has_more_to_do(dialling *d)
{
    if (station_is_acknowledging(d->driver.station))
        stay_for(d, PARTING_SECONDS);
    const driver_status feeding = d->status ? DRIVER_ENDED : prepared_feed(d->all, &d->driver, &d->error);
    if (feeding == DRIVER_FAILED)
        d->status = failed(&d->error);
    const sip_status call = sip_agent_status(d->agent);
    if (call.state == SIP_CONNECTED)
        d->is_in_doubt = d->is_unconfirmed && call.is_in_doubt;
    return feeding == DRIVER_RUNNING || d->is_in_doubt || d->driver.seconds < d->stay_until;
}

static exit_status hold_call(dialling *d)
{
    station *s = d->driver.station;
    sleep_seconds(SETTLING_SECONDS);
    d->driver.out->digital = !sip_agent_status(d->agent).wideband;
    const batch *b = &d->all->batch;
    if (!driver_start(&d->driver, unrepeatable_seed(), &d->error) ||
        !station_send(s, b->outgoing, b->count, &d->error))
        return failed(&d->error);
    driver_status line = DRIVER_RUNNING;
    while (line == DRIVER_RUNNING && !interrupted() && has_more_to_do(d)) {
        const sending_view sending = station_sending(s);
        if (sending.is_sharpening && !d->is_sharpening) {
            show_progress(d->o, NULL, 0);
            tell_of_delivery(d, &sending);
            d->is_sharpening = true;
        }
        if (sending.state == SEND_BUSY)
            show_progress(d->o, sending.remark ? sending.remark : sending.mode, sending.progress);
        line = driver_step(&d->driver, &d->error);
    }
    show_progress(d->o, NULL, 0);
    if (line == DRIVER_FAILED)
        return failed(&d->error);
    if (line == DRIVER_ENDED && d->all->stream)
        return tell_outcome(d, "");
    if ((station_is_sending(s) && !station_sending(s).is_sharpening) || d->is_in_doubt)
        return tell_outcome(d, " before it was known to have arrived");
    return d->status;
}

static exit_status make_call(dialling *d)
{
    const station_options how = {
        .arriving = on_report,
        .user = d,
        .clock = utc_seconds,
        .sending = {.started = on_started, .ended = on_ended, .user = d},
    };
    d->driver.coder = coder_thread_for_driver(&d->coder);
    d->driver.station = station_create(&how, &d->error);
    d->driver.in = d->driver.out = port_open(&(port_request){.kind = PORT_SIP, .agent = d->agent}, &d->error);
    if (!d->driver.station || !d->driver.in ||
        !station_set_passphrase(d->driver.station, d->passphrase, &d->error) ||
        !sip_agent_dial(d->agent, d->o->call, &d->error))
        return failed(&d->error);
    station_set_level(d->driver.station, d->o->settings.level_db);
    note(d->o, "calling %s", sip_agent_status(d->agent).peer);
    while (sip_agent_status(d->agent).state == SIP_CALLING && !interrupted())
        sleep_seconds(0.01);
    return sip_agent_status(d->agent).calls ? hold_call(d) : tell_outcome(d, "");
}

exit_status dial_and_send(const options *o, const prepared *all, const char *passphrase)
{
    exit_status status = EXIT_DONE;
    const bool is_wide = outgoing_gains_by_wideband(all->batch.outgoing);
    dialling d = {
        .o = o,
        .all = all,
        .passphrase = passphrase,
        .agent = telephone_open(o, is_wide ? TELEPHONE_DIALS_WIDEBAND : TELEPHONE_DIALS, &status),
        .inbox = {.o = o, .saver = saver_of_folder("./", NULL)},
    };
    if (!d.agent)
        return status;
    status = make_call(&d);
    d.leaving = true;
    driver_stop(&d.driver);
    inbox_close(&d.inbox, NULL);
    station_destroy(d.driver.station);
    port_close(d.driver.in, false, NULL);
    sip_agent_close(d.agent);
    coder_thread_finish(&d.coder);
    return status;
}
