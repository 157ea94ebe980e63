#include "station/transmitter.h"

#include "codec/classic/words.h"
#include "codec/sstv.h"

#define SERIAL_PAUSE_SECONDS 0.6 /* the format's half second, and some to spare */
/* Silence after the signature lets another make of modem drop the carrier that it thought it heard. */
#define AFTER_SIGNATURE_SECONDS 0.08

static size_t samples_in(const transmitter *t, double seconds)
{
    return (size_t)lround(fmax(seconds, 0) * t->line->out_rate_hz);
}

static size_t step_samples(const transmitter *t)
{
    return (size_t)t->line->out_rate_hz / STEPS_A_SECOND;
}

/* The samples in a state that makes its own sound. */
static size_t length_of(const transmitter *t, transmitter_state state)
{
    switch (state) {
    case TRANSMITTER_LEAD:
        return samples_in(t, t->lead_s);
    case TRANSMITTER_VOX:
        return (size_t)lround(t->line->keying.vox_s * STEPS_A_SECOND) * step_samples(t);
    case TRANSMITTER_SIGNATURE:
        return t->signing ? samples_in(t, ECHO_SIGNATURE_SECONDS + AFTER_SIGNATURE_SECONDS) : 0;
    case TRANSMITTER_FLUSH:
        return step_samples(t);
    default:
        return 0;
    }
}

static bool has_more(const transmitter *t)
{
    return t->transmission.done < t->transmission.total;
}

static transmitter_state next_state(const transmitter *t)
{
    const line_spec *line = t->line;
    const bool played = t->at == t->length;
    switch (t->state) {
    case TRANSMITTER_PAUSE:
        return t->now >= t->pause_ends_at ? TRANSMITTER_SENDING : TRANSMITTER_PAUSE;
    case TRANSMITTER_LEAD:
        return played ? TRANSMITTER_VOX : TRANSMITTER_LEAD;
    case TRANSMITTER_VOX:
        return played ? TRANSMITTER_SIGNATURE : TRANSMITTER_VOX;
    case TRANSMITTER_SIGNATURE:
        return played ? TRANSMITTER_SENDING : TRANSMITTER_SIGNATURE;
    case TRANSMITTER_SENDING:
        if (t->transmission.done < t->over_ends_at)
            return TRANSMITTER_SENDING;
        if (!line->live)
            return TRANSMITTER_IDLE;
        return line->baud ? TRANSMITTER_DRAINING : TRANSMITTER_FLUSH;
    case TRANSMITTER_FLUSH:
        return played ? TRANSMITTER_DRAINING : TRANSMITTER_FLUSH;
    case TRANSMITTER_DRAINING:
        if (t->now < t->written_to + line->delay_s + line->keying.tail_s)
            return TRANSMITTER_DRAINING;
        return has_more(t) ? TRANSMITTER_RESTING : TRANSMITTER_IDLE;
    case TRANSMITTER_RESTING:
        return transmitter_has_rested(t) && !t->is_channel_busy ? TRANSMITTER_LEAD : TRANSMITTER_RESTING;
    default:
        return TRANSMITTER_IDLE;
    }
}

#define OVER_SPARE_SECONDS 0.4 /* for the signature, and for the card to play out */

/* Only an endless sound can be cut anywhere. */
static void plan_over(transmitter *t)
{
    const transmission *what = &t->transmission;
    const keying *k = &t->line->keying;
    const double spare_s = k->lead_s + k->vox_s + k->tail_s + t->line->delay_s + OVER_SPARE_SECONDS;
    const double over_s = fmax(k->over_s - spare_s, k->over_s / 2);
    const bool is_cut =
        over_s > 0 && t->line->live && what->sound && tx_forecast_of(what->sound, &(tx_forecast){0});
    t->over_ends_at =
        is_cut ? min_size(what->total, what->done + (size_t)(over_s * what->rate_hz)) : what->total;
}

static void enter(transmitter *t, transmitter_state state)
{
    if (transmitter_is_on_air(t))
        t->released_at = t->now;
    if (t->state == TRANSMITTER_RESTING) {
        t->lead_s = t->line->keying.lead_s - t->queued_s;
        t->signing = NULL;
    }
    t->state = state;
    t->at = 0;
    t->length = length_of(t, state);
    if (state == TRANSMITTER_SENDING)
        plan_over(t);
    if (state == TRANSMITTER_IDLE)
        transmission_close(&t->transmission);
}

static void settle(transmitter *t)
{
    for (transmitter_state next; (next = next_state(t)) != t->state;)
        enter(t, next);
}

void transmitter_advance(transmitter *t, double now, double queued_s)
{
    t->now = now;
    t->queued_s = queued_s;
    settle(t);
}

void transmitter_set_level(transmitter *t, double level_db)
{
    t->level_db = level_db;
    if (t->transmission.sound)
        tx_set_level(t->transmission.sound, level_db);
}

void transmitter_start(transmitter *t, transmission *what, double gap_s, const echo *signing)
{
    transmitter_stop(t);
    t->transmission = *what;
    *what = (transmission){0};
    t->signing = signing;
    t->ends_at =
        t->now + t->transmission.seconds * (1 - (double)t->transmission.done / (double)t->transmission.total);
    t->written_to = t->now;
    if (t->line->baud) {
        t->pause_ends_at = t->now + t->queued_s + SERIAL_PAUSE_SECONDS;
        enter(t, TRANSMITTER_PAUSE);
        return;
    }
    /* What is already queued is silence, and counts. */
    t->lead_s = fmax(t->line->keying.lead_s, gap_s) - t->queued_s;
    resampler_start(&t->resampler, t->transmission.rate_hz, t->line->out_rate_hz);
    enter(t, TRANSMITTER_LEAD);
    settle(t);
}

/* The tone is that of an SSTV leader. A whole number of its cycles fits in a step. */
static void write_vox_tone(const transmitter *t, float *samples, size_t count)
{
    const double peak = sqrt(2) * db_to_amplitude(level_or_default(t->level_db));
    for (size_t i = 0; i < count; i++)
        samples[i] = (float)(peak * sin(TAU * SSTV_MIDDLE_HZ * (double)i / t->line->out_rate_hz));
}

static void write_signature(const transmitter *t, float *samples, size_t count)
{
    const float gain = (float)db_to_amplitude(level_or_default(t->level_db));
    for (size_t i = 0; i < count; i++)
        samples[i] = gain * echo_signature_at(t->signing, (double)(t->at + i) / t->line->out_rate_hz);
}

static size_t read_own_sound(transmitter *t, float *samples)
{
    const size_t count = min_size(step_samples(t), t->length - t->at);
    if (t->state == TRANSMITTER_VOX)
        write_vox_tone(t, samples, count);
    else if (t->state == TRANSMITTER_SIGNATURE)
        write_signature(t, samples, count);
    else
        memset(samples, 0, count * sizeof *samples);
    t->at += count;
    return count;
}

static size_t read_flush(transmitter *t, float *samples)
{
    const float silence[STEP_MOST_SAMPLES] = {0};
    t->at = t->length;
    return resampler_run(&t->resampler, silence, (size_t)t->transmission.rate_hz / STEPS_A_SECOND, samples);
}

static size_t read_transmission(transmitter *t, void *block)
{
    if (t->line->baud)
        return transmission_read(&t->transmission, block);
    float samples[STEP_MOST_SAMPLES];
    const size_t count = transmission_read(&t->transmission, samples);
    return resampler_run(&t->resampler, samples, count, block);
}

static size_t read_state(transmitter *t, void *block)
{
    switch (t->state) {
    case TRANSMITTER_LEAD:
    case TRANSMITTER_VOX:
    case TRANSMITTER_SIGNATURE:
        return read_own_sound(t, block);
    case TRANSMITTER_SENDING:
        return read_transmission(t, block);
    case TRANSMITTER_FLUSH:
        return read_flush(t, block);
    default:
        if (!t->line->needs_feeding)
            return 0;
        memset(block, 0, step_samples(t) * sizeof(float));
        return step_samples(t);
    }
}

double transmitter_unread_seconds(const transmitter *t)
{
    const transmission *what = &t->transmission;
    return t->state == TRANSMITTER_SENDING ? what->seconds * (1 - (double)what->done / (double)what->total)
                                           : 0;
}

size_t transmitter_read(transmitter *t, void *block)
{
    const line_spec *line = t->line;
    const size_t count = read_state(t, block);
    t->queued_s += line->baud ? (double)(count * WORD_BITS) / line->baud : (double)count / line->out_rate_hz;
    if (t->state == TRANSMITTER_SENDING) {
        t->written_to = t->now + t->queued_s;
        t->ends_at = t->written_to + transmitter_unread_seconds(t);
    }
    settle(t);
    return count;
}

double transmitter_progress(const transmitter *t)
{
    const double left_s = t->ends_at - fmin(t->now, t->written_to);
    return transmitter_is_busy(t) ? clamp(1 - left_s / t->transmission.seconds, 0, 1) : 1;
}

void transmitter_break_off(transmitter *t, transmission *rest)
{
    *rest = t->transmission;
    t->transmission = (transmission){0};
    transmitter_stop(t);
}

void transmitter_stop(transmitter *t)
{
    enter(t, TRANSMITTER_IDLE);
}
