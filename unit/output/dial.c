#include "unit/output/dial.h"

#include "unit/cli/cli.h"
#include "unit/cli/telephone.h"
#include "unit/live/talker.h"

#define SETTLING_SECONDS 0.2 /* after the answer, in which the far end's sound starts */
#define PARTING_SECONDS 0.6  /* for the last of the sound to clear its buffers */

typedef struct {
    const options *o;
    sip_agent *agent;
    port_receiver input;
    station station;
    still_error error;
} dialling;

static void ignore_report(void *user, const still_report *report)
{
    (void)user;
    (void)report;
}

static exit_status tell_outcome(dialling *d, const char *when)
{
    const sip_status status = sip_agent_status(d->agent);
    if (!interrupted())
        warn("%s%s", status.words.text, when);
    return interrupted() || !status.outcome ? EXIT_FAILED : telephone_exit_status(status.outcome);
}

static exit_status send_one(dialling *d, outgoing *picture, const announcement *a)
{
    const sending_view *view = &d->station.sender.view;
    note(d->o, "%s: %s (%s)", a->name, picture->mode, a->form);
    d->station.sender.digital = true;
    station_send(&d->station, picture, NULL);
    while (view->state == SEND_BUSY) {
        if (interrupted() || port_receiver_listen(&d->input, &d->error) < 0) {
            show_progress(d->o, NULL, 0);
            return tell_outcome(d, " before the picture was known to have arrived");
        }
        if (!talker_speak(&d->station, &d->input, &d->error))
            return failed(&d->error);
        show_progress(d->o, view->remark ? view->remark : view->mode, view->progress);
    }
    show_progress(d->o, NULL, 0);
    if (view->state == SEND_FAILED)
        warn("%s: not delivered: %s", a->name, view->remark);
    else if (view->state == SEND_DELIVERED)
        note(d->o, "%s: delivered, %.1f s after the answer", a->name, d->input.seconds);
    else
        note(d->o, "%s: sent; %s", a->name,
             view->remark ? view->remark : "this mode does not ask whether it arrived");
    if (view->state == SEND_SENT)
        sleep_seconds(PARTING_SECONDS);
    return view->state == SEND_FAILED ? EXIT_FAILED : EXIT_DONE;
}

static exit_status hold_call(dialling *d, outgoing *pictures, const announcement *announcements, int count)
{
    note(d->o, "calling %s", sip_agent_status(d->agent).peer);
    while (sip_agent_status(d->agent).state == SIP_CALLING && !interrupted())
        sleep_seconds(0.01);
    if (!sip_agent_status(d->agent).calls)
        return tell_outcome(d, "");
    talker_connect(&d->station, &d->input, d->o->settings.level_db);
    sleep_seconds(SETTLING_SECONDS);
    exit_status status = EXIT_DONE;
    for (int i = 0; !status && i < count; i++)
        status = send_one(d, &pictures[i], &announcements[i]);
    return status;
}

exit_status dial_and_send(const options *o, outgoing *pictures, const announcement *announcements, int count)
{
    exit_status status = EXIT_DONE;
    dialling d = {o, telephone_open(o, &status)};
    if (!d.agent)
        return status;
    port *p = port_open(&(port_request){PORT_SIP, .agent = d.agent}, &d.error);
    status = p && port_receiver_open(&d.input, p, ignore_report, NULL, &d.error) &&
                     sip_agent_dial(d.agent, o->call, &d.error)
                 ? hold_call(&d, pictures, announcements, count)
                 : failed(&d.error);
    station_clear(&d.station);
    port_receiver_close(&d.input);
    port_close(p, false, NULL);
    sip_agent_close(d.agent);
    return status;
}
