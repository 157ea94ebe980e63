#include "tx/pace.h"

#include "codec/voice/header.h"
#include "line/any/burst.h"
#include "line/voice/syllable.h"

#define POOR_PATH_MARGIN 1.15
/* Between the pictures of a stream, a card plays out the one before. */
#define LIVE_PAUSE_SECONDS 0.25
/* Each picture of a stream is found anew, and a lost packet cannot be made up for. With this share, an app
 * call brought 9 of a film's 10 pictures at intervals of 3 s, and all 6 at 5 s. */
#define LIVE_SHARE 0.8

static const struct {
    int most_bursts; /* in one sound */
    /* A sound has more bursts than this only where even a poor path needs them. In hiss it is 160 s, as many
     * radios stop transmitting after three minutes. Sung it is 240 s, in which the worst path brings the
     * largest exact picture of 1991. */
    int patient_bursts;
    struct {
        int bits, least_bursts;
    } paths[PATH_KINDS];
} paces[] = {
    /* These are rounded from measurements: an internet call; a mobile call or a neural noise suppressor;
     * G.729; and AMR at 5.9 kbit/s. */
    [BURST_SUNG] = {.most_bursts = VOICE_MOST_SYLLABLES,
                    .patient_bursts = 576,
                    .paths = {{1600, 4}, {520, 5}, {240, 10}, {120, 20}}},
    /* An internet call; AMR at 12.2 kbit/s behind a classic noise suppressor; AMR at 5.9 kbit/s or weak short
     * wave; and under half of that last. */
    [BURST_HISS] = {.most_bursts = ANY_FIRST_ACK,
                    .patient_bursts = 256,
                    .paths = {{4300, 1}, {1750, 2}, {430, 6}, {190, 16}}},
};

int pace_bits(burst_kind kind, path_kind path)
{
    return paces[kind].paths[path].bits;
}

int pace_least_bursts(burst_kind kind, path_kind path)
{
    return paces[kind].paths[path].least_bursts;
}

static int bursts_at(burst_kind kind, load l, path_kind path)
{
    const uint64_t bits = (uint64_t)pace_bits(kind, path);
    return l.items * pace_least_bursts(kind, path) + (int)((8 * (uint64_t)l.bytes + bits - 1) / bits);
}

int pace_bursts_needed(burst_kind kind, load l, path_kind path)
{
    const int most =
        max_int(paces[kind].patient_bursts, (int)(POOR_PATH_MARGIN * bursts_at(kind, l, PATH_POOR)));
    return min_int(min_int(bursts_at(kind, l, path), most), paces[kind].most_bursts);
}

static double seconds_needed(burst_kind kind, load l, path_kind path)
{
    return pace_bursts_needed(kind, l, path) * burst_designs[kind].period_s;
}

/* 0 if there is no limit. */
static int bursts_allowed(burst_kind kind, const link_options *options)
{
    return (int)fmin(options->seconds / burst_designs[kind].period_s + 1e-9, paces[kind].most_bursts);
}

static int live_bursts(burst_kind kind, double every_s)
{
    return (int)fmin((every_s - LIVE_PAUSE_SECONDS) / burst_designs[kind].period_s, paces[kind].most_bursts);
}

size_t pace_live_bytes(burst_kind kind, double every_s)
{
    const double carrying = live_bursts(kind, every_s) - pace_least_bursts(kind, PATH_GOOD) / 2.0;
    return (size_t)fmax(LIVE_SHARE * carrying * pace_bits(kind, PATH_GOOD) / 8, 0);
}

/* A repeat is more of the same sound, since fresh bursts tell more than old ones again. */
int pace_bursts_to_send(burst_kind kind, const link_options *options, load l)
{
    const int allowed = bursts_allowed(kind, options);
    if (!allowed && options->every_s > 0)
        return min_int(live_bursts(kind, options->every_s), pace_bursts_needed(kind, l, PATH_POOR));
    const int wanted = allowed ? allowed * l.items : options->times * pace_bursts_needed(kind, l, PATH_WORST);
    return min_int(wanted, paces[kind].most_bursts);
}

size_t pace_capacity(burst_kind kind, const link_options *options)
{
    if (!(options->seconds > 0))
        return VOICE_MOST_BYTES;
    const int carrying =
        bursts_allowed(kind, options) / options->times - pace_least_bursts(kind, PATH_MOBILE);
    return min_size((size_t)max_int(carrying, 0) * (size_t)pace_bits(kind, PATH_MOBILE) / 8,
                    VOICE_MOST_BYTES);
}

double pace_least_seconds(burst_kind kind, size_t length)
{
    return length > VOICE_MOST_BYTES ? INFINITY
                                     : seconds_needed(kind, (load){.bytes = length, .items = 1}, PATH_MOBILE);
}

tx_forecast pace_forecast(burst_kind kind, load l)
{
    return (tx_forecast){
        .good_s = seconds_needed(kind, l, PATH_GOOD),
        .mobile_s = seconds_needed(kind, l, PATH_MOBILE),
        .poor_s = seconds_needed(kind, l, PATH_POOR),
    };
}
