#include "unit/output/prepare.h"

#include <stdio.h>

#include "codec/page/page.h"
#include "host/contents.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"

typedef struct {
    const options *o;
    settings settings;
    outgoing_source from;
    outgoing *out;
    announcement *announcement;
} preparing;

static exit_status code(preparing *p)
{
    still_error error;
    if (outgoing_make(p->out, &p->from, &p->settings, chosen_baud(p->o), &error))
        return EXIT_DONE;
    error_name(&error, p->announcement->name);
    return refused(&error);
}

/* Such as "a file of 14,200 bytes, compressed to 4,300". */
static exit_status prepare_bytes(preparing *p, still_kind kind, const char *bytes, size_t size)
{
    p->from.what.kind = kind;
    p->from.what.bytes = bytes;
    p->from.what.size = size;
    const exit_status status = code(p);
    char compressed[40] = "";
    if (p->out->item.payload.size < size)
        snprintf(compressed, sizeof compressed, ", compressed to %zu", p->out->item.payload.size);
    snprintf(p->announcement->form, sizeof p->announcement->form, "%zu bytes%s", size, compressed);
    return status;
}

static exit_status prepare_contents(preparing *p, still_kind kind, const char *path)
{
    still_error error;
    buffer contents = {0};
    if (!(kind == STILL_TEXT ? contents_read_text : contents_read)(path, STILL_MOST_FILE_BYTES, &contents,
                                                                   &error))
        return failed(&error);
    const exit_status status = prepare_bytes(p, kind, buffer_text(&contents), contents.size);
    buffer_free(&contents);
    return status;
}

static exit_status prepare_text(preparing *p, const char *text)
{
    p->announcement->name = "the text";
    if (strcmp(text, "-") == 0)
        return prepare_contents(p, STILL_TEXT, text);
    return prepare_bytes(p, STILL_TEXT, text, strlen(text));
}

/* Such as "128x128 grey, cropped; try --photo". */
static void describe_picture(const preparing *p, bool reshaped)
{
    static const char *const fits[] = {", cropped", ", cropped", ", with bars", ", stretched"};
    announcement *a = p->announcement;
    const still_picture *arriving = p->out->picture;
    if (p->from.what.is_page) {
        snprintf(a->form, sizeof a->form, "a page of %dx%d in %zu bytes", arriving->width, arriving->height,
                 p->out->item.payload.size);
        return;
    }
    char bytes[32] = "";
    if (p->out->lossy)
        snprintf(bytes, sizeof bytes, " in %zu bytes", p->from.kept->body.size);
    snprintf(a->form, sizeof a->form, "%dx%d %s%s%s%s", arriving->width, arriving->height,
             arriving->channels == 3 ? "colour" : "grey", bytes, reshaped ? fits[p->settings.shape.fit] : "",
             arriving->channels == 1 && strcmp(a->name, "testcard") != 0 ? "; try --photo" : "");
}

static exit_status refuse_picture(const still_error *error)
{
    failed(error);
    if (error_says(error, "not a picture") || error_says(error, "is no picture") ||
        error_says(error, "is empty"))
        warn("to send it as it is, byte for byte, give --file");
    return EXIT_FAILED;
}

static void advise_on_picture(const preparing *p, const still_picture *picture, const still_place *place)
{
    const char *name = p->announcement->name;
    if (settings_are_photo(&p->settings) && !p->o->quiet && picture_looks_like_page(picture))
        note(p->o, "%s: this looks like a page, whose print a photo blurs; --document keeps it readable",
             name);
    if (p->settings.keep_place && !place->has_position)
        note(p->o, "%s: it has no %s to keep", name, *place->time ? "position" : "time or position");
}

static exit_status prepare_picture(preparing *p, const char *path)
{
    still_error error;
    picture_origin origin;
    still_picture *picture = load_to_send(p->o, path, &p->settings, &origin, &error);
    if (!picture)
        return refuse_picture(&error);
    advise_on_picture(p, picture, &origin.place);
    coded_picture coded = {0};
    p->from.what.picture = picture;
    p->from.what.is_page = p->settings.document;
    p->from.what.place = p->settings.keep_place ? &origin.place : NULL;
    p->from.kept = &coded;
    const exit_status status = code(p);
    if (!status)
        describe_picture(p, origin.reshaped);
    p->from = (outgoing_source){0};
    coded_picture_clear(&coded);
    still_picture_destroy(picture);
    return status;
}

/* A lone open picture goes with no name, just as release 1.1.0 sent it. */
static exit_status prepare_argument(preparing *p, const char *path)
{
    const bool has_name = p->from.of || p->o->as_file || p->settings.document || p->settings.passphrase;
    p->announcement->name = path;
    p->from.what.name = has_name && strcmp(path, "-") != 0 ? path : NULL;
    return p->o->as_file ? prepare_contents(p, STILL_FILE, path) : prepare_picture(p, path);
}

exit_status prepare_batch(const options *o, const settings *s, batch *all)
{
    still_error error;
    const int texts = o->text != NULL, count = texts + o->argument_count;
    if (!batch_open(all, count, &error))
        return failed(&error);
    const bool is_numbered = count > 1 && (settings_are_auto(s) || tx_mode_adapts(s->mode));
    for (int i = 0; i < count; i++) {
        preparing p = {
            .o = o, .settings = *s, .out = &all->outgoing[i], .announcement = &all->announcements[i]};
        if (is_numbered)
            p.from = (outgoing_source){.number = i + 1, .of = count};
        const exit_status status =
            i < texts ? prepare_text(&p, o->text) : prepare_argument(&p, o->arguments[i - texts]);
        if (status)
            return status;
    }
    if (!outgoing_can_join(s, chosen_baud(o), count))
        return EXIT_DONE;
    if (!outgoing_join(all->outgoing, count, s, &error))
        return refused(&error);
    all->count = 1;
    return EXIT_DONE;
}
