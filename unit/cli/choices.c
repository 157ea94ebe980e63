#include "unit/cli/choices.h"

#include "codec/pixels.h"
#include "host/console.h"
#include "host/port/ptt.h"
#include "host/source.h"
#include "unit/cli/cli.h"
#include "unit/cli/privacy.h"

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

plan_request chosen_request(const options *o)
{
    return (plan_request){.asker = ASKED_BY_COMMAND,
                          .settings = o->settings,
                          .has_text_or_file = o->text || o->as_file,
                          .is_sealed = privacy_is_wanted(o)};
}

plan_line chosen_line(const options *o)
{
    const port_request request = {.rate_hz = o->baud, .eight_bits = o->data_bits == EIGHT_BITS};
    return (plan_line){.baud = o->serial ? serial_word_baud(&request) : 0,
                       .hears_answers = o->call != NULL,
                       .is_call = o->call != NULL,
                       .keys_radio = o->ptt || o->vox_s > 0};
}

bool choose_plan(const options *o, plan *p, still_error *error)
{
    plan_request request = chosen_request(o);
    request.items = o->argument_count;
    return plan_make(p, &request, chosen_line(o), error);
}

still_picture *load_to_send(const options *o, const char *name, plan *p, picture_origin *origin,
                            still_error *error)
{
    still_picture *picture = load_picture(o, name, p->shape, origin, error);
    if (!picture || !plan_suit_picture(p, picture))
        return picture;
    still_picture *reshaped = picture_scale(picture, 0, p->shape, 0, error);
    still_picture_destroy(picture);
    return reshaped;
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

static still_picture *load_testcard(const options *o, still_shape shape, still_error *error)
{
    if (!crop_is_set(&o->crop))
        return picture_testcard(shape, error);
    error_set(error, "the test card is drawn at any size, so --crop has nothing to cut; name a picture");
    return NULL;
}

still_picture *load_picture(const options *o, const char *name, still_shape shape, picture_origin *origin,
                            still_error *error)
{
    if (origin)
        *origin = (picture_origin){0};
    if (strcmp(name, "testcard") == 0)
        return load_testcard(o, shape, error);
    const still_source_options how = source_options(o, shape);
    still_source *source = source_open(name, &how, &o->crop, (stopper){0}, error);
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
