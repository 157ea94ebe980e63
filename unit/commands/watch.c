#include "host/source.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/watch/alarm.h"
#include "unit/watch/motion.h"

static bool keep_watch(const options *o, still_source *source, motion *m, alarm_actions *a,
                       still_error *error)
{
    double alarmed_at = -INFINITY;
    for (long frame = 0; !interrupted(); frame++) {
        const still_picture *capture;
        if (!still_source_next(source, &capture, error))
            return interrupted();
        if (!capture)
            return frame > 1 || FAIL(error, "%s: it is one picture, and watch needs video", o->arguments[0]);
        const double seconds = still_source_seconds(source), share = motion_see(m, capture, seconds);
        saver_collect(&a->saver, false);
        if (share == 0 || seconds - alarmed_at < o->hold_s - 1e-6)
            continue;
        alarmed_at = seconds;
        still_picture *picture = source_retake(source, a->shape, error);
        if (!picture)
            return false;
        if (!alarm_raise(a, picture, frame, seconds, share))
            break;
    }
    return true;
}

static exit_status run(const options *o)
{
    still_error error;
    alarm_actions a;
    if (!alarm_choose(&a, o, &error)) {
        alarm_close(&a);
        /* Scripts know a port that cannot take the mode as a device that has failed. */
        return error_code_of(&error) == ERROR_NEEDS_SOUND ? failed(&error) : misused("%s", error.text);
    }
    catch_interruptions();
    motion *m = motion_create((motion_rule){.original = o->rule == RULE_ORIGINAL,
                                            .threshold = o->threshold,
                                            .area = o->area_percent / 100},
                              &error);
    const still_source_options how = source_options(o, m ? motion_shape(m) : o->settings.shape);
    still_source *source = m && alarm_prepare(&a, &error)
                               ? source_open(o->arguments[0], &how, NULL, interruption, &error)
                               : NULL;
    const exit_status status = source && keep_watch(o, source, m, &a, &error) ? EXIT_DONE : failed(&error);
    still_source_close(source);
    motion_destroy(m);
    alarm_close(&a);
    return a.broken ? EXIT_FAILED : status;
}

const command watch_command = {
    .name = "watch",
    .usage = "SOURCE [-o FOLDER/] [OPTION...]",
    .summary =
        "Watch video, and raise an alarm when something moves.\n"
        "The source is a webcam, or composite video or a YUV4MPEG2 stream, from a file or a pipe (-).\n"
        "Each alarm saves the picture. It can also send it, run a program and send a text message.",
    .options =
        "output/folder send exec sms | sms-retry data-bits rule threshold area hold json quiet size colour "
        "fit "
        "rate/watch "
        "video-rate format window skip mode device serial baud level seconds repeat caption modem modem-baud "
        "sms-text sms-every sms-timeout photo bytes " RADIO_OPTIONS,
    .examples =
        "  stillphone watch /dev/video0 -o alarms/\n"
        "  stillphone watch camera.s16 --mode any --device USB --sms +447700900123 --modem /dev/ttyUSB0\n",
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run};
