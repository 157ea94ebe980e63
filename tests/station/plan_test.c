/* The planner, by a table of requests and lines. */
#include "tests/support/kit.h"

#include <stdio.h>

#include "codec/page/page.h"
#include "station/mode_table.h"
#include "station/plan.h"
#include "tx/bursts.h"

static const plan_line file = {0}, serial = {.baud = 2400}, radio = {.keys_radio = true},
                       call = {.hears_answers = true, .is_call = true}, room = {.hears_answers = true},
                       wire = {.hears_answers = true, .baud = 2400};

typedef struct {
    /* Settings as KEY=VALUE, and the words text, no-picture, sealed and exact. */
    const char *request;
    const plan_line *line;
    const char *outcome; /* as describe() puts it, or "refused: " and a part of the refusal */
} row;

static plan_request request_of(plan_asker asker, const char *words)
{
    plan_request r = {.asker = asker};
    char copy[200], *rest;
    snprintf(copy, sizeof copy, "%s", words);
    for (char *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        char *equals = strchr(word, '=');
        if (equals) {
            *equals = 0;
            assert_true(settings_set(&r.settings, word, equals + 1, NULL));
        }
        r.has_text_or_file |= strcmp(word, "text") == 0;
        r.has_no_picture |= strcmp(word, "no-picture") == 0;
        r.is_sealed |= strcmp(word, "sealed") == 0;
        r.is_exact |= strcmp(word, "exact") == 0;
    }
    return r;
}

/* Such as "voice, within 1280 colour, 6000 bytes". */
static void describe(const plan *p, buffer *out)
{
    const still_shape page = PAGE_SOURCE_SHAPE;
    const still_tx_options options = plan_options(p);
    buffer_printf(out, "%s, ", p->name);
    if (memcmp(&p->shape, &page, sizeof page) == 0)
        buffer_printf(out, "page");
    else if (p->shape.height == SHAPE_WITHIN)
        buffer_printf(out, "photo within %d", p->shape.width);
    else
        buffer_printf(out, "%dx%d %s", p->shape.width, p->shape.height,
                      p->shape.channels == 3 ? "colour" : "grey");
    if (p->shape.fit == STILL_FIT_PAD)
        buffer_printf(out, ", padded");
    if (options.bytes)
        buffer_printf(out, options.bytes == STILL_PHOTO_BYTES ? ", usual bytes" : ", other bytes");
    if (p->sharpens)
        buffer_printf(out, ", sharpens");
    if (options.seconds > 0)
        buffer_printf(out, ", %g s", options.seconds);
    if (options.full_levels)
        buffer_printf(out, ", full levels");
}

static void check_rows(plan_asker asker, const row *rows, int count)
{
    static const char refused[] = "refused: ";
    for (const row *r = rows; r < rows + count; r++) {
        const plan_request request = request_of(asker, r->request);
        plan p;
        still_error error;
        buffer got = {0};
        const bool made = plan_make(&p, &request, *r->line, &error);
        if (made)
            describe(&p, &got);
        else
            buffer_printf(&got, "%s%s", refused, error.text);
        const bool expects_refusal = strncmp(r->outcome, refused, strlen(refused)) == 0;
        const bool agrees = expects_refusal ? !made && strstr(error.text, r->outcome + strlen(refused))
                                            : strcmp(buffer_text(&got), r->outcome) == 0;
        if (!agrees)
            fail_msg("'%s' gave '%s', not '%s'", r->request, buffer_text(&got), r->outcome);
        buffer_free(&got);
    }
}

static void a_command_gets_the_mode_that_suits_its_options(void **state)
{
    (void)state;
    const row rows[] = {
        {"", &file, "classic, 128x128 grey"},
        {"size=128x128 repeat=1", &radio, "classic, 128x128 grey"},
        {"caption=Hello", &file, "any, 128x128 grey"},
        {"callsign=N0CALL", &radio, "any, 128x128 grey"},
        {"size=64x48", &file, "any, 64x48 grey"},
        {"colour=true", &file, "any, 128x128 colour"},
        {"seconds=9", &file, "any, 128x128 grey, 9 s"},
        {"keep-place=true", &file, "any, 128x128 grey"},
        {"photo=true", &file, "any, photo within 1280, usual bytes"},
        {"photo=true seconds=9", &file, "any, photo within 2048, 9 s"},
        {"bytes=12000", &file, "any, photo within 1280, other bytes"},
        {"bytes=12001", &file, "any, photo within 2048, other bytes"},
        {"text", &file, "voice, photo within 1280, usual bytes"},
        {"sealed", &radio, "voice, photo within 1280, usual bytes"},
        {"document=true", &file, "voice, page"},
        {"every=3", &file, "voice, photo within 1280, other bytes"},
        {"every=3", &serial, "classic, 128x128 grey"},
        {"", &call, "auto, 128x128 grey"},
        {"mode=auto", &file, "voice, photo within 2048, usual bytes, sharpens"},
        {"mode=auto", &(plan_line){.keys_radio = true}, "any, photo within 2048, usual bytes, sharpens"},
        {"mode=auto size=64x64", &file, "voice, 64x64 grey"},
        {"mode=auto exact", &file, "voice, 128x128 grey"},
        {"sharpen=true", &file, "voice, photo within 2048, usual bytes, sharpens"},
        {"mode=any sharpen=true seconds=32", &file, "any, photo within 2048, sharpens, 32 s"},
        {"mode=auto text", &call, "auto, photo within 2048, usual bytes, sharpens"},
        {"mode=phone", &call, "phone, 128x128 grey"},
    };
    check_rows(ASKED_BY_COMMAND, rows, COUNT(rows));
}

static void a_named_mode_may_imply_a_photograph(void **state)
{
    (void)state;
    const row rows[] = {
        {"mode=voice", &file, "voice, photo within 1280, usual bytes"},
        {"mode=voice exact", &file, "voice, 128x128 grey"},
        {"mode=voice bits=6", &file, "voice, 128x128 grey"},
        {"mode=any", &file, "any, 128x128 grey"},
        {"mode=any every=3", &file, "any, photo within 1280, other bytes"},
        {"mode=any every=600", &file, "any, photo within 1280, usual bytes"},
        {"mode=phone every=3", &file, "phone, 128x128 grey"},
        {"mode=robot36 photo=true levels=full", &radio, "robot36, 320x240 colour, full levels"},
    };
    check_rows(ASKED_BY_COMMAND, rows, COUNT(rows));
}

static void a_command_is_refused_what_the_mode_has_no_use_for(void **state)
{
    (void)state;
    const row rows[] = {
        {"mode=phone sharpen=true", &file, "refused: only a photograph"},
        {"mode=auto sharpen=true every=3", &file, "refused: only a photograph"},
        {"mode=classic photo=true", &file, "refused: always sends 128x128 in grey"},
        {"mode=robot36 size=64x64", &file, "refused: always sends 320x240 in colour"},
        {"mode=robot36 seconds=9", &file, "refused: no limit of time"},
        {"mode=classic keep-place=true", &file, "refused: no room for a time"},
        {"levels=full", &file, "refused: levels are for"},
        {"mode=phone text", &file, "refused: phone carries no texts"},
        {"mode=classic document=true", &file, "refused: classic carries no texts"},
        {"mode=cable sealed", &call, "refused: cable cannot be private"},
        {"text", &serial, "refused: a serial line carries no texts"},
        {"mode=robot36", &serial, "refused: cannot go over a serial port"},
    };
    check_rows(ASKED_BY_COMMAND, rows, COUNT(rows));
}

static void a_script_has_settings_that_stand(void **state)
{
    (void)state;
    const row rows[] = {
        {"mode=auto", &room, "auto, 128x128 grey"},
        {"mode=auto", &file, "voice, 128x128 grey"},
        {"mode=auto every=3", &room, "auto, 128x128 grey, other bytes"},
        {"mode=classic photo=true seconds=9 levels=full", &room, "classic, 128x128 grey"},
        {"mode=robot36 bytes=500", &room, "robot36, 320x240 colour"},
        {"mode=classic text no-picture", &room, "refused: classic carries no texts"},
        {"mode=auto sealed", &wire, "refused: a serial line cannot be private"},
    };
    check_rows(ASKED_BY_SCRIPT, rows, COUNT(rows));
}

static void a_page_leaves_the_rest_to_the_planner(void **state)
{
    (void)state;
    const row rows[] = {
        {"mode=auto photo=true", &room, "auto, photo within 2048, usual bytes, sharpens"},
        {"mode=auto photo=true", &file, "voice, photo within 2048, usual bytes, sharpens"},
        {"mode=auto photo=true every=3", &room, "voice, photo within 1280, other bytes"},
        {"mode=auto photo=true every=3", &call, "auto, photo within 1280, other bytes"},
        {"mode=auto photo=true every=3", &wire, "auto, photo within 1280, other bytes"},
        {"mode=classic photo=true every=3", &room, "classic, 128x128 grey"},
        {"mode=classic text no-picture", &room, "auto, 128x128 grey"},
        {"mode=classic text no-picture", &file, "voice, 128x128 grey"},
        {"mode=classic text", &room, "refused: classic carries no texts"},
        {"mode=robot36 photo=true", &room, "robot36, 320x240 colour, padded"},
        {"mode=robot36 fit=crop", &room, "robot36, 320x240 colour"},
    };
    check_rows(ASKED_BY_PAGE, rows, COUNT(rows));
}

static plan planned(const char *words, plan_line line)
{
    const plan_request request = request_of(ASKED_BY_COMMAND, words);
    plan p;
    assert_true(plan_make(&p, &request, line, NULL));
    return p;
}

static void only_an_implied_photograph_yields_to_a_picture_of_1991(void **state)
{
    (void)state;
    still_picture *grey = still_picture_create((still_shape){128, 128, 3, 8, STILL_FIT_DEFAULT}, NULL);
    plan implied = planned("mode=voice", file), asked = planned("mode=voice photo=true", file);
    assert_false(plan_suit_picture(&asked, grey));
    grey->levels[0] = 1;
    assert_false(plan_suit_picture(&implied, grey));
    grey->levels[0] = 0;
    assert_true(plan_suit_picture(&implied, grey));
    assert_true(!implied.is_photo && implied.shape.channels == 1 && implied.bytes == 0);
    still_picture_destroy(grey);
}

static void items_share_a_sound_only_in_bursts_that_go_one_way(void **state)
{
    (void)state;
    assert_true(planned("mode=any", file).joins_items);
    assert_false(planned("mode=any", serial).joins_items);
    assert_false(planned("mode=phone", file).numbers_items);
    const plan session = planned("", call), on_serial = planned("mode=any", serial);
    assert_true(session.numbers_items && !session.joins_items);
    assert_string_equal(tx_mode_name(plan_coding_mode(&session, ITEM_PICTURE)), "phone");
    assert_string_equal(tx_mode_name(plan_coding_mode(&session, ITEM_PARCEL)), VOICE_MODE);
    assert_string_equal(tx_mode_name(plan_coding_mode(&on_serial, ITEM_PICTURE)), "cable");
}

static void the_table_of_modes_agrees_with_the_planner(void **state)
{
    (void)state;
    int count = 0;
    for (mode_row mode; mode_table_row(count, &mode); count++) {
        plan p;
        plan_request request = {.asker = ASKED_BY_COMMAND, .settings.mode = mode.name};
        assert_true(plan_make(&p, &request, call, NULL));
        assert_int_equal(plan_make(&p, &request, wire, NULL), mode.can.suits_serial);
        request.settings.seconds = 60;
        assert_int_equal(plan_make(&p, &request, call, NULL), mode.can.is_coded);
        request.has_text_or_file = true;
        assert_int_equal(plan_make(&p, &request, call, NULL), mode.can.carries_all);
    }
    /* It has every mode of the library's, and auto. */
    assert_non_null(still_tx_mode(count - 2));
    assert_null(still_tx_mode(count - 1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_command_gets_the_mode_that_suits_its_options),
        cmocka_unit_test(a_named_mode_may_imply_a_photograph),
        cmocka_unit_test(a_command_is_refused_what_the_mode_has_no_use_for),
        cmocka_unit_test(a_script_has_settings_that_stand),
        cmocka_unit_test(a_page_leaves_the_rest_to_the_planner),
        cmocka_unit_test(only_an_implied_photograph_yields_to_a_picture_of_1991),
        cmocka_unit_test(items_share_a_sound_only_in_bursts_that_go_one_way),
        cmocka_unit_test(the_table_of_modes_agrees_with_the_planner),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
