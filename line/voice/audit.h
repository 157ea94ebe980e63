/* Soft decisions can settle on a signal where there is only noise, as above a telephone's band.
 * The pilots cannot, so the estimates are audited against them, for each harmonic and over many syllables. It
 * starts zeroed. */
#ifndef LINE_VOICE_AUDIT_H
#define LINE_VOICE_AUDIT_H

#include "line/voice/estimator.h"

/* It starts zeroed. */
typedef struct {
    float claimed[VOICE_HARMONICS]; /* the sum of the pilots' SNRs, by the estimates */
    float found[VOICE_HARMONICS];   /* the sum of their matched values, which would be the same if those were
                                       true */
    float power[VOICE_HARMONICS];   /* that of the part of the matched values that is across the pilots */
} voice_audit;

/* Adds the syllable to the audit, and corrects its estimate by that. */
void voice_audit_estimate(voice_audit *a, const voice_cells *cells, voice_estimate *e);

#endif
