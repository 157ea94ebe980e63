#include "tx/ladder_sound.h"

#include <stdlib.h>
#include <string.h>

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
    uint32_t index, end; /* of the next part's first burst, and after the sound's last */
    parts_sender *part;  /* NULL if memory ran out, and the part is then silent */
    long part_samples;   /* that are still to come */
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

static burst_part next_part(sender *s)
{
    const step *due = &s->steps[s->next % s->count];
    const item *it = ladder_item(due->ladder, due->stage.size);
    int bursts = due->stage.bursts;
    if (ladder_is_awaited(due->ladder, due->stage.size))
        bursts = s->waveform->pace.paths[FILLER_PATH].least_bursts;
    else
        s->next++;
    it = it ? it : ladder_best(due->ladder);
    bursts = min_int(bursts, (int)(s->end - s->index));
    burst_part part =
        part_of_item(it, format_for_batches(s->waveform->first_version), s->waveform, s->index, bursts);
    part.header.density = due->stage.density;
    s->index += (uint32_t)bursts;
    return part;
}

static long samples_in(const waveform *w, int bursts)
{
    return bursts * lround(w->period_s * w->rate_hz);
}

static void begin_part(sender *s)
{
    const burst_part part = next_part(s);
    parts_sender_destroy(s->part);
    s->part = parts_sender_create(&part, 1, &(buffer){0}, &(long){0}, NULL);
    s->part_samples = samples_in(s->waveform, part.count);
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

still_tx *ladder_sound(ladder *const *all, const ladder_plan *plans, int count, const link_options *how,
                       still_error *error)
{
    static const tx_family family = {.read = read_samples, .destroy = destroy};
    const waveform *w = bursts_waveform(how->mode);
    sender *s = allocate(1, sizeof *s + (size_t)count * LADDER_STAGES * sizeof(step), error);
    if (!s)
        return NULL;
    s->waveform = w;
    int64_t planned = 0;
    for (int stage = 0; stage < LADDER_STAGES; stage++)
        for (int i = 0; i < count; i++) {
            if (plans[i].stages[stage].bursts)
                s->steps[s->count++] = (step){.ladder = all[i], .stage = plans[i].stages[stage]};
            planned += plans[i].stages[stage].bursts;
        }
    const int bursts = (int)fmin((double)(planned * how->times), w->pace.most_bursts);
    s->index = schedule_random_start(w, bursts);
    s->end = s->index + (uint32_t)bursts;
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
    still_tx *tx = tx_adopt(&family, s, samples_in(w, bursts), w->rate_hz, how->level_db, error);
    if (tx)
        tx_set_forecast(tx, forecast);
    return tx;
}
