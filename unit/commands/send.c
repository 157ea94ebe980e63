#include <stdio.h>
#include <stdlib.h>

#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/output/transmit.h"

/* Such as "128x128 grey, cropped; try --photo". */
static void describe_form(const options *o, still_shape shape, const coded_picture *coded, bool reshaped,
                          announcement *a)
{
    static const char *const fits[] = {", cropped", ", cropped", ", with bars", ", stretched"};
    char bytes[32] = "";
    if (coded->lossy)
        snprintf(bytes, sizeof bytes, " in %zu bytes", coded->body.size);
    snprintf(a->form, sizeof a->form, "%dx%d %s%s%s%s", shape.width, shape.height,
             shape.channels == 3 ? "colour" : "grey", bytes, reshaped ? fits[o->settings.shape.fit] : "",
             shape.channels == 1 && strcmp(a->name, "testcard") != 0 ? "; try --photo" : "");
}

static exit_status prepare(const options *o, still_tx_options how, still_shape shape, transmission *t,
                           announcement *a)
{
    still_error error;
    bool reshaped = false;
    still_picture *picture = load_picture(o, a->name, shape, &reshaped, &error);
    if (!picture)
        return failed(&error);
    coded_picture coded = {picture_shape(picture)};
    how.cache = &coded;
    const bool made = transmission_open(t, picture, &how, chosen_baud(o), &error);
    describe_form(o, coded.shape, &coded, reshaped, a);
    coded_picture_clear(&coded);
    still_picture_destroy(picture);
    if (made)
        return EXIT_DONE;
    error_name(&error, a->name);
    return refused(&error);
}

/* As in `send photo.jpg call.wav`. */
static bool lacks_output_option(const options *o)
{
    static const char *const extensions[] = {"wav", "flac", "m4a", "opus", "mp3", "ogg", "aiff", "au", "raw"};
    const char *last = o->arguments[o->argument_count - 1];
    bool sound = false;
    for (int i = 0; i < COUNT(extensions); i++)
        sound |= has_extension(last, extensions[i]);
    if (!sound || o->output || o->argument_count < 2)
        return false;
    still_picture *video = load_picture(o, last, (still_shape){0}, NULL, NULL); /* a WAV may be composite */
    still_picture_destroy(video);
    return !video;
}

static exit_status run(const options *o)
{
    still_error error;
    still_tx_options how;
    still_shape shape;
    port_request request;
    if (!choose_mode(o, &how, &shape, &error) || !choose_port(o, o->output, true, &request, &error) ||
        !keying_check(o, request.kind, &error))
        return misused("%s", error.text);
    if (lacks_output_option(o)) {
        warn("%s is no picture; did you mean -o %s?", o->arguments[o->argument_count - 1],
             o->arguments[o->argument_count - 1]);
        return EXIT_FAILED;
    }
    /* Every picture is made ready first, so that a bad one is found before the line is taken. */
    transmission *transmissions = allocate((size_t)o->argument_count, sizeof *transmissions, &error);
    announcement *announcements = allocate((size_t)o->argument_count, sizeof *announcements, &error);
    const int count = transmissions && announcements ? o->argument_count : 0;
    exit_status status = count ? EXIT_DONE : failed(&error);
    for (int i = 0; !status && i < count; i++) {
        announcements[i] = (announcement){o->arguments[i], how.mode};
        status = prepare(o, how, shape, &transmissions[i], &announcements[i]);
    }
    catch_interruptions();
    ptt *key = NULL;
    if (!status &&
        ((o->ptt && !(key = ptt_open(o->ptt, &error))) ||
         !transmit(o, &request, key, transmissions, count, announcements, &error)) &&
        !interrupted())
        status = failed(&error);
    ptt_close(key);
    for (int i = 0; i < count; i++)
        transmission_close(&transmissions[i]);
    free(transmissions);
    free(announcements);
    die_if_interrupted();
    return status;
}

const command send_command = {
    "send",
    "PICTURE... [-o SOUND | --device NAME | --serial PORT] [OPTION...]",
    "Send pictures as sound, or over a serial port.\n"
    "A picture is a file (JPEG, HEIC, PNG and others), the word testcard, a webcam, or video as capture "
    "takes it.\n"
    "With no port named, the default sound card plays it.",
    "photo output/sound caption mode device | serial baud rate/either raw level seconds repeat fit size bits "
    "colour video-rate format window skip quiet bytes " RADIO_OPTIONS,
    "  stillphone send testcard\n"
    "  stillphone send photo.jpg --photo -o call.wav\n"
    "  stillphone send /dev/video0 --photo --caption 'Hello from the shack'\n"
    "  stillphone send photo.jpg --mode phone --size 320x240 --colour --seconds 5\n"
    "  stillphone send photo.jpg --serial /dev/ttyUSB0\n",
    1,
    10000,
    run};
