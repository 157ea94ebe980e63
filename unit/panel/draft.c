#include "unit/panel/draft.h"

/* `made` is NULL if the picture has not been coded yet. */
static bool show(draft *d, const outgoing *made, const still_picture *source, still_error *error)
{
    if (!picture_keep(&d->view.picture, made ? made->picture : source, error))
        return false;
    d->view.seconds = made ? made->seconds : NAN;
    d->view.lossy = made && made->lossy;
    d->view.version++;
    return true;
}

bool draft_change(draft *d, const settings *s, draft_source from, bool later, still_error *error)
{
    plan p;
    if (!plan_make(&p, &(plan_request){.settings = *s}, d->line, error) && !later)
        return false;
    const bool same = d->source && !from.fresh && memcmp(&p.shape, &d->shape, sizeof p.shape) == 0;
    still_picture *source = same ? d->source : from.load(from.user, p.shape, error);
    batch trial = {0};
    const bool taken = source && (later || batch_of_picture(&trial, source, &p, &d->coded, error)) &&
                       show(d, trial.outgoing, source, error);
    batch_clear(&trial);
    if (!same)
        still_picture_destroy(taken ? d->source : source);
    if (!taken)
        return false;
    d->source = source;
    d->shape = p.shape;
    if (!same || strcmp(s->caption, d->view.settings.caption) != 0)
        d->view.sent = false;
    d->view.settings = *s;
    d->view.is_coded = tx_abilities_of(p.mode).is_coded;
    return true;
}

bool draft_batch(draft *d, bool for_file, batch *b, still_error *error)
{
    plan p;
    if (!plan_make(&p, &(plan_request){.settings = d->view.settings}, for_file ? PLAN_FILE : d->line,
                   error) ||
        !batch_of_picture(b, d->source, &p, &d->coded, error))
        return false;
    return for_file || !isnan(d->view.seconds) || show(d, b->outgoing, d->source, error);
}

void draft_clear(draft *d)
{
    coded_picture_clear(&d->coded);
    still_picture_destroy(d->source);
    still_picture_destroy(d->view.picture);
    *d = (draft){0};
}
