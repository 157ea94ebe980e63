#include <stdlib.h>

#include "unit/cli.h"
#include "unit/take.h"
#include "unit/voice.h"

#define GAP_SECONDS 0.5  /* between pictures */
#define WAKE_SECONDS 0.2 /* of silence, as a card that was asleep swallows its first sound */

static bool send_one(const options *o, voice *v, port *p, still_error *error)
{
    while (v->done < v->total) {
        if (interrupted() || !voice_step(v, p, error))
            return false;
        if (p->live)
            show_progress(o, "sending", (double)v->done / (double)v->total - p->queued_seconds / v->seconds);
    }
    show_progress(o, NULL, 0);
    return true;
}

static bool send_all(const options *o, const char *mode, voice *voices, const port_request *request,
                     still_error *error)
{
    port *p = port_open(request, error);
    bool done = p != NULL;
    for (int i = 0; done && i < o->argument_count; i++) {
        note(o, "%s: %s, %.1f s, to %s", o->arguments[i], mode, voices[i].seconds, p->name);
        done = port_rest(p,
                         p->serial ? SERIAL_PAUSE_SECONDS
                         : i       ? GAP_SECONDS
                         : p->live ? WAKE_SECONDS
                                   : 0,
                         error) &&
               send_one(o, &voices[i], p, error);
    }
    if (done && p->glitches)
        warn("%s: the sound ran dry %ld times; the far end may have lost part of the picture", p->name,
             p->glitches);
    return port_close(p, done, error) && done;
}

static exit_status run(const options *o)
{
    still_error error;
    still_tx_options how;
    still_shape shape;
    port_request request;
    if (!voice_choose(o, &how, &shape, &error) || !choose_port(o, o->output, true, &request, &error))
        return misused("%s", error.text);
    /* Every picture is made ready first, so that a bad one is found before the line is taken. */
    voice *voices = allocate((size_t)o->argument_count, sizeof *voices, &error);
    exit_status status = voices ? EXIT_DONE : failed(&error);
    for (int i = 0; voices && !status && i < o->argument_count; i++) {
        still_picture *picture = take_picture(o, o->arguments[i], shape, &error);
        if (!picture)
            status = failed(&error);
        else if (!voice_open(&voices[i], picture, &how, chosen_baud(o), &error))
            status = misused("%s: %s", o->arguments[i], error.text);
        still_picture_destroy(picture);
    }
    catch_interruptions();
    if (voices && !status && !send_all(o, how.mode, voices, &request, &error) && !interrupted())
        status = failed(&error);
    for (int i = 0; voices && i < o->argument_count; i++)
        voice_close(&voices[i]);
    free(voices);
    die_if_interrupted();
    return status;
}

const command send_command = {
    "send",
    "PICTURE... [-o SOUND | --device NAME | --serial PORT] [OPTION...]",
    "Send pictures as sound, or over a serial port.\n"
    "A picture is a PNG, JPEG, WebP, BMP or PNM file, the word testcard, or video as capture takes it.\n"
    "With no port named, the default sound card plays it.",
    "mode output/sound device serial baud rate/either raw level seconds repeat caption fit size bits colour "
    "video-rate format window skip quiet",
    "  stillphone send testcard\n"
    "  stillphone send photo.jpg -o call.wav\n"
    "  stillphone send photo.jpg --mode phone --size 320x240 --colour --seconds 5\n"
    "  stillphone send photo.jpg --serial /dev/ttyUSB0\n",
    1,
    10000,
    run};
