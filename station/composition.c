#include "station/composition.h"

#include "codec/seal/passphrase.h"
#include "station/json.h"

bool composition_begin(composition *c, plan_request request, plan_line line, const char *passphrase,
                       int items, still_error *error)
{
    composition_clear(c);
    c->number++;
    if (items < 1 || items > STILL_MOST_ITEMS)
        return FAIL(error, "from 1 to %d things can be sent at once", STILL_MOST_ITEMS);
    if (*passphrase && !passphrase_tidy(passphrase, &c->passphrase, error))
        return false;
    request.settings.passphrase = *passphrase ? buffer_text(&c->passphrase) : NULL;
    request.items = items;
    plan_make(&c->plan, &request, line, NULL); /* Each item is refused or taken as it comes. */
    return batch_open(&c->batch, items, error);
}

static void describe(const outgoing *out, buffer *json)
{
    json_number(json, "width", out->picture ? (double)out->picture->width : NAN);
    json_number(json, "height", out->picture ? (double)out->picture->height : NAN);
    json_bool(json, "lossy", out->lossy);
    const bool sharpens = out->ladder_count > 0;
    json_bool(json, "sharpening", sharpens);
    json_number(json, "bytes", out->item.payload.size && !sharpens ? (double)out->item.payload.size : NAN);
}

bool composition_add(composition *c, const still_item *what, const char *caption, buffer *json,
                     still_error *error)
{
    plan_request request = c->plan.request;
    request.has_text_or_file = what->kind != STILL_PICTURE;
    plan p;
    if (!settings_set(&request.settings, "caption", caption, error) ||
        !plan_make(&p, &request, c->plan.line, error))
        return false;
    const outgoing *out = batch_add(&c->batch, what, &p, NULL, error);
    if (!out)
        return false;
    describe(out, json);
    still_picture_destroy(c->latest);
    c->latest = out->picture ? picture_copy(out->picture, NULL) : NULL;
    if (c->batch.added < c->batch.items)
        return true;
    c->plan.request.settings.passphrase = NULL;
    passphrase_forget(&c->passphrase);
    return true;
}

bool composition_take(composition *c, batch *all, still_error *error)
{
    if (!batch_finish(&c->batch, &c->plan, error))
        return false;
    *all = c->batch;
    c->batch = (batch){0};
    return true;
}

void composition_clear(composition *c)
{
    batch_clear(&c->batch);
    passphrase_forget(&c->passphrase);
    still_picture_destroy(c->latest);
    *c = (composition){.number = c->number};
}
