#include "unit/panel/draft.h"

static bool make(draft *d, outgoing *out, const still_picture *source, const settings *s, int baud,
                 still_error *error)
{
    return outgoing_make(out, &(outgoing_source){.what = {.picture = source}, .kept = &d->coded}, s, baud,
                         error);
}

static bool show(draft *d, const outgoing *ready, const still_picture *source, still_error *error)
{
    if (!picture_keep(&d->view.picture, ready->picture ? ready->picture : source, error))
        return false;
    d->view.seconds = ready->picture ? ready->seconds : NAN;
    d->view.lossy = ready->lossy;
    d->view.version++;
    return true;
}

bool draft_change(draft *d, const settings *s, draft_source from, bool later, still_error *error)
{
    const still_shape shape = settings_shape(s);
    const bool same = d->source && !from.fresh && memcmp(&shape, &d->shape, sizeof shape) == 0;
    still_picture *source = same ? d->source : from.load(from.user, shape, error);
    outgoing ready = {0};
    if (!source || (!later && !make(d, &ready, source, s, d->baud, error)) ||
        !show(d, &ready, source, error)) {
        outgoing_drop(&ready);
        still_picture_destroy(same ? NULL : source);
        return false;
    }
    outgoing_drop(&d->ready);
    still_picture_destroy(same ? NULL : d->source);
    d->ready = ready;
    d->source = source;
    d->shape = shape;
    if (!same || strcmp(s->caption, d->view.settings.caption) != 0)
        d->view.sent = false;
    d->view.settings = *s;
    return true;
}

bool draft_prepare(draft *d, still_error *error)
{
    return d->ready.picture || (make(d, &d->ready, d->source, &d->view.settings, d->baud, error) &&
                                (!isnan(d->view.seconds) || show(d, &d->ready, d->source, error)));
}

bool draft_one_way(draft *d, outgoing *out, still_error *error)
{
    settings one_way = d->view.settings;
    one_way.mode = settings_options(&one_way).mode;
    return make(d, out, d->source, &one_way, 0, error);
}

void draft_clear(draft *d)
{
    outgoing_drop(&d->ready);
    coded_picture_clear(&d->coded);
    still_picture_destroy(d->source);
    still_picture_destroy(d->view.picture);
    *d = (draft){0};
}
