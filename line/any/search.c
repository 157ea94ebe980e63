#include "line/any/search.h"

/* These are in bursts: */
enum {
    LOOK_BACK = 4, /* before a detection, which is about as far as the detector's sum reaches */
    PATIENCE = 4,  /* with neither a detection nor an index, before the search is given up */
};
#define STRAYED_HZ 0.5      /* between the detector and the tracker, which is more than a burst bears */
#define SURE_STRENGTH 18.0F /* of a detection: noise gives it once in some hours */
#define SURE_SCORE 20.0F    /* of an index, which is rarer still */

bool search_is_sure_of(const any_detection *found)
{
    return found->strength > SURE_STRENGTH;
}

static double detected_offset_hz(const search_progress *s)
{
    return s->offset_sum_hz / s->strength_sum;
}

static void go_back_from(search_progress *s, double time, const burst_reader *reader, burst_reading *reading)
{
    s->state = SEARCH_GOING_BACK;
    s->tracker = (any_tracker){.time = time, .offset_hz = detected_offset_hz(s), .offset_given = true};
    s->number = 0;
    s->recent_match = 2 * TRACKER_WEAK_MATCH;
    acquisition_cells(&reading->cells);
    tracker_align(&s->tracker, reader, LOOK_BACK, &reading->cells);
}

/* Whether a detection of another sound is better than the one being searched. */
static bool gives_way_to(const any_search *search, const any_detection *found)
{
    const search_progress *s = &search->now;
    if (s->state == SEARCH_IDLE)
        return true;
    if (acquisition_has_index(&search->acquisition))
        return found->strength >= SURE_STRENGTH;
    const bool is_stale = found->time > s->supported_at + TRACKER_STALE * ANY_PERIOD;
    return is_stale || found->strength >= s->strength;
}

static bool has_gone_astray(const search_progress *s)
{
    const bool is_off_tune = fabs(detected_offset_hz(s) - s->tracker.offset_hz) > STRAYED_HZ;
    return s->number > TRACKER_STALE && (s->recent_match < TRACKER_WEAK_MATCH || is_off_tune);
}

void search_take_detection(any_search *search, const any_detection *found, const burst_reader *reader,
                           burst_reading *reading)
{
    search_progress *s = &search->now;
    const bool is_new_sound = s->state == SEARCH_IDLE || !tracker_follows(&s->tracker, found);
    if (is_new_sound && !gives_way_to(search, found))
        return;
    if (is_new_sound) {
        *s = (search_progress){0};
        acquisition_reset(&search->acquisition, found->time);
    }
    s->supported_at = found->time;
    s->strength = found->strength;
    s->strength_sum += found->strength;
    s->offset_sum_hz += found->strength * found->offset_hz;
    if (is_new_sound || has_gone_astray(s))
        go_back_from(s, found->time, reader, reading);
}

/* An index that grows surer is a sign that there is a sound. */
static search_finding weigh_index(any_search *search)
{
    search_progress *s = &search->now;
    if (!acquisition_has_index(&search->acquisition) || search->acquisition.best_score <= s->top_score)
        return SEARCH_FOUND_NOTHING;
    s->top_score = search->acquisition.best_score;
    s->supported_at = fmax(s->supported_at, s->tracker.time);
    return s->top_score > SURE_SCORE ? SEARCH_SENSED_SOUND : SEARCH_FOUND_NOTHING;
}

static void move_on(any_search *search, double earliest)
{
    search_progress *s = &search->now;
    if (s->number == 0)
        s->started_at = s->tracker.time;
    const bool is_far_enough_back = s->number == -LOOK_BACK || s->tracker.time - ANY_PERIOD <= earliest;
    if (s->state == SEARCH_GOING_BACK && is_far_enough_back) {
        s->state = SEARCH_GOING_FORWARDS;
        s->tracker.time = s->started_at;
        s->tracker.accepted = false;
        s->number = 0;
    }
    const int direction = s->state == SEARCH_GOING_BACK ? -1 : 1;
    tracker_step(&s->tracker, direction);
    s->number += direction;
    const int patience = acquisition_has_index(&search->acquisition) ? TRACKER_PATIENCE : PATIENCE;
    if (s->tracker.time >= s->supported_at + patience * ANY_PERIOD)
        s->state = SEARCH_IDLE;
}

search_finding search_step(any_search *search, const burst_reader *reader, burst_reading *reading,
                           double earliest, part_header *header, int *index)
{
    search_progress *s = &search->now;
    acquisition_cells(&reading->cells);
    tracker_read(&s->tracker, reader, reading);
    const float match = reading_match(reading, NULL);
    s->recent_match = (s->recent_match + match) / 2;
    if (match > TRACKER_LEAST_MATCH) {
        tracker_accept(&s->tracker, reading);
        const header_result result = acquisition_add(&search->acquisition, reading, match, header, index);
        if (result != HEADER_UNREAD) {
            s->state = SEARCH_IDLE;
            return result == HEADER_READ ? SEARCH_FOUND_HEADER : SEARCH_FOUND_NEWER;
        }
    }
    const search_finding finding = weigh_index(search);
    move_on(search, earliest);
    return finding;
}
