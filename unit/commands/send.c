#include <stdio.h>
#include <stdlib.h>

#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/cli/telephone.h"
#include "unit/output/dial.h"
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

static exit_status prepare(const options *o, settings s, outgoing *out, announcement *a)
{
    still_error error;
    bool reshaped = false;
    still_picture *picture = load_to_send(o, a->name, &s, &reshaped, &error);
    if (!picture)
        return failed(&error);
    coded_picture coded = {.shape = picture_shape(picture)};
    const bool made = outgoing_make(out, picture, &s, chosen_baud(o), &coded, &error);
    describe_form(o, coded.shape, &coded, reshaped, a);
    coded_picture_clear(&coded);
    still_picture_destroy(picture);
    if (made)
        return EXIT_DONE;
    error_name(&error, a->name);
    return refused(&error);
}

static exit_status play(const options *o, const port_request *request, const batch *all)
{
    still_error error;
    ptt *key = o->ptt ? ptt_open(o->ptt, &error) : NULL;
    if (o->ptt && !key)
        return failed(&error);
    const bool sent = transmit(o, request, key, all, &error);
    ptt_close(key);
    return sent || interrupted() ? EXIT_DONE : failed(&error);
}

/* On a call the far end can answer, so the mode is auto unless another is named. */
static bool choose_settings(const options *o, settings *s, still_shape *shape, still_error *error)
{
    if (!o->call && (o->sip_account || o->timeout_s > 0))
        return FAIL(error, "--sip-account and --timeout go with --call");
    const bool is_auto = o->call && (!o->settings.mode || settings_are_auto(&o->settings));
    if (!is_auto)
        return choose_one_way(o, s, shape, error);
    options as_any = *o;
    as_any.settings.mode = ANY_MODE;
    const bool chosen = choose_one_way(&as_any, s, shape, error);
    s->mode = AUTO_MODE;
    return chosen;
}

/* Whether the user has left out -o, as in `send photo.jpg call.wav`. */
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
    settings s;
    still_shape shape;
    port_request request;
    if (!choose_settings(o, &s, &shape, &error) || !telephone_check(o, o->output, &error) ||
        !choose_port(o, o->output, true, &request, &error) || !keying_check(o, request.kind, &error))
        return misused("%s", error.text);
    if (lacks_output_option(o)) {
        warn("%s is no picture; did you mean -o %s?", o->arguments[o->argument_count - 1],
             o->arguments[o->argument_count - 1]);
        return EXIT_FAILED;
    }
    /* Every picture is made ready first, so that a bad one is found before the line is taken. */
    outgoing *pictures = allocate((size_t)o->argument_count, sizeof *pictures, &error);
    announcement *announcements = allocate((size_t)o->argument_count, sizeof *announcements, &error);
    const int count = pictures && announcements ? o->argument_count : 0;
    exit_status status = count ? EXIT_DONE : failed(&error);
    for (int i = 0; !status && i < count; i++) {
        announcements[i] = (announcement){.name = o->arguments[i]};
        status = prepare(o, s, &pictures[i], &announcements[i]);
    }
    if (!status && o->settings.photo && !o->settings.mode && !o->call && !o->serial)
        note(o, "for a calling app, or a phone that removes noise, give --mode voice");
    catch_interruptions();
    const batch all = {.pictures = pictures, .announcements = announcements, .count = count};
    if (!status)
        status = o->call ? dial_and_send(o, &all) : play(o, &request, &all);
    for (int i = 0; i < count; i++)
        outgoing_drop(&pictures[i]);
    free(pictures);
    free(announcements);
    die_if_interrupted();
    return status;
}

const command send_command = {
    .name = "send",
    .usage = "PICTURE... [-o SOUND | --device NAME | --serial PORT | --call ADDRESS] [OPTION...]",
    .summary =
        "Send pictures as sound, or over a serial port.\n"
        "A picture is a file (JPEG, HEIC, PNG and others), the word testcard, a webcam, or video as capture "
        "takes it.\n"
        "With no port named, the default sound card plays it.",
    .options =
        "photo output/sound caption mode device | call timeout/ringing sip-account data-bits serial baud "
        "rate/either raw level seconds repeat fit size bits "
        "colour video-rate format window skip quiet bytes " RADIO_OPTIONS,
    .examples = "  stillphone send testcard\n"
                "  stillphone send photo.jpg --photo -o call.wav\n"
                "  stillphone send /dev/video0 --photo --caption 'Hello from the shack'\n"
                "  stillphone send photo.jpg --mode phone --size 320x240 --colour --seconds 5\n"
                "  stillphone send photo.jpg --photo --call sip:friend@example.org\n"
                "  stillphone send photo.jpg --serial /dev/ttyUSB0\n",
    .least_arguments = 1,
    .most_arguments = 10000,
    .run = run};
