#include "unit/cli/choices.h"

#include "codec/pixels.h"
#include "host/console.h"
#include "host/port/ptt.h"
#include "host/source.h"
#include "unit/cli/cli.h"

#define PTT_LEAD_SECONDS 0.3
#define PTT_TAIL_SECONDS 0.1
#define OVER_SECONDS 110.0 /* Radios and repeaters mostly time out after two or three minutes. */

bool choose_port(const options *o, const char *file, bool sending, port_request *request, still_error *error)
{
    if (SEVERAL_OF(file != NULL, o->device != NULL, o->serial != NULL))
        return FAIL(error, "choose one of a sound file, --device and --serial");
    if ((o->baud || o->data_bits) && !o->serial)
        return FAIL(error, "--baud and --data-bits go with --serial");
    if (o->raw && !file)
        return FAIL(error, "--raw goes with a sound file or -");
    if (o->raw && !sending && !o->rate_hz)
        return FAIL(error, "--raw needs --rate HZ, as headerless sound does not say its rate");
    if (file && sending && strcmp(file, "-") == 0 && console_is_terminal(CONSOLE_OUTPUT))
        return FAIL(error, "sound is not written to a terminal: pipe it, or name a file");
    *request = (port_request){.sending = sending, .rate_hz = o->rate_hz, .stop = interruption};
    if (file) {
        request->kind = PORT_FILE;
        request->name = file;
        request->raw = o->raw;
    } else if (o->serial) {
        request->kind = PORT_SERIAL;
        request->name = o->serial;
        request->rate_hz = o->baud;
        request->eight_bits = o->data_bits == EIGHT_BITS;
    } else {
        request->kind = PORT_CARD;
        request->name = o->device;
    }
    return true;
}

port *open_and_tell(const port_request *request, still_error *error)
{
    port *p = port_open(request, error);
    if (p && *p->notice.text)
        warn("%s: %s", p->name, p->notice.text);
    return p;
}

int chosen_baud(const options *o)
{
    const port_request request = {.rate_hz = o->baud, .eight_bits = o->data_bits == EIGHT_BITS};
    return o->serial ? serial_word_baud(&request) : 0;
}

static bool suits_mode(const settings *s, still_tx_options *how, still_shape *shape, still_error *error)
{
    const still_shape wish = settings_wish(s);
    const bool coded = settings_mode(s).family->link;
    *how = coded ? settings_options(s)
                 : (still_tx_options){.mode = settings_options(s).mode,
                                      .level_db = s->level_db,
                                      .seconds = s->seconds,
                                      .repeat = s->repeat,
                                      .caption = s->caption,
                                      .bytes = (size_t)s->bytes};
    how->callsign = s->callsign;
    how->full_levels = s->full_levels;
    *shape = settings_shape(s);
    const bool other_size =
        wish.height == SHAPE_LONG_SIDE
            ? wish.width != max_int(shape->width, shape->height) || shape->channels == 1
            : wish.height > 0 && (wish.width != shape->width || wish.height != shape->height);
    if (!coded && (other_size || wish.channels > shape->channels ||
                   (wish.bits && wish.bits != 8 && wish.bits != shape->bits)))
        return FAIL(error, "%s always sends %dx%d in %s", how->mode, shape->width, shape->height,
                    shape->channels == 3 ? "colour" : "grey");
    if (!coded && s->keep_place)
        return FAIL(error, "%s has no room for a time and a position; voice and any have", how->mode);
    return tx_check(how, &(tx_mode){0}, error);
}

bool choose_mode(const options *o, still_tx_options *how, still_shape *shape, still_error *error)
{
    if (settings_are_auto(&o->settings))
        return FAIL(error, "auto listens as well as sends, so it needs `stillphone unit`, or --call");
    const bool has_words = *o->settings.caption || *o->settings.callsign;
    if ((o->settings.mode || !has_words) && suits_mode(&o->settings, how, shape, error))
        return true;
    settings with_any = o->settings;
    with_any.mode = ANY_MODE;
    const bool suits = !o->settings.mode && suits_mode(&with_any, how, shape, error);
    how->caption = o->settings.caption;
    how->callsign = o->settings.callsign;
    return suits;
}

static bool implies_photo(const settings *s)
{
    const bool has_form =
        settings_are_photo(s) || settings_have(s, "size") || settings_have(s, "bits") || s->document;
    const bool is_stream = s->every_s > 0 && tx_mode_adapts(s->mode);
    return (strcmp(tx_mode_name(settings_mode(s)), VOICE_MODE) == 0 || is_stream) && !has_form;
}

bool choose_one_way(const options *o, settings *s, still_shape *shape, still_error *error)
{
    options chosen = *o;
    chosen.settings.photo_is_implied = implies_photo(&o->settings);
    chosen.settings.photo |= chosen.settings.photo_is_implied;
    still_tx_options how;
    if (!choose_mode(&chosen, &how, shape, error))
        return false;
    *s = chosen.settings;
    s->mode = how.mode;
    return true;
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

still_picture *load_to_send(const options *o, const char *name, settings *s, picture_origin *origin,
                            still_error *error)
{
    still_picture *picture = load_picture(o, name, settings_shape(s), origin, error);
    if (!picture || !s->photo_is_implied || !is_classic_in_form(picture))
        return picture;
    s->photo = false;
    still_picture *grey = picture_scale(picture, 0, settings_shape(s), 0, error);
    still_picture_destroy(picture);
    return grey;
}

bool keying_check(const options *o, port_kind kind, still_error *error)
{
    if (!o->ptt && (!isnan(o->ptt_lead_s) || !isnan(o->ptt_tail_s)))
        return FAIL(error, "--ptt-lead and --ptt-tail go with --ptt");
    if (o->over_s > 0 && (kind != PORT_CARD || !(o->ptt || o->vox_s > 0)))
        return FAIL(error, "--over goes with a sound card, and --ptt or --vox");
    if ((o->ptt && kind != PORT_CARD) || (o->vox_s > 0 && kind == PORT_SERIAL))
        return FAIL(error, "--ptt goes with a sound card, and --vox with sound");
    return !o->ptt || ptt_check(o->ptt, error);
}

keying keying_of(const options *o)
{
    if (!o->ptt)
        return (keying){.vox_s = o->vox_s, .over_s = o->over_s};
    return (keying){
        .has_key = true,
        .lead_s = isnan(o->ptt_lead_s) ? PTT_LEAD_SECONDS : o->ptt_lead_s,
        .vox_s = o->vox_s,
        .tail_s = isnan(o->ptt_tail_s) ? PTT_TAIL_SECONDS : o->ptt_tail_s,
        .over_s = o->over_s > 0 ? o->over_s : OVER_SECONDS,
    };
}

still_source_options source_options(const options *o, still_shape shape)
{
    return (still_source_options){.shape = shape,
                                  .window = o->window,
                                  .samples = o->samples,
                                  .rate_hz = o->video_rate_hz,
                                  .skip_seconds = o->skip_s};
}

still_picture *load_picture(const options *o, const char *name, still_shape shape, picture_origin *origin,
                            still_error *error)
{
    if (origin)
        *origin = (picture_origin){0};
    if (strcmp(name, "testcard") == 0)
        return picture_testcard(shape, error);
    const still_source_options how = source_options(o, shape);
    still_source *source = still_source_open(name, &how, error);
    const still_picture *first = NULL;
    still_picture *picture =
        source && still_source_next(source, &first, error) ? picture_copy(first, error) : NULL;
    if (picture && origin) {
        origin->reshaped =
            shape.height >= 0 && fabs(source_aspect(source) * picture->height / picture->width - 1) > 0.01;
        origin->place = source_place(source);
    }
    still_source_close(source);
    return picture;
}
