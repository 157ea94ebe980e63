#include "station/echo.h"

#include "codec/pixels.h"
#include "rx/report.h"

#define LONGEST_DELAY_SECONDS 4.0
#define LEAST_CORRELATION 0.2F /* six deviations of what any other sound gives */
#define SAME_PICTURE_DB 20     /* A whole picture further than this from ours is the far end's. */

float echo_signature_at(const echo *e, double seconds)
{
    const double share = seconds / ECHO_SIGNATURE_SECONDS;
    if (share > 1 - 1e-9)
        return 0;
    const cplx step = phasor(TAU * share);
    cplx tone = phasor(TAU * share * ECHO_FIRST_TONE);
    float sum = 0;
    for (int i = 0; i < ECHO_TONES; i++) {
        sum += crealf(e->tones[i] * tone);
        tone *= step;
    }
    return sum;
}

/* Where the record has the photograph, or else has room for it. */
static int place_of(const echo_record *sent, uint32_t photograph)
{
    int place = 0;
    while (place < COUNT(sent->photographs) - 1 && sent->photographs[place] &&
           sent->photographs[place] != photograph)
        place++;
    return place;
}

void echo_add_photograph(echo *e, uint32_t photograph)
{
    e->sent[0].photographs[place_of(&e->sent[0], photograph)] = photograph;
}

void echo_begin(echo *e, rng *random, const outgoing *what, int rate_hz, double seconds)
{
    still_picture_destroy(e->sent[ECHO_REMEMBERED - 1].picture);
    memmove(e->sent + 1, e->sent, (ECHO_REMEMBERED - 1) * sizeof *e->sent);
    e->sent[0] = (echo_record){.from_s = seconds, .to_s = seconds, .count = what->count};
    memcpy(e->sent[0].lengths, what->lengths, sizeof what->lengths);
    for (int i = 0; i < what->ladder_count; i++)
        echo_add_photograph(e, ladder_photograph(what->ladders[i]));
    if (!what->item.payload.size)
        e->sent[0].picture = picture_copy(what->picture, NULL);
    for (int i = 0; i < ECHO_TONES; i++)
        e->tones[i] = sqrtf(2.0F / ECHO_TONES) * phasor(TAU * rng_uniform(random));
    e->length = (int)lround(ECHO_SIGNATURE_SECONDS * rate_hz);
    for (int i = 0; i < e->length; i++)
        e->expected[i] = echo_signature_at(e, (double)i / rate_hz);
    memset(e->store, 0, sizeof e->store);
    e->past = (history){.samples = e->store, .length = e->length, .next = 0};
}

void echo_extend(echo *e, double seconds)
{
    e->sent[0].to_s = seconds;
}

bool echo_is_listening(const echo *e, double seconds)
{
    const echo_record *latest = &e->sent[0];
    return latest->count && !latest->heard && seconds - latest->from_s <= LONGEST_DELAY_SECONDS;
}

void echo_hear(echo *e, const float *samples, size_t count, double seconds)
{
    if (!echo_is_listening(e, seconds))
        return;
    echo_record *latest = &e->sent[0];
    const float least_share = LEAST_CORRELATION * LEAST_CORRELATION * (float)e->length;
    for (size_t i = 0; i < count && !latest->heard; i++) {
        const float *past = history_push(&e->past, samples[i]);
        const float match = dot(past, e->expected, e->length);
        const float energy = dot(past, past, e->length);
        latest->heard = match * match > least_share * energy + 1e-9F;
    }
    latest->delay_s = seconds - latest->from_s;
}

/* An item is known by the length of its payload, which a session does not change, and a size by its
 * photograph. */
static bool differs(const echo_record *sent, const still_report *got)
{
    if (got->ladder.photograph)
        return sent->photographs[place_of(sent, got->ladder.photograph)] != got->ladder.photograph;
    for (int i = 0; got->identity && i < sent->count; i++)
        if (sent->lengths[i] == identity_length(got->identity))
            return false;
    if (got->identity || !sent->picture || !picture_has_shape(got->picture, picture_shape(sent->picture)))
        return true;
    difference d = {0};
    picture_difference(got->picture, sent->picture, &d);
    return difference_psnr_db(&d) < SAME_PICTURE_DB;
}

static bool began_during_echo(const echo_record *sent, const still_report *report)
{
    const double from_s = sent->from_s - 0.2;
    const double to_s = sent->to_s + sent->delay_s - 0.3;
    return sent->heard && report->start_seconds > from_s && report->start_seconds < to_s;
}

/* A picture that began during our echo is the far end's only if it began well after ours, and is another. */
static bool is_far_ends(const echo_record *sent, const still_report *report)
{
    const bool began_later = report->start_seconds > sent->from_s + sent->delay_s + 1;
    return report->complete && began_later && differs(sent, report);
}

bool echo_is_own(const echo *e, const still_report *report)
{
    for (int i = 0; i < ECHO_REMEMBERED; i++)
        if (began_during_echo(&e->sent[i], report))
            return !is_far_ends(&e->sent[i], report);
    return false;
}

void echo_forget(echo *e)
{
    for (int i = 0; i < ECHO_REMEMBERED; i++)
        still_picture_destroy(e->sent[i].picture);
    memset(e, 0, sizeof *e);
}
