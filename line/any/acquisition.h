/* Learns which sound a newly detected burst belongs to, and where in it: its index, and then the header.
 *
 * Neither has to be readable in one burst. Each burst adds its log-likelihood to every index that the first
 * could have had. The likeliest tells where the header's cells are and which bits they hold, and their LLRs
 * are summed over all the bursts kept. So on any path the header needs far less sound than the picture does.
 */
#ifndef LINE_ANY_ACQUISITION_H
#define LINE_ANY_ACQUISITION_H

#include "line/any/tracker.h"

enum { ACQUISITION_BURSTS = 48 };

typedef struct {
    int number;
    float match; /* 0 if the place is empty */
    cplx matched[ANY_CELLS];
} heard_burst;

/* Bursts are numbered by their time, from the one that was detected first, which is 0. */
typedef struct {
    double origin;                          /* the time of burst 0, in samples, as the latest burst puts it */
    float best_score;                       /* in nats */
    float scores[ANY_INDICES];              /* by the index of burst 0 */
    heard_burst bursts[ACQUISITION_BURSTS]; /* a ring */
} any_acquisition;

void acquisition_reset(any_acquisition *a, double origin);
/* Says what is known of a burst's cells before its header is. */
void acquisition_cells(burst_cells *cells);
/* Of two readings of one burst, that with the better `match` counts. Once the header is read, *index is
 * that of this burst. */
header_result acquisition_add(any_acquisition *a, const burst_reading *reading, float match,
                              part_header *header, int *index);

#define ACQUISITION_LEAST_SCORE 13 /* in nats; noise gives the best of the 16384 indices about 10 */

/* Whether an index stands out, which noise does not bring about. */
static inline bool acquisition_has_index(const any_acquisition *a)
{
    return a->best_score > ACQUISITION_LEAST_SCORE;
}

#endif
