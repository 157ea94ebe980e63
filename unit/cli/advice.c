#include "unit/cli/advice.h"

#include "station/clipping.h"
#include "unit/cli/cli.h"

#define QUIET_PEAK 0.003F /* -50 dB: seven bits of sixteen are left */

void advise_on_level(advice *a, driver *d)
{
    const port *p = d->in;
    if (p->baud || p->frames == a->frames)
        return;
    const double clipped = (double)(p->clipped - a->clipped) / (double)(p->frames - a->frames);
    if (clipped > CLIPPED_SHARE)
        warn("%s: the input clips (%.1f %% of its samples); turn it down", p->name,
             100 * clipped / p->channels);
    else if (d->loudest == 0)
        warn("%s: the input is silent", p->name);
    else if (d->loudest < QUIET_PEAK)
        warn("%s: the input is very quiet (its peak is %.0f dB); turn it up", p->name,
             20 * log10f(d->loudest));
    if (p->glitches > a->glitches)
        warn("%s: %ld overruns lost some sound; the computer may be too busy", p->name,
             p->glitches - a->glitches);
    a->clipped = p->clipped;
    a->frames = p->frames;
    a->glitches = p->glitches;
    d->loudest = 0;
}

static rx_signs signs_heard(const driver *d)
{
    const rx_signs signs = station_look(d->station)->signs;
    station_look_away(d->station);
    return signs;
}

void advise_on_headers(advice *a, const driver *d)
{
    const rx_signs signs = signs_heard(d);
    if (signs.unknown_headers <= a->unknown_headers)
        return;
    a->unknown_headers = signs.unknown_headers;
    warn("%s: at %.0f s there is an SSTV header with the code %d (0x%02X), of a mode that stillphone does "
         "not know",
         d->in->name, d->seconds, signs.unknown_code, (unsigned)signs.unknown_code);
}

void advise_on_rebuilding(advice *a, const driver *d)
{
    const bool seems_rebuilt = signs_heard(d).seems_rebuilt;
    if (seems_rebuilt && !a->seems_rebuilt && d->in->live)
        warn("%s: a sound is coming, but seems to have been rebuilt, as by a digital radio; have it sent in "
             "the mode vocoder",
             d->in->name);
    a->seems_rebuilt = seems_rebuilt;
}

void advise_on_nothing_found(advice *a, driver *d)
{
    const char *name = d->in->name;
    const rx_signs signs = signs_heard(d);
    advise_on_level(a, d);
    warn("%s: no picture found in %.1f s", name, d->seconds);
    still_error reason;
    if (rx_signs_explain(&signs, d->seconds, &reason))
        warn("%s: %s", name, reason.text);
}
