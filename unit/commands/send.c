#include <stdlib.h>

#include "unit/cli/cli.h"
#include "unit/cli/choices.h"
#include "unit/output/transmit.h"

static exit_status run(const options *o)
{
    still_error error;
    still_tx_options how;
    still_shape shape;
    port_request request;
    if (!choose_mode(o, &how, &shape, &error) || !choose_port(o, o->output, true, &request, &error) ||
        !keying_check(o, request.kind, &error))
        return misused("%s", error.text);
    /* Every picture is made ready first, so that a bad one is found before the line is taken. */
    transmission *transmissions = allocate((size_t)o->argument_count, sizeof *transmissions, &error);
    exit_status status = transmissions ? EXIT_DONE : failed(&error);
    for (int i = 0; transmissions && !status && i < o->argument_count; i++) {
        still_picture *picture = load_picture(o, o->arguments[i], shape, &error);
        if (!picture)
            status = failed(&error);
        else if (!transmission_open(&transmissions[i], picture, &how, chosen_baud(o), &error))
            status = misused("%s: %s", o->arguments[i], error.text);
        still_picture_destroy(picture);
    }
    catch_interruptions();
    ptt *key = NULL;
    if (transmissions && !status &&
        ((o->ptt && !(key = ptt_open(o->ptt, &error))) ||
         !transmit(o, &request, key, transmissions, o->argument_count, o->arguments, &error)) &&
        !interrupted())
        status = failed(&error);
    ptt_close(key);
    for (int i = 0; transmissions && i < o->argument_count; i++)
        transmission_close(&transmissions[i]);
    free(transmissions);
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
