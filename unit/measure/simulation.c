#include "unit/measure/simulation.h"

#include "rx/listener.h"
#include "tx/modes.h"

enum { BLOCK = 1000 };
#define IDLE_SECONDS 0.5 /* of line before and after the sound */

bool recording_of(recording *r, still_tx *sound, still_error *error)
{
    *r = (recording){.count = tx_samples(sound), .rate_hz = tx_rate_hz(sound)};
    r->samples = allocate(r->count, sizeof *r->samples, error);
    if (r->samples)
        still_tx_read(sound, r->samples, r->count);
    return r->samples != NULL;
}

bool recording_make(recording *r, const still_picture *picture, const still_tx_options *how,
                    still_error *error)
{
    *r = (recording){0};
    still_tx *tx = tx_create(picture, how, error);
    const bool made = tx && recording_of(r, tx, error);
    still_tx_destroy(tx);
    return made;
}

void outcome_take(void *user, const still_report *report)
{
    outcome *got = user;
    if (report->final && report->picture && (!got->picture || report->progress > got->report.progress) &&
        picture_keep(&got->picture, report->picture, NULL)) {
        got->report = *report;
        got->report.picture = got->picture;
    }
}

void outcome_difference(const outcome *got, const still_picture *sent, difference *sum)
{
    if (got->picture && picture_has_shape(got->picture, picture_shape(sent))) {
        picture_difference(got->picture, sent, sum);
        return;
    }
    const size_t size = picture_size(sent);
    for (size_t i = 0; i < size; i++)
        sum->squared_error += pow((double)sent->levels[i] / picture_white(sent) - 0.5, 2) / sent->channels;
    sum->bits += (int64_t)size * sent->bits;
    sum->wrong_bits += (int64_t)size * sent->bits / 2;
    sum->pixels += (int64_t)size / sent->channels;
    sum->wrong_pixels += (int64_t)size / sent->channels;
}

static void play(const recording *sound, sim *line, simulation_sink *sink, void *user)
{
    const size_t idle = (size_t)(IDLE_SECONDS * sound->rate_hz);
    const size_t end = idle + sound->count + sim_tail(line) + idle;
    for (size_t at = 0; at < end; at += BLOCK) {
        float in[BLOCK] = {0}, out[2 * BLOCK];
        if (at >= idle && at - idle < sound->count)
            memcpy(in, sound->samples + at - idle, min_size(BLOCK, sound->count + idle - at) * sizeof *in);
        if (!sink(user, out, sim_run(line, in, BLOCK, out)))
            return;
    }
}

static bool into_meter(void *user, const float *samples, size_t count)
{
    sounding_add(user, samples, count);
    return true;
}

double outcome_exact_seconds(const outcome *got)
{
    return got->report.verified ? got->report.start_seconds + got->report.seconds - IDLE_SECONDS : NAN;
}

bool simulation_play(const recording *sound, const sim_settings *line, simulation_sink *sink, void *user,
                     still_error *error)
{
    sim_settings settings = *line;
    settings.rate_hz = sound->rate_hz;
    for (int i = 0; i < SIM_MOST_SPANS; i++) { /* the user counts from the start of the signal */
        settings.mutes.at[i].start_s += IDLE_SECONDS;
        settings.cuts.at[i].start_s += IDLE_SECONDS;
    }
    sim *quiet = sim_create(&settings, error), *noisy = sim_create(&settings, error);
    const bool ready = quiet && noisy;
    if (ready) {
        sounding_meter meter = {.rate_hz = sound->rate_hz};
        play(sound, quiet, into_meter, &meter);
        sim_set_levels(noisy, sounding_rms(&meter), line->snr_db);
        play(sound, noisy, sink, user);
    }
    sim_destroy(quiet);
    sim_destroy(noisy);
    return ready;
}

typedef struct {
    still_rx *rx;
    const outcome *got;
} trial;

static bool into_receiver(void *user, const float *samples, size_t count)
{
    const trial *t = user;
    still_rx_write(t->rx, samples, count);
    return !t->got->report.verified;
}

bool simulation_run(const recording *sound, const sim_settings *line, outcome *got, still_error *error)
{
    trial t = {.rx = still_rx_create_at(sound->rate_hz, outcome_take, got, error), .got = got};
    const bool played = t.rx && simulation_play(sound, line, into_receiver, &t, error);
    if (played)
        still_rx_finish(t.rx);
    still_rx_destroy(t.rx);
    return played;
}
