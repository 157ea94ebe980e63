#include "tx/pace.h"

#include <math.h>

#define POOR_PATH_MARGIN 1.15

static int pieces_at(const pace *p, size_t length, path_kind path)
{
    const size_t bits = (size_t)p->paths[path].bits;
    return p->paths[path].least_pieces + (int)((8 * length + bits - 1) / bits);
}

int pace_pieces_needed(const pace *p, size_t length, path_kind path)
{
    const int most = max_int(p->patient_pieces, (int)(POOR_PATH_MARGIN * pieces_at(p, length, PATH_POOR)));
    return min_int(min_int(pieces_at(p, length, path), most), p->most_pieces);
}

static double seconds_needed(const pace *p, size_t length, path_kind path)
{
    return pace_pieces_needed(p, length, path) * p->piece_s;
}

/* 0 if there is no limit. */
static int pieces_allowed(const pace *p, const link_options *options)
{
    return (int)fmin(options->seconds / p->piece_s + 1e-9, p->most_pieces);
}

/* A repeat is more of the same sound, since fresh pieces tell more than old ones again. */
int pace_pieces_to_send(const pace *p, const link_options *options, size_t length)
{
    const int allowed = pieces_allowed(p, options);
    if (allowed)
        return allowed;
    return min_int(options->times * pace_pieces_needed(p, length, PATH_WORST), p->most_pieces);
}

size_t pace_capacity(const pace *p, const link_options *options)
{
    if (!(options->seconds > 0))
        return p->most_bytes;
    const int carrying = pieces_allowed(p, options) / options->times - p->paths[PATH_MOBILE].least_pieces;
    return min_size((size_t)max_int(carrying, 0) * (size_t)p->paths[PATH_MOBILE].bits / 8, p->most_bytes);
}

double pace_least_seconds(const pace *p, size_t length)
{
    return length > p->most_bytes ? INFINITY : seconds_needed(p, length, PATH_MOBILE);
}

tx_forecast pace_forecast(const pace *p, size_t length)
{
    return (tx_forecast){
        .good_s = seconds_needed(p, length, PATH_GOOD),
        .mobile_s = seconds_needed(p, length, PATH_MOBILE),
        .poor_s = seconds_needed(p, length, PATH_POOR),
    };
}
