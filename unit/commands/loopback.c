#include <stdlib.h>

#include "station/json.h"
#include "station/outgoing.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/cli/preview.h"
#include "unit/measure/card_line.h"
#include "unit/output/saver.h"
#include "unit/output/stamp.h"

static bool cross_line(const options *o, outgoing *picture, outcome *got, still_error *error)
{
    recording sound = {0};
    outgoing_code_sizes(picture);
    if (card_line_is_wanted(o))
        catch_interruptions();
    const bool done = recording_of(&sound, picture->transmission.sound, error) &&
                      (card_line_is_wanted(o) ? card_line_run(o, &sound, &o->line, got, error)
                                              : simulation_run(&sound, &o->line, got, error));
    free(sound.samples);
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
    const still_report report = stamped(o, &got->report);
    json_report(&text, &report, k->saved);
    json_difference(&text, &d);
    return json_print(&text, error);
}

static exit_status try_line(const options *o, saver *k, const still_picture *sent, outgoing *picture)
{
    still_error error;
    if (!saver_prepare(k, &error))
        return failed(&error);
    outcome got = {0};
    const bool tried = cross_line(o, picture, &got, &error);
    exit_status status = got.report.complete ? EXIT_DONE : EXIT_DAMAGED;
    if (!tried || (got.picture && !show(o, k, sent, &got, &error))) {
        status = failed(&error);
    } else if (!got.picture) {
        warn("no picture came through");
        status = EXIT_NO_PICTURE;
    }
    still_picture_destroy(got.picture);
    return status;
}

static exit_status run(const options *o)
{
    still_error error;
    plan p;
    saver k;
    if (!choose_plan(o, &p, &error) || !saver_choose(&k, o->output, NULL, &error))
        return misused("%s", error.text);
    if (o->json && strcmp(k.path, "-") == 0)
        return misused("--json and -o - cannot share standard output");
    still_picture *sent = load_to_send(o, o->argument_count ? o->arguments[0] : "testcard", &p, NULL, &error);
    if (!sent)
        return failed(&error);
    outgoing picture;
    const exit_status status =
        outgoing_make(&picture, &(outgoing_source){.what.picture = sent}, &p, &error)
            ? try_line(o, &k, tx_abilities_of(p.mode).is_coded ? sent : picture.picture, &picture)
            : refused(&error);
    outgoing_drop(&picture);
    still_picture_destroy(sent);
    return status;
}

const command loopback_command = {
    .name = "loopback",
    .usage = "[PICTURE] [--device OUT --input-device IN] [OPTION...]",
    .summary =
        "Send a picture to yourself, and count the errors.\n"
        "It crosses the simulated line. With sound cards, it then goes out on one and in on the other.\n"
        "The sent and the received picture are saved side by side.",
    .options =
        "photo mode snr output/both | device input-device rate level seconds repeat caption fit size bits "
        "colour json quiet LINE bytes crop",
    .examples = "  stillphone loopback photo.jpg --snr 6 -o both.png\n"
                "  stillphone loopback --device Speakers --input-device Microphone\n",
    .least_arguments = 0,
    .most_arguments = 1,
    .run = run};
