/* Estimates what the line did to one frame, from its known cells and from whatever is believed of the others.
 *
 * The model is  heard = gain(symbol) * (response(carrier) + drift(carrier) * time) * sent + noise,  with
 * noise of power  noise(carrier) * trouble(symbol).  The parts are fitted in turn, each with the others held.
 */
#ifndef LINE_OFDM_CHANNEL_H
#define LINE_OFDM_CHANNEL_H

#include "line/ofdm/search.h"

typedef struct {
    int symbols, carriers;            /* the known symbol counts */
    cplx heard[OFDM_MOST_CELLS];      /* with a mean power of about 1 */
    float power[OFDM_MOST_SYMBOLS];   /* of each symbol, against the usual */
    float blanked[OFDM_MOST_SYMBOLS]; /* the share of it that was a click */
    cplx sent[OFDM_MOST_CELLS];       /* as believed, with this variance; both 0 if nothing is */
    float doubt[OFDM_MOST_CELLS];
    cplx response[OFDM_MOST_CARRIERS], drift[OFDM_MOST_CARRIERS], gain[OFDM_MOST_SYMBOLS];
    float response_variance[OFDM_MOST_CARRIERS], noise[OFDM_MOST_CARRIERS], trouble[OFDM_MOST_SYMBOLS];
    float middle; /* the symbol at which time is 0 */
} channel;

void channel_reset(channel *c);
/* One round. It also corrects the frequency, clock and time in the sighting, for when the frame is heard
 * again. */
void channel_fit(channel *c, sighting *s);

static inline cplx channel_at(const channel *c, int symbol, int carrier)
{
    return c->gain[symbol] * (c->response[carrier] + c->drift[carrier] * ((float)symbol - c->middle));
}

/* With the error of the estimate itself. */
static inline float channel_noise_at(const channel *c, int symbol, int carrier)
{
    return c->noise[carrier] * c->trouble[symbol] + power_of(c->gain[symbol]) * c->response_variance[carrier];
}

#endif
