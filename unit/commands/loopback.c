#include <stdlib.h>

#include "host/port/port_receiver.h"
#include "station/json.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/cli/preview.h"
#include "unit/measure/simulation.h"
#include "unit/output/saver.h"

#define LINGER_SECONDS 3.0 /* for the last of the sound to come round */

/* One thread does both: the cards buffer enough that neither waits for the other. */
static bool play_and_record(const options *o, const recording *sound, port *out, port_receiver *e,
                            const outcome *got, still_error *error)
{
    static const float silence[RECEIVER_BLOCK];
    const size_t end = sound->count + (size_t)(LINGER_SECONDS * LINE_RATE_HZ);
    bool fine = port_rest(out, 0.5, error);
    for (size_t at = 0;
         fine && at < end && !interrupted() && !got->report.verified && !(got->picture && at >= sound->count);
         at += RECEIVER_BLOCK) {
        fine = at < sound->count
                   ? port_write(out, sound->samples + at, min_size(RECEIVER_BLOCK, sound->count - at), error)
                   : port_write(out, silence, RECEIVER_BLOCK, error);
        for (long heard = 1; fine && heard > 0 && e->seconds < monotonic_seconds() - e->opened_at - 0.3;)
            fine = (heard = port_receiver_listen(e, error)) >= 0;
        show_progress(o, "playing and recording", (double)at / (double)sound->count);
    }
    show_progress(o, NULL, 0);
    port_receiver_finish(e);
    if (out->glitches || e->port->glitches)
        warn("there were %ld underruns and %ld overruns", out->glitches, e->port->glitches);
    if (e->port->clipped > e->port->frames / 1000)
        warn("%s: the input clips; turn it down", e->port->name);
    note(o, "%s: the loudest input was %.0f dB", e->port->name, 20 * log10f(fmaxf(e->loudest, 1e-5F)));
    return fine;
}

static bool through_cards(const options *o, const recording *sound, outcome *got, still_error *error)
{
    port_receiver e = {0};
    port *out =
        port_open(&(port_request){PORT_CARD, o->device, true, o->rate_hz, false, interruption}, error);
    port *in = out ? port_open(&(port_request){PORT_CARD, o->input_device ? o->input_device : o->device,
                                               false, o->rate_hz, false, interruption},
                               error)
                   : NULL;
    catch_interruptions();
    const bool done = in && port_receiver_open(&e, in, outcome_take, got, error) &&
                      (play_and_record(o, sound, out, &e, got, error) || interrupted());
    port_receiver_close(&e);
    port_close(in, false, NULL);
    port_close(out, false, NULL);
    return done;
}

static still_picture *side_by_side(const still_picture *sent, const still_picture *got, still_error *error)
{
    enum { GAP = 4 };
    still_shape shape = picture_shape(sent);
    still_picture *right = picture_stretch(got, shape, error);
    shape.width = 2 * shape.width + GAP;
    still_picture *both = right ? still_picture_create(shape, error) : NULL;
    const size_t row = (size_t)sent->width * (size_t)sent->channels;
    if (both)
        memset(both->levels, picture_white(both), picture_size(both));
    for (int y = 0; both && y < both->height; y++) {
        memcpy(picture_at(both, 0, y), picture_at(sent, 0, y), row);
        memcpy(picture_at(both, sent->width + GAP, y), picture_at(right, 0, y), row);
    }
    still_picture_destroy(right);
    return both;
}

static bool show(const options *o, saver *k, const still_picture *sent, const outcome *got,
                 still_error *error)
{
    still_picture *both = side_by_side(sent, got->picture, error);
    const bool saved = both && saver_save(k, both, "loopback", error);
    if (saved && on_terminal(o))
        preview_draw(&(preview){0}, both, "");
    still_picture_destroy(both);
    if (!saved)
        return false;
    difference d = {0};
    buffer text = {0};
    still_picture *resized = got->report.lossy && got->report.complete
                                 ? picture_stretch(sent, picture_shape(got->picture), NULL)
                                 : NULL;
    outcome_difference(got, resized ? resized : sent, &d);
    still_picture_destroy(resized);
    describe_report(&text, &got->report);
    buffer_printf(&text, "; ");
    describe_difference(&text, &d);
    note(o, "%s", buffer_text(&text));
    note(o, "%s: sent on the left, received on the right", k->saved);
    buffer_free(&text);
    if (!o->json)
        return true;
    json_open(&text, NULL, '{');
    json_report(&text, &got->report, k->saved);
    json_difference(&text, &d);
    return json_print(&text, error);
}

static exit_status run(const options *o)
{
    still_error error;
    still_tx_options how;
    still_shape shape;
    saver k;
    const bool cards = o->device || o->input_device;
    if (!choose_mode(o, &how, &shape, &error) || !saver_choose(&k, o->output, NULL, &error))
        return misused("%s", error.text);
    if (cards && (o->line_given || !isnan(o->snr.from)))
        return misused("the simulated line's options do not go with sound cards");
    if (o->json && strcmp(k.path, "-") == 0)
        return misused("--json and -o - cannot share standard output");
    still_picture *sent =
        load_picture(o, o->argument_count ? o->arguments[0] : "testcard", shape, NULL, &error);
    recording sound = {0};
    outcome got = {0};
    exit_status status = EXIT_NO_PICTURE;
    if (sent && !recording_make(&sound, sent, &how, &error))
        status = refused(&error);
    else if (!sent || !saver_prepare(&k, &error) ||
             !(cards ? through_cards(o, &sound, &got, &error)
                     : simulation_run(&sound, &o->line, &got, &error)) ||
             (got.picture && !show(o, &k, sent, &got, &error)))
        status = failed(&error);
    else if (got.picture)
        status = got.report.complete ? EXIT_DONE : EXIT_DAMAGED;
    else
        warn("no picture came through");
    free(sound.samples);
    still_picture_destroy(got.picture);
    still_picture_destroy(sent);
    return status;
}

const command loopback_command = {
    "loopback",
    "[PICTURE] [line options | --device OUT --input-device IN] [OPTION...]",
    "Send a picture to yourself, and count the errors.\n"
    "It crosses the simulated line, or goes out on one sound card and in on another.\n"
    "The sent and the received picture are saved side by side.",
    "photo mode snr output/either | device input-device rate level seconds repeat caption fit size bits "
    "colour json quiet LINE bytes",
    "  stillphone loopback photo.jpg --snr 6 -o both.png\n"
    "  stillphone loopback --device Speakers --input-device Microphone\n",
    0,
    1,
    run};
