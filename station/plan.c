#include "station/plan.h"

#include "codec/page/page.h"
#include "codec/picture/message.h"
#include "codec/seal/age.h"
#include "line/ofdm/modes.h"
#include "tx/bursts.h"
#include "tx/pace.h"

/* No photograph looks best at more than this in so few bytes, and a larger source only slows the coder. */
enum { SMALL_BUDGET_BYTES = 12000, SMALL_BUDGET_SIDE = 1280 };
enum { LEAST_SPOKEN_INTERVAL_SECONDS = 20 }; /* in which a good path brings about 600 bytes */

static bool is_stream(const plan_request *r)
{
    return r->settings.every_s > 0;
}

/* That of the most demanding item. */
static item_form form_of(const plan_request *r)
{
    if (r->is_sealed || r->settings.passphrase)
        return ITEM_SEALED;
    return r->has_text_or_file || r->settings.document ? ITEM_PARCEL : ITEM_PICTURE;
}

static bool is_named(const char *name, const char *mode)
{
    return name && strcmp(name, mode) == 0;
}

/* Whether it is more than classic and the fast modes were made for, so that `voice` is the default. */
static bool calls_for_voice(const plan_request *r, plan_line line)
{
    return form_of(r) != ITEM_PICTURE || (is_stream(r) && !line.baud);
}

/* Whether the user has left the mode to the two ends. A page's 1991 is for pictures alone. */
static bool wants_auto(const plan_request *r, plan_line line)
{
    const char *mode = r->settings.mode;
    if (r->asker == ASKED_BY_PAGE && r->has_no_picture && is_named(mode, CLASSIC_MODE))
        return true;
    return mode ? is_named(mode, AUTO_MODE) : line.hears_answers || r->settings.sharpen;
}

/* In a room or on a radio, a handshake would take longer than one of a page's live pictures. */
static bool can_hold_session(const plan_request *r, plan_line line)
{
    const bool is_page_live = r->asker == ASKED_BY_PAGE && is_stream(r);
    return line.hears_answers && (!is_page_live || line.is_call || line.baud);
}

/* The sound of auto when nobody answers. A radio has no noise suppressor, and there hiss is the quicker. */
static const char *one_way_auto(plan_line line)
{
    return line.keys_radio ? ANY_MODE : VOICE_MODE;
}

/* NULL leaves the choice between classic and `any` open. */
static const char *choose_mode(const plan_request *r, plan_line line)
{
    if (wants_auto(r, line))
        return one_way_auto(line);
    if (r->settings.mode)
        return r->settings.mode;
    return calls_for_voice(r, line) ? VOICE_MODE : NULL;
}

/* A command that gives the picture no form gets a photograph in `voice` and `vocoder`, and in a stream of
 * bursts. */
static bool implies_photo(const plan *p)
{
    const plan_request *r = &p->request;
    const settings *s = &r->settings;
    const bool has_form =
        settings_are_photo(s) || settings_have(s, "size") || settings_have(s, "bits") || s->document;
    if (r->asker != ASKED_BY_COMMAND || has_form)
        return false;
    if (p->is_session || !s->mode)
        return calls_for_voice(r, p->line);
    return is_named(p->name, VOICE_MODE) || is_named(p->name, VOCODER_MODE) ||
           (wants_auto(r, p->line) && !p->line.baud) ||
           (is_stream(r) && tx_abilities_of(p->mode).carries_all);
}

static still_shape photo_shape(const settings *s)
{
    still_shape wish = s->shape;
    wish.channels = 3;
    wish.bits = s->asked_bits ? s->asked_bits : 8;
    if (!wish.width) {
        const bool may_be_large = s->bytes ? s->bytes > SMALL_BUDGET_BYTES : s->seconds > 0;
        wish.width = may_be_large ? MESSAGE_MOST_SIDE : SMALL_BUDGET_SIDE;
        wish.height = SHAPE_WITHIN;
    }
    return wish;
}

still_shape plan_wished_shape(const settings *s)
{
    return settings_are_photo(s) ? photo_shape(s) : s->shape;
}

/* The photographs that sharpen are all kept until their last sizes are coded, in about 60 MB. */
static int side_to_keep(int photographs)
{
    enum { FEW = 4, SEVERAL = 16, SIDE_OF_MANY = 640 };
    if (photographs <= FEW)
        return MESSAGE_MOST_SIDE;
    return photographs <= SEVERAL ? SMALL_BUDGET_SIDE : SIDE_OF_MANY;
}

static still_shape choose_shape(const plan *p)
{
    const settings *s = &p->request.settings;
    if (s->document)
        return PAGE_SOURCE_SHAPE;
    still_shape wish = p->is_photo ? photo_shape(s) : s->shape;
    if (p->sharpens && !s->shape.width)
        wish.width = side_to_keep(p->request.items);
    /* A phone's pictures are upright, and a portrait that was cropped for SSTV would lose its head. */
    if (p->request.asker == ASKED_BY_PAGE && tx_abilities_of(p->mode).is_sstv && !wish.fit)
        wish.fit = STILL_FIT_PAD;
    return tx_mode_shape(p->mode, wish);
}

/* The bytes for a picture of a stream, once all that goes with it has had its room. */
static size_t live_budget(const plan *p)
{
    enum { HEAD_BYTES = 24 };
    const settings *s = &p->request.settings;
    const size_t most = pace_live_bytes(bursts_waveform(p->mode), s->every_s);
    const size_t sealing = form_of(&p->request) == ITEM_SEALED ? AGE_MOST_OVERHEAD : 0;
    const size_t other = HEAD_BYTES + strlen(s->caption) + strlen(s->callsign) + sealing;
    const size_t wanted = (size_t)(s->bytes ? s->bytes : STILL_PHOTO_BYTES);
    return most > other + SETTINGS_LEAST_BYTES ? min_size(wanted, most - other) : SETTINGS_LEAST_BYTES;
}

static size_t choose_budget(const plan *p)
{
    const settings *s = &p->request.settings;
    const tx_abilities can = tx_abilities_of(p->mode);
    if (!can.is_coded || s->seconds > 0)
        return (size_t)s->bytes;
    if (is_stream(&p->request) && can.carries_all)
        return live_budget(p);
    return (size_t)(p->is_photo && !s->bytes ? STILL_PHOTO_BYTES : s->bytes);
}

static bool can_sharpen(const plan *p)
{
    const plan_request *r = &p->request;
    return tx_abilities_of(p->mode).carries_all && !p->line.baud && !is_stream(r) && !r->settings.document;
}

/* In a session, a time limit by itself asks for one picture that takes so long. In `vocoder` the usual size
 * alone would take minutes, so it always has smaller ones before it, unless bytes are asked for. */
static bool wants_sizes(const plan *p)
{
    const settings *s = &p->request.settings;
    if (s->sharpen || s->sharper.photograph)
        return true;
    if (is_named(p->name, VOCODER_MODE))
        return !s->bytes;
    return wants_auto(&p->request, p->line) && !(p->is_session && s->seconds > 0);
}

/* Fills in all that follows from the mode. */
static void take_mode(plan *p, const char *name)
{
    tx_find_mode(name, &p->mode, NULL);
    p->name = p->is_session ? AUTO_MODE : tx_mode_name(p->mode);
    p->photo_is_implied = implies_photo(p);
    p->is_photo = settings_are_photo(&p->request.settings) || (p->photo_is_implied && !p->request.is_exact);
    p->sharpens = p->is_photo && can_sharpen(p) && wants_sizes(p);
    p->usual_bytes = (size_t)(p->request.settings.bytes ? p->request.settings.bytes : STILL_PHOTO_BYTES);
    p->shape = choose_shape(p);
    p->bytes = choose_budget(p);
    p->may_mix = wants_auto(&p->request, p->line);
    p->numbers_items = tx_abilities_of(p->mode).carries_all;
    p->joins_items = p->numbers_items && !p->is_session && !p->line.baud;
}

still_tx_options plan_options(const plan *p)
{
    const settings *s = &p->request.settings;
    const tx_abilities can = tx_abilities_of(p->mode);
    const bool keeps_all = p->request.asker == ASKED_BY_COMMAND;
    still_tx_options options = {
        .mode = tx_mode_name(p->mode),
        .level_db = s->level_db,
        .caption = s->caption,
        .callsign = s->callsign,
        .passphrase = s->passphrase,
        .resize = can.is_coded && p->is_photo && !s->shape.width,
        .full_levels = s->full_levels && (can.is_sstv || keeps_all),
    };
    if (can.is_coded || keeps_all) {
        options.seconds = s->seconds;
        options.repeat = s->repeat;
        options.bytes = p->bytes;
    }
    return options;
}

/* A mode whose sound is the picture itself has one shape. */
static bool check_fixed_shape(const plan *p)
{
    const still_shape wish = plan_wished_shape(&p->request.settings), has = p->shape;
    if (wish.channels > has.channels || (wish.bits && wish.bits != 8 && wish.bits != has.bits))
        return false;
    if (wish.height == SHAPE_LONG_SIDE)
        return wish.width == max_int(has.width, has.height) && has.channels == 3;
    return wish.height <= 0 || (wish.width == has.width && wish.height == has.height);
}

static bool check(const plan *p, still_error *error)
{
    const plan_request *r = &p->request;
    const bool is_command = r->asker == ASKED_BY_COMMAND;
    const tx_demands demands = {
        .form = form_of(r), .has_place = is_command && r->settings.keep_place, .baud = p->line.baud};
    if (is_command && r->settings.sharpen && !can_sharpen(p))
        return FAIL(error, "only a photograph in the sound of auto, voice, any or vocoder can sharpen, and "
                           "not a page or a stream");
    if (r->settings.sharper.photograph && !(p->sharpens && p->is_session && r->items <= 1))
        return FAIL(error, "only one photograph in auto, on a line that answers, can be made sharper");
    if (is_stream(r) && is_named(p->name, VOCODER_MODE) &&
        r->settings.every_s < LEAST_SPOKEN_INTERVAL_SECONDS)
        return FAIL(error,
                    "vocoder is too slow for a picture every %g s; it needs %d s for each, so send them one "
                    "at a time",
                    r->settings.every_s, LEAST_SPOKEN_INTERVAL_SECONDS);
    const bool is_fixed = !tx_abilities_of(p->mode).is_coded && demands.form == ITEM_PICTURE;
    if (is_command && is_fixed && !check_fixed_shape(p))
        return FAIL(error, "%s always sends %dx%d in %s", p->name, p->shape.width, p->shape.height,
                    p->shape.channels == 3 ? "colour" : "grey");
    const still_tx_options options = plan_options(p);
    return tx_check_options(p->mode, &options, error) && tx_check_demands(p->mode, demands, error);
}

bool plan_make(plan *p, const plan_request *request, plan_line line, still_error *error)
{
    const plan_request r = *request; /* which may be the plan's own */
    *p = (plan){.request = r, .line = line, .is_session = wants_auto(&r, line) && can_hold_session(&r, line)};
    const char *mode = choose_mode(&r, line);
    take_mode(p, mode ? mode : CLASSIC_MODE);
    /* Classic is the default only while it can do all that is asked, and need draw no words into the picture.
     */
    if (!mode && (*r.settings.caption || *r.settings.callsign || !check(p, NULL)))
        take_mode(p, ANY_MODE);
    return check(p, error);
}

static bool is_classic_in_form(const still_picture *picture)
{
    if (picture->width != STILL_CLASSIC_SIDE || picture->height != STILL_CLASSIC_SIDE)
        return false;
    for (size_t i = 0; i < picture_size(picture); i++)
        if (picture->levels[i] != picture->levels[i - i % (size_t)picture->channels])
            return false;
    return true;
}

bool plan_suit_picture(plan *p, const still_picture *picture)
{
    if (!p->photo_is_implied || !is_classic_in_form(picture))
        return false;
    p->request.is_exact = true;
    take_mode(p, tx_mode_name(p->mode));
    return true;
}

tx_mode plan_coding_mode(const plan *p, item_form form)
{
    if (p->is_session)
        return form == ITEM_PICTURE ? ARQ_CODING_MODE : p->mode;
    /* A serial line has no use for a modem, so every link sends the same packets on it. */
    const bool needs_packets = p->line.baud && tx_abilities_of(p->mode).carries_all;
    return needs_packets ? (tx_mode){.family = &tx_fast, .variant = MODE_CABLE} : p->mode;
}
