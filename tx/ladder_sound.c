#include "tx/ladder_sound.h"

#include <stdlib.h>
#include <string.h>

#include "line/waveforms.h"
#include "tx/bursts.h"
#include "tx/schedule.h"

/* A part that fills in while a size is awaited is this long, so that an ordinary path can read its header. */
#define FILLER_PATH PATH_MOBILE

typedef struct {
    const ladder *ladder;
    ladder_stage stage;
} step;

typedef struct {
    const waveform *waveform;
    uint32_t index;     /* of the next part's first burst. All kinds are numbered in one series. */
    long samples_left;  /* after this part */
    parts_sender *part; /* NULL if memory ran out, and the part is then silent */
    long part_samples;  /* that are still to come */
    int count, next;
    step steps[];
} sender;

static int bursts_allowed(const link_options *how)
{
    return pace_bursts_allowed(bursts_waveform(how->mode), how) / how->times;
}

bool ladder_prepare(ladder *l, const link_options *how, size_t usual_bytes, ladder_plan *plan,
                    still_error *error)
{
    const ladder_limits limits = {
        .waveform = bursts_waveform(how->mode),
        .bursts = bursts_allowed(how),
        .may_speak = how->may_mix && bursts_waveform(how->mode) == &waveforms[BURST_SUNG],
        .usual_bytes = usual_bytes,
        .most_bytes = ladder_most_bytes(l),
        .overhead = ladder_overhead(l),
    };
    *plan = ladder_plan_photograph(limits);
    if (!plan->size_count || (how->seconds > 0 && !limits.bursts))
        return FAIL(error, "%g s is too short for a photograph in %s", how->seconds, tx_mode_name(how->mode));
    for (int i = 0; i < plan->size_count; i++)
        ladder_add_size(l, plan->bytes[i], plan->bytes[i] == ladder_plan_largest(plan));
    return ladder_code(l, 0, error);
}

ladder_plan ladder_plan_beside(const item *it, const link_options *how)
{
    const waveform *w = bursts_waveform(how->mode);
    const int bursts = pace_bursts_to_send(w, how, load_of(it)) / how->times;
    return ladder_plan_item(w, it->payload.size, max_int(bursts, 1));
}

static const waveform *waveform_of(const sender *s, const step *t)
{
    return t->stage.is_spoken ? &waveforms[BURST_SPOKEN] : s->waveform;
}

static long samples_in(const sender *s, const waveform *w, int bursts)
{
    return bursts * lround(w->period_s * s->waveform->rate_hz);
}

static int bursts_of(const sender *s, const step *t)
{
    return (int)(samples_in(s, s->waveform, t->stage.bursts) / samples_in(s, waveform_of(s, t), 1));
}

static burst_part next_part(sender *s)
{
    const step *due = &s->steps[s->next % s->count];
    const waveform *w = waveform_of(s, due);
    const item *it = ladder_item(due->ladder, due->stage.size);
    int bursts = bursts_of(s, due);
    if (ladder_is_awaited(due->ladder, due->stage.size))
        bursts = w->pace.paths[FILLER_PATH].least_bursts;
    else
        s->next++;
    it = it ? it : ladder_best(due->ladder);
    bursts = clamp_int((int)(s->samples_left / samples_in(s, w, 1)), 1, bursts);
    burst_part part = part_of_item(it, format_for_batches(w->first_version), w, s->index, bursts);
    part.rate_hz = s->waveform->rate_hz;
    part.header.density = due->stage.density;
    s->index += (uint32_t)bursts;
    return part;
}

static void begin_part(sender *s)
{
    const burst_part part = next_part(s);
    parts_sender_destroy(s->part);
    s->part = parts_sender_create(&part, 1, &(buffer){0}, &(long){0}, NULL);
    s->part_samples = samples_in(s, part.waveform, part.count);
    s->samples_left -= s->part_samples;
}

static void read_samples(void *state, float *samples, size_t count)
{
    sender *s = state;
    while (count) {
        if (!s->part_samples)
            begin_part(s);
        const size_t some = min_size(count, (size_t)s->part_samples);
        if (s->part)
            parts_sender_read(s->part, samples, some);
        else
            memset(samples, 0, some * sizeof *samples);
        s->part_samples -= (long)some;
        samples += some;
        count -= some;
    }
}

static void destroy(void *state)
{
    sender *s = state;
    parts_sender_destroy(s->part);
    free(s);
}

/* The bursts of the sound after which such a path has that size of one ladder. */
static int bursts_until(const sender *s, const ladder *l, int size, size_t bytes, ladder_path path)
{
    const size_t length = bytes + (ladder_photograph(l) ? ladder_overhead(l) : 0);
    int lacking = ladder_bursts_needed(s->waveform, length, path), gone = 0;
    for (const step *t = s->steps; t < s->steps + s->count; gone += t++->stage.bursts) {
        if (t->ladder != l || t->stage.size != size || t->stage.bursts < ladder_least_part(s->waveform, path))
            continue;
        if (t->stage.bursts >= lacking)
            return gone + lacking;
        lacking -= t->stage.bursts;
    }
    return gone + lacking;
}

static bool sharpens(const ladder *l, const ladder_plan *plan)
{
    return plan->size_count > 1 && !ladder_starts_exact(l);
}

static double seconds_until(const sender *s, ladder *const *all, const ladder_plan *plans, int count,
                            ladder_path path, bool of_first)
{
    int bursts = 0;
    for (int i = 0; i < count; i++) {
        const int size = of_first || !sharpens(all[i], &plans[i]) ? 0 : plans[i].usual_size;
        bursts = max_int(bursts, bursts_until(s, all[i], size, plans[i].bytes[size], path));
    }
    return bursts * s->waveform->period_s;
}

/* The stages go so many times, or as far as there are indices for them. */
static void measure_out(sender *s, int times)
{
    const waveform *tightest = s->waveform; /* of those that it has, the one with the fewest indices */
    for (const step *t = s->steps; t < s->steps + s->count; t++)
        if (waveform_of(s, t)->indices < tightest->indices)
            tightest = waveform_of(s, t);
    const int most = min_int(s->waveform->pace.most_bursts, tightest->pace.most_bursts);
    int bursts = 0;
    for (int i = 0; i < times * s->count; i++) {
        const step *t = &s->steps[i % s->count];
        const int count = min_int(bursts_of(s, t), most - bursts);
        s->samples_left += samples_in(s, waveform_of(s, t), count);
        bursts += count;
    }
    s->index = schedule_random_verse(s->waveform, tightest->indices - (uint32_t)bursts);
}

still_tx *ladder_sound(ladder *const *all, const ladder_plan *plans, int count, const link_options *how,
                       still_error *error)
{
    static const tx_family family = {.read = read_samples, .destroy = destroy};
    const waveform *w = bursts_waveform(how->mode);
    sender *s = allocate(1, sizeof *s + (size_t)count * LADDER_STAGES * sizeof(step), error);
    if (!s)
        return NULL;
    s->waveform = w;
    for (int stage = 0; stage < LADDER_STAGES; stage++)
        for (int i = 0; i < count; i++)
            if (plans[i].stages[stage].bursts)
                s->steps[s->count++] = (step){.ladder = all[i], .stage = plans[i].stages[stage]};
    measure_out(s, how->times);
    bool any_sharpens = false;
    for (int i = 0; i < count; i++)
        any_sharpens |= sharpens(all[i], &plans[i]);
    const tx_forecast forecast = {
        .first_s = any_sharpens ? seconds_until(s, all, plans, count, LADDER_FAIR, true) : 0,
        .good_s = seconds_until(s, all, plans, count, LADDER_GOOD, false),
        .mobile_s = seconds_until(s, all, plans, count, LADDER_FAIR, false),
        .poor_s = seconds_until(s, all, plans, count, LADDER_POOR, false),
        .usual_path = w->pace.usual_path,
    };
    still_tx *tx = tx_adopt(&family, s, s->samples_left, w->rate_hz, how->level_db, error);
    if (tx)
        tx_set_forecast(tx, forecast);
    return tx;
}
