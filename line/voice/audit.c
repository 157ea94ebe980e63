#include "line/voice/audit.h"

#define MEMORY 0.98F /* from one reading to the next */
#define NEIGHBOUR_SHARE 0.5F
/* With no pilots to go by, a gain is taken as false and a noise as true. These are the weights of that, in
 * pilots. */
#define GAIN_PRIOR 0.1F
#define NOISE_PRIOR 1.0F
/* The audit may make an estimate surer, but only by this much. */
#define MOST_GAIN 1.5F
#define LEAST_NOISE 0.6F

/* A pilot's weight levels off with its SNR, so that a few strong ones do not outvote the rest. */
static void add_to_audit(voice_audit *a, const voice_cells *cells, const voice_estimate *e)
{
    for (int i = 0; i < VOICE_HARMONICS; i++) {
        a->claimed[i] *= MEMORY;
        a->found[i] *= MEMORY;
        a->power[i] *= MEMORY;
    }
    for (int cell = 0; cell < VOICE_CELLS; cell++) {
        if (cells->pilots[cell] == 0)
            continue;
        const int i = cell % VOICE_HARMONICS;
        const float snr = voice_snr(e, cell);
        const cplx along = voice_matched(cells, e, cell) * conjf(cells->pilots[cell]);
        a->claimed[i] += snr / (1 + snr);
        a->found[i] += crealf(along) / (1 + snr);
        a->power[i] += 2 * cimagf(along) * cimagf(along) / (1 + snr);
    }
}

static float with_neighbours(const float values[VOICE_HARMONICS], int i)
{
    const float below = i > 0 ? values[i - 1] : 0;
    const float above = i + 1 < VOICE_HARMONICS ? values[i + 1] : 0;
    return values[i] + NEIGHBOUR_SHARE * (below + above);
}

void voice_audit_estimate(voice_audit *a, const voice_cells *cells, voice_estimate *e)
{
    add_to_audit(a, cells, e);
    for (int i = 0; i < VOICE_HARMONICS; i++) {
        const float claimed = with_neighbours(a->claimed, i);
        const float gain = clampf(with_neighbours(a->found, i) / (claimed + GAIN_PRIOR), 0, MOST_GAIN);
        const float noise =
            max_float((with_neighbours(a->power, i) + NOISE_PRIOR) / (claimed + NOISE_PRIOR), LEAST_NOISE);
        for (int cell = i; cell < VOICE_CELLS; cell += VOICE_HARMONICS) {
            e->gain[cell] *= gain;
            e->noise[cell] *= noise;
        }
    }
}
