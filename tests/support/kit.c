#include "tests/support/kit.h"

void check_between(double value, double least, double most, const char *what, int line)
{
    if (!(value >= least && value <= most))
        fail_msg("line %d: %s is %g, not from %g to %g", line, what, value, least, most);
}

still_picture *kit_scene(still_shape shape, uint64_t seed)
{
    enum { BLOBS = 24 };
    still_picture *p = still_picture_create(shape, NULL);
    rng r = {.state = seed};
    double blobs[BLOBS][6];
    for (int i = 0; i < 6 * BLOBS; i++)
        blobs[i / 6][i % 6] = rng_uniform(&r);
    for (int at = 0; at < p->width * p->height; at++) {
        const int x = at % p->width, y = at / p->width;
        double light[3] = {0.5, 0.5, 0.5};
        for (int i = 0; i < BLOBS; i++) {
            const double *b = blobs[i],
                         far = hypot((double)x / p->width - b[0], (double)y / p->height - b[1]) /
                               (0.05 + 0.2 * b[2]);
            for (int c = 0; c < 3; c++)
                light[c] += 0.3 * (b[3] + 0.4 * b[3 + c] - 0.7) *
                            (i % 2 ? exp(-far * far) : clamp(20 * (1 - far), 0, 1));
        }
        for (int c = 0; c < p->channels; c++)
            picture_at(p, x, y)[c] =
                nearest_level((float)(light[c] * picture_white(p)) + 0.8F * rng_normal(&r), picture_white(p));
    }
    return p;
}

still_picture *kit_noise(still_shape shape, uint64_t seed)
{
    still_picture *p = still_picture_create(shape, NULL);
    rng r = {.state = seed};
    for (size_t i = 0; i < picture_size(p); i++)
        p->levels[i] = (uint8_t)rng_below(&r, 1 << p->bits);
    return p;
}

recording kit_record(const still_picture *picture, const char *mode)
{
    recording sound;
    assert_true(recording_make(&sound, picture, &(still_tx_options){.mode = mode}, NULL));
    return sound;
}

sim_settings kit_line(const char *preset)
{
    sim_settings line;
    for (int i = 0; sim_preset(i, &line); i++)
        if (strcmp(sim_preset(i, &line), preset) == 0)
            return line;
    return sim_clean();
}

kit_result kit_judge(outcome *got, const still_picture *sent)
{
    kit_result result = {.found = got->picture != NULL, .report = got->report};
    outcome_difference(got, sent, &result.difference);
    still_picture_destroy(got->picture);
    return result;
}

kit_result kit_cross(const still_picture *picture, const recording *sound, sim_settings line)
{
    outcome got = {0};
    assert_true(simulation_run(sound, &line, &got, NULL));
    return kit_judge(&got, picture);
}

kit_result kit_hear(const still_picture *picture, const float *samples, size_t count, int most)
{
    outcome got = {0};
    still_rx *rx = still_rx_create(outcome_take, &got, NULL);
    rng r = {.state = (uint64_t)most};
    for (size_t at = 0, part; at < count; at += part) {
        part = min_size((size_t)rng_below(&r, most + 1), count - at);
        still_rx_write(rx, samples + at, part);
    }
    still_rx_finish(rx);
    still_rx_destroy(rx);
    return kit_judge(&got, picture);
}
