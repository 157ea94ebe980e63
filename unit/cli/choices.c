#include "unit/cli/choices.h"

#include <unistd.h>

#include "codec/classic/words.h"
#include "host/port/ptt.h"
#include "host/source.h"
#include "unit/cli/cli.h"

bool choose_port(const options *o, const char *file, bool sending, port_request *request, still_error *error)
{
    if ((file != NULL) + (o->device != NULL) + (o->serial != NULL) > 1)
        return FAIL(error, "choose one of a sound file, --device and --serial");
    if ((o->baud || o->data_bits) && !o->serial)
        return FAIL(error, "--baud and --data-bits go with --serial");
    if (o->raw && !file)
        return FAIL(error, "--raw goes with a sound file or -");
    if (o->raw && !sending && !o->rate_hz)
        return FAIL(error, "--raw needs --rate HZ, as headerless sound does not say its rate");
    if (file && sending && strcmp(file, "-") == 0 && isatty(STDOUT_FILENO))
        return FAIL(error, "sound is not written to a terminal: pipe it, or name a file");
    *request = (port_request){file        ? PORT_FILE
                              : o->serial ? PORT_SERIAL
                                          : PORT_CARD,
                              file        ? file
                              : o->serial ? o->serial
                                          : o->device,
                              sending,
                              o->serial ? o->baud : o->rate_hz,
                              o->raw,
                              interruption,
                              o->data_bits == EIGHT_BITS};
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
    const int baud = !o->serial ? 0 : o->baud ? o->baud : CLASSIC_BIT_RATE;
    return o->data_bits == EIGHT_BITS ? baud * WORD_BITS / (WORD_BITS + 2) : baud;
}

static bool suits_mode(const settings *s, still_tx_options *how, still_shape *shape, still_error *error)
{
    const still_shape wish = settings_wish(s);
    const bool coded = settings_mode(s).family->link;
    *how = coded
               ? settings_options(s)
               : (still_tx_options){settings_options(s).mode, s->level_db, s->seconds, s->repeat, s->caption,
                                    (size_t)s->bytes};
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
    if (tx_check(how, &(tx_mode){0}, error))
        return true;
    if (error_says(error, TAKES_A_CALLSIGN))
        error_add(error, " (--callsign)");
    return false;
}

bool choose_mode(const options *o, still_tx_options *how, still_shape *shape, still_error *error)
{
    if (settings_are_auto(&o->settings))
        return FAIL(error, "auto listens as well as sends, so it needs `stillphone unit`, or --call");
    if (suits_mode(&o->settings, how, shape, error))
        return true;
    settings with_any = o->settings;
    with_any.mode = ANY_MODE;
    const bool suits = !o->settings.mode && suits_mode(&with_any, how, shape, error);
    how->caption = o->settings.caption;
    how->callsign = o->settings.callsign;
    return suits;
}

bool keying_check(const options *o, port_kind kind, still_error *error)
{
    if (!o->ptt && (!isnan(o->ptt_lead_s) || !isnan(o->ptt_tail_s)))
        return FAIL(error, "--ptt-lead and --ptt-tail go with --ptt");
    if ((o->ptt && kind != PORT_CARD) || (o->vox_s > 0 && kind == PORT_SERIAL))
        return FAIL(error, "--ptt goes with a sound card, and --vox with sound");
    return !o->ptt || ptt_check(o->ptt, error);
}

keying keying_of(const options *o)
{
    if (!o->ptt)
        return (keying){.vox_s = o->vox_s};
    return (keying){true, isnan(o->ptt_lead_s) ? 0.3 : o->ptt_lead_s, o->vox_s,
                    isnan(o->ptt_tail_s) ? 0.1 : o->ptt_tail_s};
}

still_source_options source_options(const options *o, still_shape shape)
{
    return (still_source_options){shape, o->window, o->samples, o->video_rate_hz, o->skip_s};
}

still_picture *load_picture(const options *o, const char *name, still_shape shape, bool *reshaped,
                            still_error *error)
{
    if (strcmp(name, "testcard") == 0)
        return picture_testcard(shape, error);
    const still_source_options how = source_options(o, shape);
    still_source *source = still_source_open(name, &how, error);
    const still_picture *first = NULL;
    still_picture *picture =
        source && still_source_next(source, &first, error) ? picture_copy(first, error) : NULL;
    if (picture && reshaped)
        *reshaped =
            shape.height >= 0 && fabs(source_aspect(source) * picture->height / picture->width - 1) > 0.01;
    still_source_close(source);
    return picture;
}
