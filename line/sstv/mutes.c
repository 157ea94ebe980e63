#include "line/sstv/mutes.h"

#define SILENT 3e-3F /* of the line's mean power */
#define EDGE 0.25F
#define MOST_SHARE 0.5
enum {
    LEAST_SILENT = 6,
    MOST_SILENT = 45 * IQ_MS, /* two packets of an internet call */
    MOST_EDGE = 12,
    RINGING = 3, /* of the filters, beyond an edge */
};

int mutes_find(const cplx *z, int count, bool *muted)
{
    float mean = 0;
    for (int i = 0; i < count; i++) {
        mean += power_of(z[i]) / (float)count;
        muted[i] = false;
    }
    int total = 0;
    for (int at = 0, run = 0; at <= count && total < MOST_SHARE * count; at++) {
        if (at < count && power_of(z[at]) < SILENT * mean) {
            run++;
            continue;
        }
        int from = at - run, to = at;
        total += run > MOST_SILENT ? count : 0;
        const bool is_mute = run >= LEAST_SILENT;
        run = 0;
        for (int i = 0; is_mute && i < MOST_EDGE; i++) {
            from -= from > 0 && power_of(z[from - 1]) < EDGE * mean;
            to += to < count && power_of(z[to]) < EDGE * mean;
        }
        for (int i = max_int(from - RINGING, 0); is_mute && i < min_int(to + RINGING, count); i++) {
            total += !muted[i];
            muted[i] = true;
        }
    }
    if (total < MOST_SHARE * count)
        return total;
    for (int i = 0; i < count; i++)
        muted[i] = false;
    return 0;
}
