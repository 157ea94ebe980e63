#include "station/climb.h"

#include <stdlib.h>

#include "tx/bursts.h"
#include "tx/ladder_sound.h"

enum { NO_SIZE = -1, QUICK_SIZE = 0 };
#define LONG_WAIT_SECONDS 10.0  /* If the usual size comes sooner, a quick one would only delay it. */
#define LEAST_GROWTH 1.5        /* A size that is no larger than this over the last is not worth its time. */
#define USUAL_GROWTH 3.0        /* as in the one-way sound */
#define LEAST_SIZE_SECONDS 10.0 /* so that a quick line spends little of its time in turning */
/* Under a time limit, a size before the last is there only in case of a hang-up, so it has this share. */
#define SHARE_BEFORE_LAST 0.1
/* The last size is of no use until it is whole, so it may overrun a time limit by this factor. */
#define MOST_OVERRUN 1.25
#define PLANNED_OVERRUN 1.2 /* It is not begun if it would overrun by more than this. */
#define QUICK_PROGRESS 0.1

typedef enum {
    CLIMB_BETWEEN_SIZES,
    CLIMB_SOUNDING, /* A turn with no picture in it asks what the far end can hear. */
    CLIMB_IN_SIZE,
    CLIMB_IN_STAGE, /* Nobody answers. */
    CLIMB_SPEAKING, /* Between two stages, a spoken turn tries for a far end behind a vocoder. */
    CLIMB_OVER,
} climb_state;

typedef struct {
    size_t bytes; /* that its picture may have */
    bool is_last;
    item going; /* It borrows from the ladder's, and has the preview and the mark that suit the far end. */
    arq *arq;
} size_record;

struct climb {
    ladder *ladder;
    climb_wishes wishes;
    climb_state state;
    climb_view view;
    double spent_s;
    double coding_s; /* for which the next size has been awaited */
    int size_count;
    size_record sizes[LADDER_MOST_SIZES];
    int usual, current, next; /* The next has been ordered ahead. Each may be NO_SIZE. */
    arq *sounding;

    /* For when nobody answers: */
    ladder_plan plan;
    int sizes_of_plan[LADDER_PLAN_SIZES]; /* NO_SIZE until ordered */
    tx_forecast forecast;
    int bursts_gone, turns_gone;
};

static bool is_delivered(const climb *c)
{
    return c->view.session.state == ARQ_DELIVERED;
}

static bool is_worth_more(const climb *c, size_t bytes)
{
    return LEAST_GROWTH * (double)bytes <= (double)ladder_most_bytes(c->ladder);
}

static int add_size(climb *c, size_t bytes, bool is_last)
{
    if (c->size_count == LADDER_MOST_SIZES)
        return NO_SIZE;
    is_last |= c->size_count == LADDER_MOST_SIZES - 1;
    c->sizes[c->size_count++] = (size_record){.bytes = bytes, .is_last = is_last};
    return ladder_add_size(c->ladder, bytes, is_last);
}

static const waveform *blind_waveform(const climb *c)
{
    return bursts_waveform(c->wishes.blind_mode);
}

/* The pauses between turns cannot be foreseen, so a time limit only cuts this plan short. */
static void plan_stages(climb *c)
{
    c->plan = ladder_plan_photograph((ladder_limits){
        .waveform = blind_waveform(c),
        .usual_bytes = c->wishes.usual_bytes,
        .most_bytes = ladder_most_bytes(c->ladder),
        .overhead = ladder_overhead(c->ladder),
    });
    for (int i = 0; i < LADDER_PLAN_SIZES; i++)
        c->sizes_of_plan[i] = i == 0 ? QUICK_SIZE : NO_SIZE;
}

static bool make_forecast(climb *c, still_error *error)
{
    const link_options link = {.mode = c->wishes.blind_mode, .times = 1};
    still_tx *sound = ladder_sound(&c->ladder, &c->plan, 1, &link, error);
    if (!sound)
        return false;
    tx_forecast_of(sound, &c->forecast);
    still_tx_destroy(sound);
    return true;
}

static bool prepare(climb *c, still_error *error)
{
    const climb_wishes *w = &c->wishes;
    plan_stages(c);
    const bool has_quick = LEAST_GROWTH * (double)c->plan.bytes[0] <= (double)w->usual_bytes;
    const bool ends_with_usual = !w->sharpens || !is_worth_more(c, w->usual_bytes);
    if (has_quick)
        add_size(c, c->plan.bytes[0], false);
    if (!has_quick || !w->delivered_bytes)
        c->usual = add_size(c, w->usual_bytes, ends_with_usual);
    if (!ladder_code(c->ladder, QUICK_SIZE, error) || !make_forecast(c, error))
        return false;
    const bool codes_usual = w->codes_usual_first && c->usual > 0 && ladder_is_awaited(c->ladder, c->usual);
    return !codes_usual || ladder_code(c->ladder, c->usual, error);
}

climb *climb_create(ladder *l, climb_wishes wishes, still_error *error)
{
    climb *c = allocate(1, sizeof *c, error);
    if (!c)
        return NULL;
    *c = (climb){.ladder = l, .wishes = wishes, .usual = NO_SIZE, .current = NO_SIZE, .next = NO_SIZE};
    c->view.session.mode = AUTO_MODE;
    if (wishes.delivered_bytes) {
        c->view.session.state = ARQ_DELIVERED;
        c->view.delivered_bytes = wishes.delivered_bytes;
        c->view.could_be_sharper = is_worth_more(c, wishes.delivered_bytes);
        c->state = c->view.could_be_sharper ? CLIMB_BETWEEN_SIZES : CLIMB_OVER;
    }
    if (prepare(c, error))
        return c;
    climb_destroy(c);
    return NULL;
}

void climb_destroy(climb *c)
{
    if (!c)
        return;
    for (int i = 0; i < c->size_count; i++)
        arq_destroy(c->sizes[i].arq);
    arq_destroy(c->sounding);
    free(c);
}

double climb_least_seconds(const climb *c)
{
    item usual = *ladder_best(c->ladder);
    if (c->usual != NO_SIZE && ladder_is_awaited(c->ladder, c->usual))
        usual.payload.size = c->wishes.usual_bytes;
    double seconds = 0;
    arq_least_seconds(&usual, 0, &seconds, NULL);
    return seconds;
}

bool climb_goes_on(const climb *c)
{
    return c->state != CLIMB_OVER;
}

bool climb_is_in_size(const climb *c)
{
    return c->state != CLIMB_BETWEEN_SIZES && c->state != CLIMB_OVER;
}

static void end(climb *c, arq_state outcome)
{
    c->state = CLIMB_OVER;
    if (!is_delivered(c))
        c->view.session.state = outcome;
}

/* The stages, for when nobody answers. */

static int planned_bursts(const climb *c)
{
    int bursts = 0;
    for (int i = 0; i < LADDER_STAGES; i++)
        bursts += c->plan.stages[i].bursts;
    return bursts;
}

/* What is left of the stage that has that burst. It has no bursts if the sound is over by then. */
static ladder_stage stage_at(const climb *c, int burst)
{
    for (int i = 0; i < LADDER_STAGES; i++) {
        ladder_stage rest = c->plan.stages[i];
        if (burst < rest.bursts) {
            rest.bursts -= burst;
            return rest;
        }
        burst -= rest.bursts;
    }
    return (ladder_stage){0};
}

static bool is_largest_of_plan(const climb *c, int planned)
{
    return c->plan.bytes[planned] == ladder_plan_largest(&c->plan);
}

static int order_for_stage(climb *c, ladder_stage stage)
{
    int *size = &c->sizes_of_plan[stage.size];
    const size_t bytes = c->plan.bytes[stage.size];
    if (*size == NO_SIZE)
        *size =
            bytes == c->wishes.usual_bytes ? c->usual : add_size(c, bytes, is_largest_of_plan(c, stage.size));
    return *size;
}

/* The bursts of the next blind turn. */
static ladder_stage next_stage(const climb *c)
{
    ladder_stage stage = stage_at(c, c->bursts_gone);
    const int most = (int)(ARQ_LONGEST_TURN_SECONDS / blind_waveform(c)->period_s);
    const int turns = max_int((stage.bursts + most - 1) / most, 1);
    stage.bursts = (stage.bursts + turns - 1) / turns;
    return stage;
}

/* The sizes, for a far end that answers. */

static double seconds_left(const climb *c)
{
    return c->wishes.seconds > 0 ? c->wishes.seconds - c->spent_s : INFINITY;
}

static double seconds_for(const arq_lore *lore, double bytes)
{
    return lore->turning_s + bytes / lore->bytes_a_second;
}

static double bytes_within(const arq_lore *lore, double seconds)
{
    return (seconds - lore->turning_s) * lore->bytes_a_second;
}

/* The size to follow one of `has` bytes, with so much time left. NO_SIZE if none is worth its time. */
static int order_larger(climb *c, const climb_context *x, size_t has, double left_s)
{
    const double most = fmin((double)ladder_most_bytes(c->ladder), bytes_within(x->lore, left_s));
    const double grown = USUAL_GROWTH * (double)has;
    if (most < LEAST_GROWTH * (double)has)
        return NO_SIZE;
    if (peer_lacks_sizes(x->far))
        return add_size(c, (size_t)fmin(grown, most), true);
    const bool is_timed = isfinite(left_s);
    const double step = is_timed ? fmin(SHARE_BEFORE_LAST * bytes_within(x->lore, left_s), most)
                                 : fmax(grown, bytes_within(x->lore, LEAST_SIZE_SECONDS));
    const bool is_last = step < grown || LEAST_GROWTH * step > most;
    return add_size(c, (size_t)(is_last ? most : step), is_last);
}

static bool fits(const climb *c, const climb_context *x, int size)
{
    const double spare_s = (PLANNED_OVERRUN - 1) * c->wishes.seconds;
    return seconds_for(x->lore, (double)c->sizes[size].bytes) <= seconds_left(c) + spare_s;
}

/* Coding takes seconds, so the next size is ordered while this one goes. */
static void order_ahead(climb *c, const climb_context *x)
{
    const size_record *going = &c->sizes[c->current];
    const bool is_quick = c->current == QUICK_SIZE && c->usual != QUICK_SIZE;
    if (c->next != NO_SIZE || is_quick || going->is_last || !c->wishes.sharpens || peer_lacks_sizes(x->far))
        return;
    arq_lore lore = arq_lore_of(going->arq);
    const climb_context now = {.far = x->far, .lore = &lore};
    const double lacking = (1 - arq_share_arrived(going->arq)) * (double)going->going.payload.size;
    if (lore.is_measured)
        c->next = order_larger(c, &now, going->bytes, seconds_left(c) - seconds_for(&lore, lacking));
}

/* The wait is that for the whole batch, so that its photographs all come to the same answer. */
static bool wants_quick_size(const climb *c, const climb_context *x)
{
    if (c->view.delivered_bytes || c->usual == QUICK_SIZE || peer_lacks_sizes(x->far))
        return false;
    const double batch_bytes = (double)c->wishes.usual_bytes * c->wishes.items;
    return ladder_is_awaited(c->ladder, c->usual) ||
           batch_bytes > LONG_WAIT_SECONDS * x->lore->bytes_a_second;
}

/* If there is no time for the usual size, a smaller one takes its place. */
static int choose_usual(climb *c, const climb_context *x)
{
    if (!c->view.delivered_bytes || !x->lore->is_measured || fits(c, x, c->usual))
        return c->usual;
    c->usual = order_larger(c, x, c->view.delivered_bytes, seconds_left(c));
    return c->usual;
}

/* If a size has come too late for its time, a smaller one may take as long to code. */
static int choose_larger(climb *c, const climb_context *x)
{
    if (c->next != NO_SIZE && (ladder_is_awaited(c->ladder, c->next) || fits(c, x, c->next)))
        return c->next;
    c->next = order_larger(c, x, c->view.delivered_bytes, seconds_left(c) - c->coding_s);
    c->coding_s = 0;
    return c->next;
}

static int choose_size(climb *c, const climb_context *x)
{
    if (wants_quick_size(c, x))
        return QUICK_SIZE;
    if (!is_delivered(c))
        return choose_usual(c, x);
    return choose_larger(c, x);
}

/* The sessions. */

static arq *open_session(const item *it, const climb_context *x)
{
    return arq_create(it, (unsigned)rng_below(x->random, PACKET_IDS), x->line, x->far, NULL);
}

/* Release 1.1.0 takes bursts only with a preview. The first turn's answer may be from that. */
static void suit_older_far_end(climb *c, const climb_context *x, int size)
{
    if (x->lore->way == ARQ_WAY_UNTRIED || peer_lacks_sizes(x->far))
        ladder_add_preview(c->ladder, size);
}

/* A size that has gone before keeps its session, so that its turns add up. */
static bool begin_size(climb *c, const climb_context *x, int size, bool is_last)
{
    size_record *r = &c->sizes[size];
    const item *it = ladder_item(c->ladder, size);
    if (!it)
        return false;
    suit_older_far_end(c, x, size);
    if (!r->arq || !arq_has_sent_bursts(r->arq)) {
        r->going = *it;
        r->going.size.is_last = is_last;
    }
    if (!r->arq)
        r->arq = open_session(&r->going, x);
    c->current = size;
    if (c->next == size) {
        c->next = NO_SIZE;
        c->coding_s = 0;
    }
    return r->arq != NULL;
}

/* It is the same as every larger one, and is so the last. */
static bool is_exact(const climb *c, int size)
{
    const item *it = ladder_item(c->ladder, size);
    return it && it->size.is_last && !c->sizes[size].is_last;
}

static climb_state begin_stage(climb *c, const climb_context *x)
{
    if (burst_arq_is_time_to_speak(x->far, c->turns_gone) &&
        begin_size(c, x, QUICK_SIZE, c->sizes[QUICK_SIZE].going.size.is_last)) {
        arq_set_stage(c->sizes[QUICK_SIZE].arq, burst_arq_spoken_trial(&c->sizes[QUICK_SIZE].going));
        return CLIMB_SPEAKING;
    }
    const ladder_stage stage = next_stage(c);
    const int size = stage.bursts ? order_for_stage(c, stage) : NO_SIZE;
    if (size != NO_SIZE && ladder_is_awaited(c->ladder, size))
        return CLIMB_BETWEEN_SIZES;
    if (size == NO_SIZE || !begin_size(c, x, size, is_largest_of_plan(c, stage.size) || is_exact(c, size))) {
        end(c, ARQ_UNANSWERED);
        return CLIMB_OVER;
    }
    const bool is_second = c->bursts_gone && stage_at(c, 0).bursts == c->bursts_gone;
    arq_set_stage(c->sizes[size].arq, (burst_stage){.waveform = blind_waveform(c),
                                                    .bursts = stage.bursts,
                                                    .density = stage.density,
                                                    .has_long_trial = is_second});
    order_for_stage(c, stage_at(c, c->bursts_gone + stage.bursts));
    return CLIMB_IN_STAGE;
}

static climb_state begin_chosen_size(climb *c, const climb_context *x, int size)
{
    if (size != NO_SIZE && ladder_is_awaited(c->ladder, size))
        return CLIMB_BETWEEN_SIZES;
    const item *it = size == NO_SIZE ? NULL : ladder_item(c->ladder, size);
    if (!it || it->payload.size <= c->view.delivered_bytes || !begin_size(c, x, size, it->size.is_last)) {
        end(c, size == NO_SIZE || it ? ARQ_DELIVERED : ARQ_HOPELESS);
        return CLIMB_OVER;
    }
    arq_recall(c->sizes[size].arq, x->lore);
    return CLIMB_IN_SIZE;
}

/* A digital line is likely to bring the usual size as soon as it would bring an answer. */
static climb_state begin_untried(climb *c, const climb_context *x)
{
    const item *usual = is_delivered(c) ? NULL : ladder_item(c->ladder, c->usual);
    if (usual && arq_opens_with_all(usual, x->line))
        return begin_chosen_size(c, x, c->usual);
    suit_older_far_end(c, x, QUICK_SIZE);
    c->sounding = open_session(ladder_item(c->ladder, QUICK_SIZE), x);
    if (!c->sounding) {
        end(c, ARQ_HOPELESS);
        return CLIMB_OVER;
    }
    arq_sound(c->sounding);
    return CLIMB_SOUNDING;
}

static climb_state begin_next(climb *c, const climb_context *x)
{
    if (x->lore->way == ARQ_WAY_UNTRIED)
        return begin_untried(c, x);
    if (x->lore->way == ARQ_WAY_SILENT && !is_delivered(c))
        return begin_stage(c, x);
    return begin_chosen_size(c, x, choose_size(c, x));
}

bool climb_is_quick(const climb *c, const climb_context *x)
{
    if (c->state == CLIMB_OVER || is_delivered(c))
        return false;
    if (x->lore->way == ARQ_WAY_SILENT)
        return c->bursts_gone == 0;
    return x->lore->way == ARQ_WAY_UNTRIED || wants_quick_size(c, x);
}

static arq *session_of(const climb *c)
{
    if (!climb_is_in_size(c))
        return NULL;
    return c->state == CLIMB_SOUNDING ? c->sounding : c->sizes[c->current].arq;
}

/* A header has room for the mark only if there is no preview. */
arq *climb_next_session(climb *c, const climb_context *x)
{
    if (c->state == CLIMB_BETWEEN_SIZES)
        c->state = begin_next(c, x);
    const bool has_size = climb_is_in_size(c) && c->state != CLIMB_SOUNDING;
    if (has_size && x->lore->way != ARQ_WAY_UNTRIED && !peer_lacks_sizes(x->far))
        c->sizes[c->current].going.preview = NULL;
    if (c->state == CLIMB_IN_SIZE)
        order_ahead(c, x);
    return session_of(c);
}

static void take_delivery(climb *c, const climb_context *x)
{
    const size_record *r = &c->sizes[c->current];
    const bool is_whole = is_exact(c, c->current);
    c->view.delivered_bytes = r->going.payload.size;
    c->view.could_be_sharper = !is_whole && is_worth_more(c, r->bytes) && !peer_lacks_sizes(x->far);
    if (is_whole || r->going.size.is_last || c->current == c->usual || r->bytes >= c->wishes.usual_bytes)
        c->view.session.state = ARQ_DELIVERED;
    const bool goes_on = c->wishes.sharpens && c->view.could_be_sharper && !r->going.size.is_last;
    c->state = !is_delivered(c) || goes_on ? CLIMB_BETWEEN_SIZES : CLIMB_OVER;
}

/* `was_untried` is whether this was the first turn to show anything of the line. */
static void end_turn_of_size(climb *c, const climb_context *x, bool was_untried)
{
    const arq *a = session_of(c);
    const arq_view *v = arq_look(a);
    const bool has_lost_far_end = v->answered && v->state == ARQ_SENDING_BLIND;
    if (v->state == ARQ_DELIVERED)
        take_delivery(c, x);
    else if (v->state > ARQ_DELIVERED || (has_lost_far_end && is_delivered(c)))
        end(c, v->state);
    else if (was_untried && x->lore->way != ARQ_WAY_UNTRIED && arq_share_arrived(a) == 0)
        c->state = CLIMB_BETWEEN_SIZES;
    else
        c->state = CLIMB_IN_SIZE;
}

static bool is_blind(const climb *c)
{
    return (c->state == CLIMB_IN_STAGE || c->state == CLIMB_SPEAKING) && !arq_look(session_of(c))->answered;
}

/* Those of the plan that a blind turn has. */
static int bursts_of_turn(const climb *c)
{
    return c->state == CLIMB_IN_STAGE ? next_stage(c).bursts : 0;
}

void climb_end_turn(climb *c, const climb_context *x)
{
    const arq *a = session_of(c);
    const bool was_untried = x->lore->way == ARQ_WAY_UNTRIED;
    *x->lore = arq_lore_of(a);
    c->view = climb_look(c);
    if (c->state == CLIMB_SOUNDING) {
        c->state = x->lore->way == ARQ_WAY_UNTRIED ? CLIMB_SOUNDING : CLIMB_BETWEEN_SIZES;
    } else if (is_blind(c)) {
        c->bursts_gone += arq_has_timed_out(a) ? bursts_of_turn(c) : 0;
        c->turns_gone += arq_has_timed_out(a);
        c->state = CLIMB_BETWEEN_SIZES;
    } else {
        end_turn_of_size(c, x, was_untried);
    }
}

void climb_spend(climb *c, double seconds)
{
    c->spent_s += seconds;
    if (c->next != NO_SIZE && ladder_is_awaited(c->ladder, c->next))
        c->coding_s += seconds;
    if (is_delivered(c) && seconds_left(c) < (1 - MOST_OVERRUN) * c->wishes.seconds)
        end(c, ARQ_DELIVERED);
    else if (c->state == CLIMB_IN_STAGE && seconds_left(c) < 0 && c->bursts_gone)
        end(c, ARQ_UNANSWERED);
}

static void describe_stage(const climb *c, arq_view *v)
{
    const int after = c->bursts_gone + bursts_of_turn(c);
    v->progress_before = (double)c->bursts_gone / planned_bursts(c);
    v->progress_after = (double)after / planned_bursts(c);
    v->sound_before_s = c->bursts_gone * blind_waveform(c)->period_s;
    v->sound_after_s = after * blind_waveform(c)->period_s;
}

/* The quick size is the start of the way to delivery. Each size after that starts from nothing. */
static void describe_size(const climb *c, arq_view *v)
{
    const bool is_quick = c->current == QUICK_SIZE && c->usual != QUICK_SIZE;
    const double from = c->view.delivered_bytes && !is_delivered(c) ? QUICK_PROGRESS : 0;
    const double to = is_quick ? QUICK_PROGRESS : 1;
    v->progress_before = from + (to - from) * v->progress_before;
    v->progress_after = from + (to - from) * v->progress_after;
}

climb_view climb_look(const climb *c)
{
    climb_view view = c->view;
    arq_view *v = &view.session;
    if (!climb_is_in_size(c))
        return view;
    *v = *arq_look(session_of(c));
    if (is_delivered(c) || v->state >= ARQ_DELIVERED)
        v->state = c->view.session.state;
    v->forecast = v->answered || is_delivered(c) ? (tx_forecast){0} : c->forecast;
    if (is_blind(c))
        describe_stage(c, v);
    else if (c->state != CLIMB_SOUNDING)
        describe_size(c, v);
    return view;
}
