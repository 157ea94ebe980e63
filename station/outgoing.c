#include "station/outgoing.h"

#include "codec/seed.h"
#include "tx/item_maker.h"

static bool make_session(outgoing *out, const still_item *what, item_recipe how, still_error *error)
{
    out->is_session = true;
    how.with_preview = !how.baud;
    return item_make(&out->item, what, &how, error) &&
           arq_least_seconds(&out->item, how.baud, &out->seconds, error);
}

static bool make_transmission(outgoing *out, const still_item *what, item_recipe how, const plan *p,
                              still_error *error)
{
    if (how.mode.family->scan) {
        out->picture = tx_scan_picture(how.mode, what->picture, how.options, error);
        return out->picture && transmission_of_scan(&out->transmission, what->picture, how.options, how.mode,
                                                    how.baud, error);
    }
    link_options link = link_options_of(how.options, how.mode, how.baud);
    link.every_s = how.every_s;
    link.may_mix = p->may_mix;
    return item_make(&out->item, what, &how, error) &&
           transmission_of_items(&out->transmission, &out->item, 1, &link, error);
}

/* It arrives in many sizes, so the picture that stands for it is just large enough to show. */
static bool add_ladder(outgoing *out, const still_item *what, const item_recipe *how, still_error *error)
{
    enum { SHOWN_SIDE = 640 };
    ladder *l = ladder_create(what, how, error);
    if (!l)
        return false;
    out->ladders[out->ladder_count++] = l;
    still_shape shown = picture_shape(what->picture);
    shown.width = SHOWN_SIDE;
    shown.height = SHAPE_WITHIN;
    out->picture = picture_scale(what->picture, 0, shown, 0, error);
    out->lossy = true;
    return out->picture != NULL;
}

static bool make_sharpening(outgoing *out, const still_item *what, item_recipe how, const plan *p,
                            still_error *error)
{
    link_options link = link_options_of(how.options, how.mode, 0);
    link.may_mix = p->may_mix;
    if (!add_ladder(out, what, &how, error) ||
        !ladder_prepare(out->ladders[0], &link, p->usual_bytes, &out->stages, error))
        return false;
    out->item = item_copy(ladder_item(out->ladders[0], 0));
    return transmission_of_sound(&out->transmission,
                                 ladder_sound(out->ladders, &out->stages, 1, &link, error));
}

/* Sessions never add up, so the photograph has a new id each time, unless it is to be made sharper. */
static bool make_climb(outgoing *out, const still_item *what, item_recipe how, const plan *p,
                       still_error *error)
{
    const settings *s = &p->request.settings;
    const climb_wishes wishes = {
        .blind_mode = p->mode,
        .usual_bytes = p->usual_bytes,
        .items = max_int(how.of, 1),
        .sharpens = s->sharpen || s->sharper.photograph,
        .seconds = s->sharpen ? s->seconds : 0,
        .delivered_bytes = s->sharper.bytes,
        .codes_usual_first = p->request.asker == ASKED_BY_COMMAND,
    };
    const uint32_t new_id = 1 + (uint32_t)(unrepeatable_seed() % (PHOTOGRAPH_IDS - 1));
    how.size.photograph = s->sharper.photograph ? s->sharper.photograph : new_id;
    how.marks_details = true;
    out->is_session = true;
    if (!add_ladder(out, what, &how, error))
        return false;
    out->climb = climb_create(out->ladders[0], wishes, error);
    if (!out->climb)
        return false;
    out->item = item_copy(ladder_best(out->ladders[0]));
    out->seconds = climb_least_seconds(out->climb);
    return true;
}

static bool make_item(outgoing *out, const still_item *what, item_recipe how, const plan *p,
                      still_error *error)
{
    if (p->sharpens && what->kind == STILL_PICTURE)
        return p->is_session ? make_climb(out, what, how, p, error)
                             : make_sharpening(out, what, how, p, error);
    return p->is_session ? make_session(out, what, how, error) : make_transmission(out, what, how, p, error);
}

/* The coder may have made it smaller. */
static bool keep_picture(outgoing *out, const still_item *what, const coded_picture *coded,
                         still_error *error)
{
    if (what->kind != STILL_PICTURE || out->picture)
        return true;
    const bool is_message = !what->is_page;
    out->lossy = is_message && coded->lossy;
    out->picture =
        picture_stretch(what->picture, is_message ? coded->shape : picture_shape(what->picture), error);
    return out->picture != NULL;
}

static bool make(outgoing *out, const outgoing_source *from, const plan *p, still_error *error)
{
    coded_picture own = {0};
    still_tx_options options = plan_options(p);
    options.cache = from->kept ? from->kept : &own;
    const item_recipe how = {.options = &options,
                             .mode = plan_coding_mode(p, item_form_of(&from->what, &options)),
                             .baud = p->line.baud,
                             .every_s = p->request.settings.every_s,
                             .number = from->number,
                             .of = from->of};
    *out = (outgoing){.mode = p->name, .is_automatic = how.every_s > 0, .count = 1};
    const bool made =
        make_item(out, &from->what, how, p, error) && keep_picture(out, &from->what, options.cache, error);
    coded_picture_clear(&own);
    out->lengths[0] = out->item.payload.size;
    if (!out->is_session)
        out->seconds = out->transmission.seconds;
    if (!made)
        outgoing_drop(out);
    return made;
}

bool outgoing_make(outgoing *out, const outgoing_source *from, const plan *p, still_error *error)
{
    if (from->what.kind != STILL_PICTURE || !p->request.settings.document)
        return make(out, from, p, error);
    still_picture *page = still_page_of(from->what.picture, error);
    outgoing_source of_page = *from;
    of_page.what.picture = page;
    of_page.what.is_page = true;
    *out = (outgoing){0};
    const bool made = page && make(out, &of_page, p, error);
    still_picture_destroy(page);
    return made;
}

static bool join_items(const outgoing *all, int count, const link_options *link, transmission *joined,
                       still_error *error)
{
    item items[STILL_MOST_ITEMS];
    for (int i = 0; i < count; i++)
        items[i] = all[i].item;
    return transmission_of_items(joined, items, count, link, error);
}

/* The first takes over all the ladders, and an item that is no photograph is given one. */
static bool join_ladders(outgoing *all, int count, const link_options *link, transmission *joined,
                         still_error *error)
{
    ladder_plan plans[STILL_MOST_ITEMS];
    for (int i = 0; i < count; i++) {
        outgoing *each = &all[i];
        plans[i] = each->ladder_count ? each->stages : ladder_plan_beside(&each->item, link);
        ladder *l = each->ladder_count ? each->ladders[0] : ladder_of_item(&each->item, error);
        if (!l)
            return false;
        each->ladder_count = 0;
        all->ladders[all->ladder_count++] = l;
    }
    return transmission_of_sound(joined, ladder_sound(all->ladders, plans, count, link, error));
}

bool outgoing_join(outgoing *all, int count, const plan *p, still_error *error)
{
    const still_tx_options options = plan_options(p);
    const link_options link = link_options_of(&options, p->mode, 0);
    bool has_ladders = false;
    for (int i = 0; i < count; i++)
        has_ladders |= all[i].ladder_count > 0;
    transmission joined;
    if (has_ladders ? !join_ladders(all, count, &link, &joined, error)
                    : !join_items(all, count, &link, &joined, error))
        return false;
    transmission_close(&all->transmission);
    all->transmission = joined;
    all->seconds = joined.seconds;
    all->count = count;
    for (int i = 1; i < count; i++) {
        all->lengths[i] = all[i].lengths[0];
        outgoing_drop(&all[i]);
    }
    return true;
}

void outgoing_code_sizes(outgoing *out)
{
    for (buffer order; ladders_take_order(out->ladders, out->ladder_count, &order);) {
        coded_size filled = ladder_fill_order(&order, NULL);
        ladders_take_size(out->ladders, out->ladder_count, &filled);
    }
}

bool outgoing_gains_by_wideband(const outgoing *out)
{
    return out->is_session ? out->item.form != ITEM_PICTURE : out->transmission.rate_hz == WIDEBAND_HZ;
}

void outgoing_drop(outgoing *out)
{
    still_picture_destroy(out->picture);
    transmission_close(&out->transmission);
    climb_destroy(out->climb);
    for (int i = 0; i < out->ladder_count; i++)
        ladder_destroy(out->ladders[i]);
    item_clear(&out->item);
    *out = (outgoing){0};
}
