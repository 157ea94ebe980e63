#include "station/echo.h"

#include "codec/pixels.h"

#define LONGEST_DELAY_SECONDS 4.0
#define LEAST_CORRELATION 0.2F /* six deviations of what any other sound gives */
#define SAME_PICTURE_DB 20     /* a whole picture further than this from ours is the far end's */

void echo_begin(echo *e, rng *random, const still_picture *picture, double seconds)
{
    enum { FIRST = 400 * ECHO_SIGNATURE / LINE_RATE_HZ, TONES = 2800 * ECHO_SIGNATURE / LINE_RATE_HZ };
    still_picture_destroy(e->sent[ECHO_REMEMBERED - 1].picture);
    memmove(e->sent + 1, e->sent, (ECHO_REMEMBERED - 1) * sizeof *e->sent);
    e->sent[0].from_s = e->sent[0].to_s = seconds;
    e->sent[0].heard = false;
    e->sent[0].picture = picture_copy(picture, NULL);
    e->past = (history){e->store, ECHO_SIGNATURE, 0};
    memset(e->store, 0, sizeof e->store);
    memset(e->signature, 0, sizeof e->signature);
    for (int tone = FIRST; tone < FIRST + TONES; tone++) {
        const cplx step = phasor(TAU * tone / ECHO_SIGNATURE);
        cplx z = sqrtf(2.0F / TONES) * phasor(TAU * rng_uniform(random));
        for (int i = 0; i < ECHO_SIGNATURE; i++, z *= step)
            e->signature[i] += crealf(z);
    }
}

void echo_extend(echo *e, double seconds)
{
    e->sent[0].to_s = seconds;
}

void echo_hear(echo *e, const float *samples, size_t count, double seconds)
{
    if (!e->sent[0].picture || seconds - e->sent[0].from_s > LONGEST_DELAY_SECONDS)
        return;
    for (size_t i = 0; i < count && !e->sent[0].heard; i++) {
        const float *past = history_push(&e->past, samples[i]);
        const float match = dot(past, e->signature, ECHO_SIGNATURE), energy = dot(past, past, ECHO_SIGNATURE);
        e->sent[0].heard =
            match * match > LEAST_CORRELATION * LEAST_CORRELATION * ECHO_SIGNATURE * energy + 1e-9F;
        e->sent[0].delay_s = seconds - e->sent[0].from_s;
    }
}

static bool differs(const still_picture *sent, const still_picture *got)
{
    difference d = {0};
    if (!picture_has_shape(got, picture_shape(sent)))
        return true;
    picture_difference(got, sent, &d);
    return difference_psnr_db(&d) < SAME_PICTURE_DB;
}

bool echo_is_own(const echo *e, const still_report *report)
{
    for (int i = 0; i < ECHO_REMEMBERED; i++)
        if (e->sent[i].heard && e->sent[i].picture && report->start_seconds > e->sent[i].from_s - 0.2 &&
            report->start_seconds < e->sent[i].to_s + e->sent[i].delay_s - 0.3)
            /* Only what began as our sound ended can be the far end's. */
            return !(report->complete && report->start_seconds > e->sent[i].from_s + e->sent[i].delay_s + 1 &&
                     differs(e->sent[i].picture, report->picture));
    return false;
}

void echo_forget(echo *e)
{
    for (int i = 0; i < ECHO_REMEMBERED; i++)
        still_picture_destroy(e->sent[i].picture);
    memset(e, 0, sizeof *e);
}
