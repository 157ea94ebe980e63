#include <stdlib.h>

#include "unit/cli.h"
#include "unit/take.h"
#include "unit/transmit.h"

static exit_status run(const options *o)
{
    still_error error;
    still_tx_options how;
    still_shape shape;
    port_request request;
    if (!voice_choose(o, &how, &shape, &error) || !choose_port(o, o->output, true, &request, &error) ||
        !keying_check(o, request.kind, &error))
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
    ptt *key = NULL;
    if (voices && !status &&
        ((o->ptt && !(key = ptt_open(o->ptt, &error))) ||
         !transmit(o, &request, key, voices, o->argument_count, o->arguments, &error)) &&
        !interrupted())
        status = failed(&error);
    ptt_close(key);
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
    "video-rate format window skip quiet " KEYING_OPTIONS,
    "  stillphone send testcard\n"
    "  stillphone send photo.jpg -o call.wav\n"
    "  stillphone send photo.jpg --mode phone --size 320x240 --colour --seconds 5\n"
    "  stillphone send photo.jpg --serial /dev/ttyUSB0\n",
    1,
    10000,
    run};
