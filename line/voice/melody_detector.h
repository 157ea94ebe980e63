/* Notices the melody of `voice`, in its second harmonic, which every path passes.
 *
 * The band around that harmonic is matched against each of the four glides, at every frequency, every 16 ms.
 * A match is the share of the band's power that such a tone explains. Matches are then chained along the
 * melody by dynamic programming (track before detect): a note's score at some offset in frequency is its own
 * match, plus most of the best score of the note before it, about one period earlier and at about the same
 * offset. So the sound is found when it is off tune or off speed, and when its rests have been shortened.
 *
 * Speech and song can score too. A sighting is only a reason to look for the sync cells. */
#ifndef LINE_VOICE_MELODY_DETECTOR_H
#define LINE_VOICE_MELODY_DETECTOR_H

#include "line/voice/syllable.h"

typedef struct {
    int note;
    double start;     /* of that syllable, in samples, give or take 40 ms */
    double offset_hz; /* of its second harmonic, give or take 8 Hz */
    float score;      /* each clear syllable adds about 0.6 */
} melody_sighting;

typedef struct melody_detector melody_detector;

enum { MELODY_HOP = 256, MELODY_FILTER_TAPS = 384 };

melody_detector *melody_detector_create(still_error *error);
/* Takes the MELODY_HOP samples before `position`, at `end`, with MELODY_FILTER_TAPS more before them. True if
 * it has just passed a sighting. */
bool melody_detect(melody_detector *d, const float *end, int64_t position, melody_sighting *seen);
/* Whether the melody is going on at its own pitch, but much too fast. */
bool melody_is_hurried(const melody_detector *d);
void melody_detector_destroy(melody_detector *d);

#endif
