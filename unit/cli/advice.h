/* Tells the user what is wrong with an input, and what to do about it. */
#ifndef UNIT_CLI_ADVICE_H
#define UNIT_CLI_ADVICE_H

#include "station/driver.h"

/* What has been judged so far of one port. It starts zeroed. */
typedef struct {
    int64_t frames, clipped;
    long glitches, unknown_headers;
    bool seems_rebuilt;
} advice;

/* Warns of clipping, silence or overruns since the last time. */
void advise_on_level(advice *a, driver *d);
/* Warns of an SSTV header of an unknown mode, once for each. */
void advise_on_headers(advice *a, const driver *d);
/* Warns of a sound that a vocoder has rebuilt, while it is still coming. */
void advise_on_rebuilding(advice *a, const driver *d);
/* Says that no picture was found, and what was heard instead. */
void advise_on_nothing_found(advice *a, driver *d);

#endif
