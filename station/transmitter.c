#include "station/transmitter.h"

#include "codec/classic/words.h"
#include "codec/sstv.h"

void transmitter_advance(transmitter *t, double now, double queued_s)
{
    t->now = now;
    t->queued_s = queued_s;
    if (t->busy && t->transmission.done == t->transmission.total &&
        now >= t->ends_at + (t->keying.has_key ? CARD_DELAY_SECONDS + t->keying.tail_s : 0))
        transmitter_hush(t);
}

void transmitter_say(transmitter *t, transmission *what, const echo *signing)
{
    transmitter_hush(t);
    t->transmission = *what;
    *what = (transmission){0};
    t->busy = true;
    t->signing = t->baud ? NULL : signing;
    t->starts_at = t->now + (t->baud ? t->queued_s + SERIAL_PAUSE_SECONDS : t->keying.lead_s - t->queued_s);
    t->tones = lround(t->keying.vox_s * STEPS_A_SECOND);
    t->ends_at = INFINITY;
}

/* It is the tone of an SSTV leader, and fits a whole number of times. */
void vox_tone(double level_db, float samples[LINE_STEP])
{
    const double peak = sqrt(2) * db_to_amplitude(level_or_default(level_db));
    for (int i = 0; i < LINE_STEP; i++)
        samples[i] = (float)(peak * sin(TAU * SSTV_MIDDLE_HZ * i / LINE_RATE_HZ));
}

/* The pause after it lets another make of modem drop the carrier that it thought it heard. */
static size_t sign(transmitter *t, float *samples)
{
    const float gain = (float)db_to_amplitude(level_or_default(t->level_db));
    for (int i = 0; i < TRANSMITTER_BLOCK; i++)
        samples[i] = i < ECHO_SIGNATURE ? gain * t->signing->signature[i] : 0;
    t->signing = NULL;
    return TRANSMITTER_BLOCK;
}

size_t transmitter_read(transmitter *t, void *block)
{
    transmission *what = &t->transmission;
    const bool due = what->done < what->total && t->now >= t->starts_at;
    size_t count = t->baud ? 0 : LINE_STEP;
    if (!due)
        memset(block, 0, count * sizeof(float));
    else if (t->tones-- > 0)
        vox_tone(t->level_db, block);
    else
        count = t->signing ? sign(t, block) : transmission_read(what, block);
    t->queued_s += t->baud ? (double)(count * WORD_BITS) / t->baud : (double)count / LINE_RATE_HZ;
    if (due)
        t->ends_at = t->now + t->queued_s + what->seconds * (1 - (double)what->done / (double)what->total);
    return count;
}

double transmitter_progress(const transmitter *t)
{
    return t->busy ? clamp(1 - (t->ends_at - t->now) / t->transmission.seconds, 0, 1) : 1;
}

void transmitter_hush(transmitter *t)
{
    transmission_close(&t->transmission);
    t->busy = false;
}
