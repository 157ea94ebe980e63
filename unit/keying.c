#include "unit/keying.h"

#include "line/dsp.h"
#include "tx/modes.h"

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
    return (keying){!o->ptt                ? 0
                    : isnan(o->ptt_lead_s) ? 0.3
                                           : o->ptt_lead_s,
                    o->vox_s,
                    !o->ptt                ? 0
                    : isnan(o->ptt_tail_s) ? 0.1
                                           : o->ptt_tail_s};
}

/* 1900 Hz is the SSTV leader's own tone, and fits a whole number of times. */
bool keying_tone(port *p, double level_db, still_error *error)
{
    float samples[LINE_RATE_HZ / 20];
    const double peak = sqrt(2) * db_to_amplitude(level_or_default(level_db));
    for (int i = 0; i < COUNT(samples); i++)
        samples[i] = (float)(peak * sin(TAU * 1900 * i / LINE_RATE_HZ));
    return port_write(p, samples, (size_t)COUNT(samples), error);
}
