#include "unit/output/prepare.h"

#include <stdio.h>
#include <stdlib.h>

#include "codec/page/page.h"
#include "host/contents.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"

typedef struct {
    const options *o;
    plan plan;
    batch *batch;
    still_item what;
    coded_picture coded;
    const outgoing *out;
    announcement *announcement;
} preparing;

static exit_status code(preparing *p)
{
    still_error error;
    p->out = batch_add(p->batch, &p->what, &p->plan, &p->coded, &error);
    if (p->out)
        return EXIT_DONE;
    error_name(&error, p->announcement->name);
    return refused(&error);
}

/* Such as "a file of 14,200 bytes, compressed to 4,300". */
static exit_status prepare_bytes(preparing *p, still_kind kind, const char *bytes, size_t size)
{
    p->what.kind = kind;
    p->what.bytes = bytes;
    p->what.size = size;
    const exit_status status = code(p);
    char compressed[40] = "";
    if (!status && p->out->item.payload.size < size)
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
    if (p->o->settings.document) {
        snprintf(a->form, sizeof a->form, "a page of %dx%d in %zu bytes", arriving->width, arriving->height,
                 p->out->item.payload.size);
        return;
    }
    if (p->out->ladder_count && p->out->stages.size_count == 1) {
        snprintf(a->form, sizeof a->form, "a photograph of %zu bytes; there is no time to sharpen it",
                 p->out->stages.bytes[0]);
        return;
    }
    if (p->out->climb) {
        snprintf(a->form, sizeof a->form, "a photograph in %zu bytes%s", p->plan.usual_bytes,
                 p->o->settings.sharpen ? ", and then sharper" : "");
        return;
    }
    if (p->out->ladder_count) {
        snprintf(a->form, sizeof a->form, "a photograph that sharpens, from %zu to %zu bytes",
                 p->out->stages.bytes[0], ladder_plan_largest(&p->out->stages));
        return;
    }
    const bool is_photo = p->plan.is_photo || p->plan.photo_is_implied;
    const bool could_be_better = arriving->channels == 1 && !is_photo && strcmp(a->name, "testcard") != 0;
    char bytes[32] = "";
    if (p->out->lossy)
        snprintf(bytes, sizeof bytes, " in %zu bytes", p->coded.body.size);
    snprintf(a->form, sizeof a->form, "%dx%d %s%s%s%s", arriving->width, arriving->height,
             arriving->channels == 3 ? "colour" : "grey", bytes,
             reshaped ? fits[p->o->settings.shape.fit] : "", could_be_better ? "; try --photo" : "");
}

static exit_status refuse_picture(const still_error *error)
{
    failed(error);
    if (error_code_of(error) == ERROR_NOT_A_PICTURE)
        warn("to send it as it is, byte for byte, give --file");
    return EXIT_FAILED;
}

static void advise_on_picture(const preparing *p, const still_picture *picture, const still_place *place)
{
    const char *name = p->announcement->name;
    if (p->plan.is_photo && !p->o->quiet && picture_looks_like_page(picture))
        note(p->o, "%s: this looks like a page, whose print a photo blurs; --document keeps it readable",
             name);
    if (p->o->settings.keep_place && !place->has_position)
        note(p->o, "%s: it has no %s to keep", name, *place->time ? "position" : "time or position");
}

static exit_status prepare_picture(preparing *p, const char *path)
{
    still_error error;
    picture_origin origin;
    still_picture *picture = load_to_send(p->o, path, &p->plan, &origin, &error);
    if (!picture)
        return refuse_picture(&error);
    advise_on_picture(p, picture, &origin.place);
    p->what.picture = picture;
    p->what.place = p->o->settings.keep_place ? &origin.place : NULL;
    const exit_status status = code(p);
    if (!status)
        describe_picture(p, origin.reshaped);
    p->what = (still_item){0};
    coded_picture_clear(&p->coded);
    still_picture_destroy(picture);
    return status;
}

static exit_status prepare_argument(preparing *p, const char *path)
{
    p->announcement->name = path;
    p->what.name = strcmp(path, "-") != 0 ? path : NULL;
    return p->o->as_file ? prepare_contents(p, STILL_FILE, path) : prepare_picture(p, path);
}

static exit_status prepare_stream(const options *o, const plan *how, prepared *all)
{
    still_error error;
    all->batch.count = 1;
    all->stream = stream_open(o, how, all->batch.outgoing, &error);
    all->announcements->name = o->arguments[0];
    snprintf(all->announcements->form, sizeof all->announcements->form, "its newest picture");
    return all->stream ? EXIT_DONE : failed(&error);
}

exit_status prepare_all(const options *o, const plan *how, prepared *all)
{
    still_error error;
    const int texts = o->text != NULL, count = texts + o->argument_count;
    all->announcements = allocate((size_t)count, sizeof *all->announcements, &error);
    if (!all->announcements || !batch_open(&all->batch, count, &error))
        return failed(&error);
    if (o->settings.every_s > 0)
        return prepare_stream(o, how, all);
    for (int i = 0; i < count; i++) {
        preparing p = {.o = o, .plan = *how, .batch = &all->batch, .announcement = &all->announcements[i]};
        const exit_status status =
            i < texts ? prepare_text(&p, o->text) : prepare_argument(&p, o->arguments[i - texts]);
        if (status)
            return status;
    }
    return batch_finish(&all->batch, how, &error) ? EXIT_DONE : refused(&error);
}

driver_status prepared_feed(const prepared *all, driver *d, still_error *error)
{
    if (all->stream)
        return stream_feed(all->stream, d, error);
    return station_is_sending(d->station) ? DRIVER_RUNNING : DRIVER_ENDED;
}

void prepared_clear(prepared *all)
{
    stream_close(all->stream);
    all->stream = NULL;
    batch_clear(&all->batch);
    free(all->announcements);
    all->announcements = NULL;
}
