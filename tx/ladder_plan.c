#include "tx/ladder_plan.h"

#include "line/waveforms.h"

enum { LEAST_BYTES = 100 };
enum { EXTRA_BITS = 250 }; /* that the decoder needs, whatever the length */
#define PLANNED_SHARE 0.9  /* of what a path brings, with which a waveform's row plans */
#define LEAST_GROWTH 1.5   /* A size that is no larger than this over the one before is not worth its time. */

/* A size costs the time of the whole picture again, so each is about three times the one below. The first is
 * the least in which a scene can be made out. */
typedef enum { RUNG_FIRST, RUNG_SMALL, RUNG_USUAL, RUNG_LARGE, RUNG_LARGEST, RUNGS } rung;
static const double shares_of_usual[RUNGS] = {0.1, 0.25, 1, 2.75, 6};
enum { MOST_FIRST_BYTES = 600, SLOW_FIRST_BYTES = 500 };

typedef struct {
    rung rung;
    ladder_path path;
    int slowness; /* 2 for a path that brings half as much as that one; 0 if there is no such stage */
} stage_rule;

/* Nothing but the first picture comes before the usual one of a fair path, which is what most people wait
 * for. */
static const stage_rule stages[LADDER_STAGES] = {
    {RUNG_FIRST, LADDER_FAIR, 1},   {RUNG_USUAL, LADDER_FAIR, 1}, {RUNG_FIRST, LADDER_POOR, 1},
    {RUNG_LARGE, LADDER_GOOD, 1},   {RUNG_SMALL, LADDER_POOR, 1}, {RUNG_FIRST, LADDER_POOR, 2},
    {RUNG_USUAL, LADDER_POOR, 1},   {RUNG_LARGE, LADDER_FAIR, 1}, {RUNG_LARGEST, LADDER_GOOD, 1},
    {RUNG_LARGEST, LADDER_FAIR, 1},
};
enum { STAGE_OF_FIRST, STAGE_OF_USUAL, STAGE_OF_POOR_FIRST, STAGE_OF_LARGE, STAGE_OF_POOR_USUAL = 6 };

/* In a slow waveform that would leave a poor path with nothing for minutes. */
static const stage_rule slow_stages[LADDER_STAGES] = {
    {RUNG_FIRST, LADDER_FAIR, 1}, {RUNG_FIRST, LADDER_POOR, 1}, {RUNG_SMALL, LADDER_FAIR, 1},
    {RUNG_SMALL, LADDER_POOR, 1}, {RUNG_USUAL, LADDER_FAIR, 1}, {RUNG_LARGEST, LADDER_GOOD, 1},
};

/* A sound that is too short for the stages up to the large size has one stage for each path at the most. The
 * first two shares were chosen for an over of 32 s, on white noise from -4 to 9 dB. */
#define POOR_SHARE 0.32
#define GOOD_SHARE 0.38 /* of the rest */
#define QUICK_SHARE 0.2 /* at the most, for a first picture where there is no time to serve a poor path */
/* In bytes. For so much, a good path is given time that a fair one could have used. */
#define LEAST_GOOD_GAIN 1.4

typedef struct {
    ladder_limits limits;
    ladder_plan plan;
    int left;
} planning;

int ladder_least_part(const waveform *w, ladder_path path)
{
    static const path_grade grades[LADDER_PATHS] = {PATH_GOOD, PATH_MOBILE, PATH_WORST};
    return w->pace.paths[grades[path]].least_bursts;
}

int ladder_bursts_needed(const waveform *w, size_t length, ladder_path path)
{
    const size_t bits = (size_t)w->pace.ladder_bits[path];
    return max_int((int)((8 * length + EXTRA_BITS + bits - 1) / bits), ladder_least_part(w, path));
}

static size_t bytes_within(const planning *p, int bursts, ladder_path path)
{
    const size_t all = (size_t)bursts * (size_t)p->limits.waveform->pace.ladder_bits[path] / 8;
    /* Only in a slow waveform do the extra bits take longer than the margin of its pace. */
    const size_t extra = p->limits.waveform->pace.is_slow ? (EXTRA_BITS + 7) / 8 : 0;
    return all - min_size(all, p->limits.overhead + extra);
}

static density density_for(const waveform *w, ladder_path path)
{
    return w->pace.ladder_bits[path] >= PLANNED_SHARE * w->least_dense_bits ? DENSITY_16QAM : DENSITY_QPSK;
}

/* -1 unless it is worth its time, beside the sizes that there are. */
static int add_size(planning *p, size_t bytes)
{
    ladder_plan *plan = &p->plan;
    for (int i = 0; i < plan->size_count; i++) {
        const double ratio = (double)bytes / (double)plan->bytes[i];
        if (ratio < LEAST_GROWTH && ratio > 1 / LEAST_GROWTH)
            return -1;
    }
    if (bytes < LEAST_BYTES)
        return -1;
    plan->bytes[plan->size_count] = bytes;
    return plan->size_count++;
}

static void add_stage(planning *p, int stage, int size, int bursts, ladder_path path)
{
    p->plan.stages[stage] =
        (ladder_stage){.size = size, .bursts = bursts, .density = density_for(p->limits.waveform, path)};
    p->left -= bursts;
}

static size_t bytes_of_rung(const ladder_limits *l, rung r)
{
    const size_t bytes = (size_t)(shares_of_usual[r] * (double)l->usual_bytes);
    if (r == RUNG_FIRST && l->waveform->pace.is_slow)
        return min_size(l->usual_bytes, SLOW_FIRST_BYTES);
    if (r == RUNG_FIRST)
        return min_size(bytes < LEAST_BYTES ? LEAST_BYTES : bytes, MOST_FIRST_BYTES);
    return r > RUNG_USUAL ? min_size(bytes, l->most_bytes) : bytes;
}

static int bursts_lacking(const planning *p, int size, stage_rule rule)
{
    const waveform *w = p->limits.waveform;
    const ladder_path path = rule.path;
    int lacking = rule.slowness * ladder_bursts_needed(w, p->plan.bytes[size] + p->limits.overhead, path);
    for (const ladder_stage *s = p->plan.stages; s < p->plan.stages + LADDER_STAGES; s++)
        if (s->size == size && s->bursts >= ladder_least_part(w, path))
            lacking -= s->bursts;
    return lacking > 0 ? max_int(lacking, ladder_least_part(w, path)) : 0;
}

/* A size is made to fit the time that is left. Under a time limit the largest takes all of that. */
static int add_rung(planning *p, rung r, ladder_path path)
{
    const size_t room = bytes_within(p, p->left, path);
    const bool takes_all = r == RUNG_LARGEST && p->limits.bursts;
    const size_t bytes = min_size(takes_all ? p->limits.most_bytes : bytes_of_rung(&p->limits, r), room);
    if (p->left < ladder_least_part(p->limits.waveform, path) ||
        (r > RUNG_USUAL && bytes < p->limits.usual_bytes))
        return -1;
    const bool is_too_small = p->plan.size_count && bytes < p->plan.bytes[0];
    const int size = is_too_small ? -1 : add_size(p, bytes);
    if (r <= RUNG_USUAL && size >= 0 && bytes > p->plan.bytes[p->plan.usual_size])
        p->plan.usual_size = size;
    return size;
}

/* The poorest call takes a fifth longer over it than if it were sung. */
static void add_spoken_stage(planning *p, int stage, int size)
{
    const waveform *spoken = &waveforms[BURST_SPOKEN];
    const int syllables = ladder_bursts_needed(spoken, p->plan.bytes[size] + p->limits.overhead, LADDER_FAIR);
    const int bursts = (int)ceil(syllables * spoken->period_s / p->limits.waveform->period_s);
    add_stage(p, stage, size, min_int(bursts, p->left), LADDER_POOR);
    p->plan.stages[stage].is_spoken = true;
}

static void plan_stages(planning *p, const stage_rule rules[LADDER_STAGES])
{
    int sizes[RUNGS] = {-1, -1, -1, -1, -1};
    for (int stage = 0; stage < LADDER_STAGES && rules[stage].slowness; stage++) {
        const rung r = rules[stage].rung;
        const ladder_path path = rules[stage].path;
        if (sizes[r] < 0 && (r != RUNG_LARGEST || path == LADDER_GOOD))
            sizes[r] = add_rung(p, r, path);
        if (sizes[r] >= 0 && stage == STAGE_OF_POOR_FIRST && p->limits.may_speak)
            add_spoken_stage(p, stage, sizes[r]);
        else if (sizes[r] >= 0)
            add_stage(p, stage, sizes[r], min_int(bursts_lacking(p, sizes[r], rules[stage]), p->left), path);
    }
}

/* A size that takes such a path so many bursts. -1 if it is not worth them. */
static int add_sole_stage(planning *p, int stage, int bursts, ladder_path path)
{
    const size_t bytes = min_size(bytes_within(p, bursts, path), p->limits.most_bytes);
    const int size = bursts >= ladder_least_part(p->limits.waveform, path) ? add_size(p, bytes) : -1;
    if (size >= 0)
        add_stage(p, stage, size, bursts, path);
    return size;
}

static void plan_short_sound(planning *p)
{
    const waveform *w = p->limits.waveform;
    const int quick = ladder_bursts_needed(w, MOST_FIRST_BYTES + p->limits.overhead, LADDER_FAIR);
    if (add_sole_stage(p, STAGE_OF_FIRST, (int)lround(POOR_SHARE * p->left), LADDER_POOR) < 0)
        add_sole_stage(p, STAGE_OF_FIRST, min_int(quick, (int)lround(QUICK_SHARE * p->left)), LADDER_FAIR);
    const int good = (int)lround(GOOD_SHARE * p->left);
    const size_t for_good = min_size(bytes_within(p, good, LADDER_GOOD), p->limits.most_bytes);
    const bool serves_good =
        (double)for_good > LEAST_GOOD_GAIN * (double)bytes_within(p, p->left, LADDER_FAIR);
    p->plan.usual_size =
        max_int(add_sole_stage(p, STAGE_OF_USUAL, p->left - (serves_good ? good : 0), LADDER_FAIR), 0);
    add_sole_stage(p, STAGE_OF_LARGE, p->left, LADDER_GOOD);
}

static void lengthen_last_stage(ladder_plan *plan, int bursts)
{
    int last = LADDER_STAGES - 1;
    while (last > 0 && !plan->stages[last].bursts)
        last--;
    plan->stages[last].bursts += bursts;
}

static int bursts_of_rung(const ladder_limits *l, rung r, ladder_path path)
{
    return ladder_bursts_needed(l->waveform, bytes_of_rung(l, r) + l->overhead, path);
}

static void plan_quick_waveform(planning *p)
{
    const ladder_limits *l = &p->limits;
    const int up_to_large =
        bursts_of_rung(l, RUNG_FIRST, LADDER_FAIR) + bursts_of_rung(l, RUNG_FIRST, LADDER_POOR) +
        bursts_of_rung(l, RUNG_USUAL, LADDER_FAIR) + bursts_of_rung(l, RUNG_LARGE, LADDER_GOOD);
    if (!l->bursts)
        p->left = max_int(l->waveform->pace.ladder_bursts, up_to_large);
    if (p->left < up_to_large)
        plan_short_sound(p);
    else
        plan_stages(p, stages);
}

/* With no time limit it ends with the usual size. */
static void plan_slow_waveform(planning *p)
{
    const ladder_limits *l = &p->limits;
    if (!l->bursts)
        p->left = bursts_of_rung(l, RUNG_FIRST, LADDER_POOR) + bursts_of_rung(l, RUNG_SMALL, LADDER_POOR) +
                  bursts_of_rung(l, RUNG_USUAL, LADDER_FAIR) + 1;
    plan_stages(p, slow_stages);
}

ladder_plan ladder_plan_photograph(ladder_limits limits)
{
    planning p = {.limits = limits, .left = limits.bursts};
    if (limits.waveform->pace.is_slow)
        plan_slow_waveform(&p);
    else
        plan_quick_waveform(&p);
    if (limits.bursts)
        lengthen_last_stage(&p.plan, p.left);
    return p.plan;
}

/* A short item goes with the first pictures, and any other with the usual ones. */
ladder_plan ladder_plan_item(const waveform *w, size_t length, int bursts)
{
    planning p = {.limits.waveform = w, .plan = {.size_count = 1, .bytes = {length}}, .left = bursts};
    const rung own = length <= MOST_FIRST_BYTES ? RUNG_FIRST : RUNG_USUAL;
    for (int stage = 0; stage < STAGE_OF_POOR_USUAL; stage++)
        if (stages[stage].rung == own)
            add_stage(&p, stage, 0, min_int(bursts_lacking(&p, 0, stages[stage]), p.left),
                      stages[stage].path);
    add_stage(&p, STAGE_OF_POOR_USUAL, 0, p.left, LADDER_POOR);
    return p.plan;
}

size_t ladder_plan_largest(const ladder_plan *plan)
{
    size_t largest = 0;
    for (int i = 0; i < plan->size_count; i++)
        largest = plan->bytes[i] > largest ? plan->bytes[i] : largest;
    return largest;
}
