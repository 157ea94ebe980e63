#include "rx/sharpening.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "codec/pixels.h"

#define PATIENCE_SECONDS 30.0 /* with no sound, after which no more sizes are waited for */
#define REMINDER_SECONDS 2.0  /* between reports, while the sound goes on and brings nothing new */
#define FIRST_IDENTITY (UINT64_C(1) << 40) /* Those of other items are all below this. */

static bool has_whole_size(const followed_photograph *p)
{
    return p->best.verified;
}

/* The photograph as it stands. A picture of which nothing shows yet is reported as any other item is. */
static still_report view_of(const followed_photograph *p)
{
    still_report view = p->best;
    view.identity = FIRST_IDENTITY + p->id;
    view.sound = p->sound;
    view.seconds += view.start_seconds - fmin(p->start_s, view.start_seconds);
    view.start_seconds = fmin(p->start_s, view.start_seconds);
    view.final = false;
    view.is_sharpening = has_whole_size(p) && !p->is_done;
    if (view.kind == STILL_PICTURE && !view.picture)
        view.kind = STILL_FILE;
    return view;
}

static void tell(sharpening *s, const still_report *view)
{
    s->told_at = s->heard_at;
    s->handler(s->user, view);
}

static void end(sharpening *s, followed_photograph *p)
{
    if (!p->is_open)
        return;
    p->is_open = false;
    still_report view = view_of(p);
    view.final = true;
    tell(s, &view);
    if (p->is_done || !has_whole_size(p))
        report_clear(&p->best);
}

static void drop(sharpening *s, int place)
{
    followed_photograph *p = s->photographs[place];
    if (!p)
        return;
    end(s, p);
    report_clear(&p->best);
    free(p);
    s->photographs[place] = NULL;
}

static void limit_memory(sharpening *s)
{
    size_t bytes = 0;
    for (int i = 0; i < COUNT(s->photographs); i++) {
        const still_report *best = s->photographs[i] ? &s->photographs[i]->best : NULL;
        bytes += !best ? 0 : best->picture ? picture_size(best->picture) : best->size;
        if (bytes > SHARPENING_MOST_BYTES)
            drop(s, i);
    }
}

/* Makes it the latest. NULL if memory runs out. */
static followed_photograph *select_photograph(sharpening *s, uint32_t id)
{
    int place = 0;
    while (place < COUNT(s->photographs) - 1 && !(s->photographs[place] && s->photographs[place]->id == id))
        place++;
    if (!s->photographs[place] || s->photographs[place]->id != id) {
        drop(s, place);
        s->photographs[place] = allocate(1, sizeof(followed_photograph), NULL);
    }
    followed_photograph *p = s->photographs[place];
    for (; place > 0; place--)
        s->photographs[place] = s->photographs[place - 1];
    s->photographs[0] = p;
    if (p)
        p->id = id;
    return p;
}

/* Only the items of a batch take turns in one sound. */
static void end_other_sendings(sharpening *s, const still_report *report)
{
    for (int i = COUNT(s->photographs) - 1; i >= 0; i--) {
        followed_photograph *p = s->photographs[i];
        if (!p || p->id == report->ladder.photograph)
            continue;
        const bool shares_sound = report->of > 1 && report->of == p->best.of && report->sound == p->sound;
        if (!report->final && !shares_sound)
            end(s, p);
    }
}

static void take_whole_size(sharpening *s, followed_photograph *p, const still_report *report)
{
    const bool is_exact = report->picture && !report->lossy;
    const bool is_better = !has_whole_size(p) || report->ladder.bytes > p->best.ladder.bytes;
    if (is_better && !report_keep(&p->best, report))
        return;
    p->is_done |= report->ladder.is_last || is_exact;
    p->done_bytes = p->is_done ? p->best.ladder.bytes : 0;
    still_report view = view_of(p);
    view.ladder.is_new = true;
    view.ladder.identity = report->identity;
    view.final = p->is_done;
    p->is_open = !p->is_done;
    tell(s, &view);
    if (p->is_done)
        report_clear(&p->best);
    limit_memory(s);
}

static void take_part_of_size(sharpening *s, followed_photograph *p, const still_report *report)
{
    const bool is_furthest =
        report->identity == p->best.identity || !report->final || report->progress > p->best.progress;
    if (!has_whole_size(p) && is_furthest && !report_keep(&p->best, report))
        return;
    if (report->final) {
        end(s, p);
        return;
    }
    still_report view = view_of(p);
    if (has_whole_size(p) && report->ladder.bytes > p->best.ladder.bytes && report->ladder.is_in_reach)
        view.sharper_seconds = report->more_seconds;
    tell(s, &view);
}

bool sharpening_is_past(const sharpening *s, const still_report *report)
{
    for (int i = 0; !report->sound && i < COUNT(s->photographs); i++)
        if (s->photographs[i] && s->photographs[i]->id == report->ladder.photograph)
            return identity_length(report->identity) <= s->photographs[i]->done_bytes;
    return false;
}

void sharpening_take(void *user, const still_report *report)
{
    sharpening *s = user;
    end_other_sendings(s, report);
    followed_photograph *p =
        report->ladder.photograph ? select_photograph(s, report->ladder.photograph) : NULL;
    if (!p) {
        s->handler(s->user, report);
        return;
    }
    const bool is_rest_of_sound = p->is_done && report->sound && report->sound == p->sound;
    if (!p->is_open && (is_rest_of_sound || (report->final && !report->verified)))
        return;
    if (!p->is_open) {
        p->is_open = true;
        p->is_done = false;
        p->start_s = report->start_seconds;
    }
    p->sound = report->sound;
    s->heard_at = report->start_seconds + report->seconds;
    still_report size = *report;
    size.ladder.bytes = identity_length(report->identity);
    if (size.verified)
        take_whole_size(s, p, &size);
    else
        take_part_of_size(s, p, &size);
}

static void end_all(sharpening *s)
{
    for (int i = COUNT(s->photographs) - 1; i >= 0; i--)
        if (s->photographs[i])
            end(s, s->photographs[i]);
}

void sharpening_wait(sharpening *s, double now, double sounding_to)
{
    const followed_photograph *latest = s->photographs[0];
    s->heard_at = fmax(s->heard_at, fmin(now, sounding_to));
    if (now > s->heard_at + PATIENCE_SECONDS) {
        end_all(s);
    } else if (latest && latest->is_open && has_whole_size(latest) &&
               s->heard_at > s->told_at + REMINDER_SECONDS) {
        const still_report view = view_of(latest);
        tell(s, &view);
    }
}

void sharpening_finish(sharpening *s)
{
    end_all(s);
    for (int i = 0; i < COUNT(s->photographs); i++)
        if (s->photographs[i])
            s->photographs[i]->sound = 0;
    s->heard_at = s->told_at = 0;
}

void sharpening_clear(sharpening *s)
{
    for (int i = 0; i < COUNT(s->photographs); i++) {
        if (s->photographs[i])
            s->photographs[i]->is_open = false;
        drop(s, i);
    }
}
