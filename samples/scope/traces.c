#include "traces.h"

#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

bool traces_add(traces *t, const float *sample, still_error *error)
{
    if (t->count == MOST_SAMPLES)
        return REFUSE(error, "it has more than the limit of %d samples", MOST_SAMPLES);
    if ((t->count & (t->count - 1)) == 0) {
        void *more = realloc(t->samples, (size_t)(2 * t->count + 1) * sizeof *t->samples);
        if (!more)
            return REFUSE(error, "out of memory");
        t->samples = more;
    }
    memcpy(t->samples[t->count++], sample, sizeof *t->samples);
    return true;
}

bool traces_read_sound(traces *t, const char *path, still_error *error)
{
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    error->text[0] = 0;
    if (!file)
        return false;
    t->channels = info.channels;
    bool fine = info.channels <= MOST_CHANNELS ||
                REFUSE(error, "it has %d channels; the limit is %d", info.channels, MOST_CHANNELS);
    float frame[MOST_CHANNELS] = {0}, mean[MOST_CHANNELS] = {0};
    for (long long frames = 1, taken = 1; fine && sf_readf_float(file, frame, 1) == 1; frames++, taken++) {
        for (int c = 0; c < MOST_CHANNELS; c++)
            mean[c] = taken == 1 ? frame[c] : mean[c] + (frame[c] - mean[c]) / (float)taken;
        for (; fine && t->count < frames * SAMPLES_A_SECOND / info.samplerate; taken = 0)
            fine = traces_add(t, mean, error);
    }
    sf_close(file);
    return fine;
}
