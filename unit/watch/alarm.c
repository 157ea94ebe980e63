#include "unit/watch/alarm.h"

#include <stdio.h>

#include "station/json.h"
#include "unit/cli/cli.h"
#include "unit/watch/pdu.h"

static void send_picture(void *user, void *job)
{
    alarm_actions *a = user;
    still_error error;
    outgoing picture = {0};
    const prepared one = {.batch = {.outgoing = &picture, .count = 1}};
    const bool made =
        !interrupted() && outgoing_make(&picture, &(outgoing_source){.what.picture = job}, &a->plan, &error);
    picture.is_automatic = true;
    const bool sent = made && transmit(a->o, &a->line, a->key, &one, &error);
    if (!sent && !interrupted())
        warn("%s; the picture was not sent", error.text);
    outgoing_drop(&picture);
    still_picture_destroy(job);
}

static void warn_of_retry(const still_error *cause)
{
    warn("%s; the text message will be tried again", cause->text);
}

static void send_text(void *user, void *job)
{
    alarm_actions *a = user;
    still_error error;
    if (a->alarmed_at < a->texted_at + a->o->sms_every_s)
        return;
    if (sms_send(job, &error)) {
        a->texted_at = a->o->sms_every_s > 0 ? monotonic_seconds() : -INFINITY;
        note(a->o, "a text message went to %s", a->o->sms);
    } else {
        warn("%s; the text message was not sent", error.text);
    }
}

bool alarm_choose(alarm_actions *a, const options *o, still_error *error)
{
    *a = (alarm_actions){.o = o,
                         .shape = shape_with_defaults(plan_wished_shape(&o->settings)),
                         .sending = o->send || o->settings.mode || o->device || o->serial || o->ptt,
                         .texted_at = -INFINITY};
    a->saver = saver_of_folder(o->output ? o->output : "./", o->exec);
    if (a->sending && !(choose_plan(o, &a->plan, error) && choose_port(o, NULL, true, &a->line, error) &&
                        keying_check(o, a->line.kind, error)))
        return false;
    if (a->sending)
        a->shape = a->plan.shape;
    a->shape.fit = o->settings.shape.fit ? o->settings.shape.fit
                                         : STILL_FIT_PAD; /* what raised the alarm may be at the edge */
    if (!o->sms != !o->modem || (o->sms_text && !o->sms))
        return FAIL(error, "a text message needs both --sms NUMBER and --modem PORT");
    if (o->sms &&
        !pdu_write(o->sms, o->sms_text ? o->sms_text : "stillphone has seen something move", &a->pdu, error))
        return false;
    a->sms = (sms_request){.port = o->modem,
                           .pdu = buffer_text(&a->pdu),
                           .baud = o->modem_baud ? o->modem_baud : 9600,
                           .timeout_s = o->sms_timeout_s > 0 ? o->sms_timeout_s : 60,
                           .retry_s = o->sms_retry_s,
                           .first_failure = warn_of_retry,
                           .stop = interruption};
    return true;
}

static bool prepare_line(alarm_actions *a, still_error *error)
{
    outgoing trial = {0};
    still_picture *card = picture_testcard(a->shape, error);
    port *p = card && outgoing_make(&trial, &(outgoing_source){.what.picture = card}, &a->plan, error)
                  ? port_open(&a->line, error)
                  : NULL;
    outgoing_drop(&trial);
    still_picture_destroy(card);
    if (p && a->line.kind == PORT_CARD && a->line.name) { /* its number may come to mean another */
        snprintf(a->card, sizeof a->card, "%s", p->name);
        a->line.name = a->card;
    }
    return p && port_close(p, false, error) &&
           (!a->o->ptt || (a->key = ptt_open(a->o->ptt, console_descriptor(CONSOLE_ERROR), error))) &&
           (a->sender = worker_start(send_picture, a, error));
}

bool alarm_prepare(alarm_actions *a, still_error *error)
{
    return saver_prepare(&a->saver, error) && (!a->sending || prepare_line(a, error)) &&
           (!a->o->sms || (sms_check(&a->sms, error) && (a->texter = worker_start(send_text, a, error))));
}

static bool tell(const alarm_actions *a, const char *file, long frame, double seconds, double share,
                 still_error *error)
{
    if (!a->o->json) {
        printf("alarm at frame %ld, %.2f s: %.0f %% of the view; %s\n", frame, seconds, 100 * share,
               file ? file : "not saved");
        return fflush(stdout) == 0 || FAIL(error, "standard output is closed");
    }
    buffer json = {0};
    json_open(&json, NULL, '{');
    json_number(&json, "frame", (double)frame);
    json_text(&json, "file", file);
    char time[24];
    write_utc_now(time, sizeof time);
    json_text(&json, "time", time);
    json_rounded(&json, "seconds", seconds, 3);
    json_rounded(&json, "area_percent", 100 * share, 1);
    return json_print(&json, error);
}

bool alarm_raise(alarm_actions *a, still_picture *picture, long frame, double seconds, double share)
{
    still_error error;
    const bool saved = saver_save(&a->saver, picture, "alarm", &error);
    if (saved)
        saver_run(&a->saver, a->saver.saved);
    else
        failed(&error);
    const bool told = tell(a, saved ? a->saver.saved : NULL, frame, seconds, share, &error);
    if (!told)
        failed(&error);
    a->broken |= !saved || !told;
    still_picture *unsent = a->sender ? worker_give(a->sender, picture) : picture;
    if (unsent && a->sender)
        note(a->o, "the line is busy, so an older picture gives way to this one");
    still_picture_destroy(unsent);
    a->alarmed_at = monotonic_seconds();
    if (a->texter)
        worker_give(a->texter, &a->sms);
    return told;
}

void alarm_close(alarm_actions *a)
{
    worker_finish(a->sender);
    ptt_close(a->key);
    worker_finish(a->texter);
    saver_collect(&a->saver, true);
    buffer_free(&a->pdu);
}
