#include "tx/pace.h"

#include <math.h>

#define POOR_PATH_MARGIN 1.15
/* Between the pictures of a stream, a card plays out the one before. */
#define LIVE_PAUSE_SECONDS 0.25
/* Each picture of a stream is found anew, and a lost packet cannot be made up for. With this share, an app
 * call brought 9 of a film's 10 pictures at intervals of 3 s, and all 6 at 5 s. */
#define LIVE_SHARE 0.8

static int bursts_at(const waveform *w, load l, path_grade path)
{
    const uint64_t bits = (uint64_t)w->pace.paths[path].bits;
    return l.items * w->pace.paths[path].least_bursts + (int)((8 * (uint64_t)l.bytes + bits - 1) / bits);
}

int pace_bursts_needed(const waveform *w, load l, path_grade path)
{
    const int most = max_int(w->pace.patient_bursts, (int)(POOR_PATH_MARGIN * bursts_at(w, l, PATH_POOR)));
    return min_int(min_int(bursts_at(w, l, path), most), w->pace.most_bursts);
}

static double seconds_needed(const waveform *w, load l, path_grade path)
{
    return pace_bursts_needed(w, l, path) * w->period_s;
}

int pace_bursts_allowed(const waveform *w, const link_options *options)
{
    return (int)fmin(options->seconds / w->period_s + 1e-9, w->pace.most_bursts);
}

static int live_bursts(const waveform *w, double every_s)
{
    return (int)fmin((every_s - LIVE_PAUSE_SECONDS) / w->period_s, w->pace.most_bursts);
}

size_t pace_live_bytes(const waveform *w, double every_s)
{
    const double carrying = live_bursts(w, every_s) - w->pace.paths[PATH_GOOD].least_bursts / 2.0;
    return (size_t)fmax(LIVE_SHARE * carrying * w->pace.paths[PATH_GOOD].bits / 8, 0);
}

/* A repeat is more of the same sound, since fresh bursts tell more than old ones again. */
int pace_bursts_to_send(const waveform *w, const link_options *options, load l)
{
    const int allowed = pace_bursts_allowed(w, options);
    if (!allowed && options->every_s > 0)
        return min_int(live_bursts(w, options->every_s), pace_bursts_needed(w, l, PATH_POOR));
    const int wanted = allowed ? allowed * l.items : options->times * pace_bursts_needed(w, l, PATH_WORST);
    return min_int(wanted, w->pace.most_bursts);
}

static size_t bytes_within(const waveform *w, int bursts)
{
    const int carrying = max_int(bursts - w->pace.paths[PATH_MOBILE].least_bursts, 0);
    return min_size((size_t)carrying * (size_t)w->pace.paths[PATH_MOBILE].bits / 8, ITEM_MOST_BYTES);
}

size_t pace_capacity(const waveform *w, const link_options *options)
{
    return bytes_within(w, options->seconds > 0 ? pace_bursts_allowed(w, options) / options->times
                                                : w->pace.most_bursts);
}

double pace_least_seconds(const waveform *w, size_t length)
{
    return length > bytes_within(w, w->pace.most_bursts)
               ? INFINITY
               : seconds_needed(w, (load){.bytes = length, .items = 1}, PATH_MOBILE);
}

tx_forecast pace_forecast(const waveform *w, load l)
{
    return (tx_forecast){
        .good_s = seconds_needed(w, l, PATH_GOOD),
        .mobile_s = seconds_needed(w, l, PATH_MOBILE),
        .poor_s = seconds_needed(w, l, PATH_POOR),
        .usual_path = w->pace.usual_path,
    };
}
