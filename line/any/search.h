/* Searches for the header of a sound of `any`, from the detector's findings.
 *
 *     idle --(a detection)--> going back --(a few bursts)--> going forwards --(the header, or no sign)-->
 * idle
 *
 * It goes back first because a weak sound is detected only after some bursts have passed. On a weak path its
 * tracker may have started with a wrong time or offset, or have lost a slip. It then goes back again from a
 * later detection, and what the acquisition has heard stays. */
#ifndef LINE_ANY_SEARCH_H
#define LINE_ANY_SEARCH_H

#include "line/any/acquisition.h"

typedef enum { SEARCH_IDLE, SEARCH_GOING_BACK, SEARCH_GOING_FORWARDS } search_state;

/* It starts zeroed. Times are in samples of the line. */
typedef struct {
    search_state state;
    any_tracker tracker;
    int number;          /* of the burst in hand, counted from the detection at which the tracker started */
    double started_at;   /* the time of burst 0 */
    double supported_at; /* the latest sign that there is a sound */
    float strength, recent_match, top_score;
    double offset_sum_hz, strength_sum; /* of the detections, weighted by their strength */
} search_progress;

typedef struct {
    search_progress now;
    any_acquisition acquisition;
} any_search;

typedef enum {
    SEARCH_FOUND_NOTHING,
    SEARCH_SENSED_SOUND, /* There is certainly a sound, but its header is not yet known. */
    SEARCH_FOUND_NEWER,  /* Its header is of a later version. */
    SEARCH_FOUND_HEADER, /* The search is then idle, and its tracker is on the burst with that index. */
} search_finding;

/* Whether noise could hardly have given the detection. */
bool search_is_sure_of(const any_detection *found);
/* `reading` is room to work in. */
void search_take_detection(any_search *search, const any_detection *found, const burst_reader *reader,
                           burst_reading *reading);
/* Reads one burst. It goes back to none that starts before `earliest`. */
search_finding search_step(any_search *search, const burst_reader *reader, burst_reading *reading,
                           double earliest, part_header *header, int *index);

#endif
