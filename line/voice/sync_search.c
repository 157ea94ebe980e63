#include "line/voice/sync_search.h"

enum { MOST_SYLLABLES = 4, SPEED_STEPS = 18, SHIFT_STEPS = 4 };
#define SPEED_STEP 0.0012 /* This turns 3000 Hz by a cycle in a syllable. */
#define SHIFT_STEP_HZ 2.0
#define IN_TUNE_HZ 10.0
#define CLEAR_SCORE 1.2F /* A sighting must have this before the dearer tries are made. */

typedef struct {
    frame_place place;
    float margin; /* of its score, over what noise might give */
} finding;

/* The sum of so many syllables' scores in noise passes this about once in ten million lags. */
static float least_score(int syllables)
{
    return 13 + 3.2F * (float)syllables;
}

/* Adds up the scores of that syllable and of up to `syllables` - 1 before it. */
static void try_place(voice_reader *r, int note, frame_place place, int syllables, finding *best)
{
    float scores[READER_LAGS] = {0};
    frame_place earlier = place;
    for (int count = 1; count <= syllables; count++) {
        reader_add_scores(r, (note + VOICE_MELODY + 1 - count) % VOICE_MELODY, earlier, scores);
        earlier.time -= VOICE_PERIOD * place.stretch;
        for (int i = 0; i < READER_LAGS; i++) {
            const float margin = scores[i] - least_score(count);
            if (margin <= best->margin)
                continue;
            *best = (finding){.place = place, .margin = margin};
            best->place.time += (i - READER_REACH) * place.stretch * VOICE_RATE_HZ / FRAME_RATE_HZ;
        }
    }
}

bool sync_search(voice_reader *r, const melody_sighting *seen, frame_place *found)
{
    const frame_place as_sent = {.time = seen->start + FRAME_PIVOT, .stretch = 1};
    finding best = {.margin = 0};
    if (fabs(seen->offset_hz) < IN_TUNE_HZ)
        try_place(r, seen->note, as_sent, MOST_SYLLABLES, &best);
    if (best.margin == 0 && seen->score >= CLEAR_SCORE) {
        const double speed = 1 + seen->offset_hz / (2 * voice_note_at(seen->note).pitch_hz);
        for (int step = -SPEED_STEPS; step <= SPEED_STEPS; step++) {
            const frame_place off_speed = {.time = as_sent.time, .stretch = 1 / (speed + step * SPEED_STEP)};
            try_place(r, seen->note, off_speed, 1, &best);
        }
        for (int step = -SHIFT_STEPS; step <= SHIFT_STEPS; step++) {
            frame_place off_tune = as_sent;
            off_tune.shift_hz = seen->offset_hz + step * SHIFT_STEP_HZ;
            try_place(r, seen->note, off_tune, MOST_SYLLABLES - 1, &best);
        }
    }
    *found = best.place;
    return best.margin > 0;
}
