#include "unit/output/tally.h"

#include <math.h>

#include "rx/report.h"
#include "unit/cli/cli.h"

enum { MOST_UNFINISHED = STILL_MOST_ITEMS };

typedef struct {
    uint64_t identity; /* 0 if nothing of it has been heard */
    bool is_whole;
    double progress, more_seconds;
} member;

static member *members_of(const buffer *list, size_t *count)
{
    *count = list->size / sizeof(member);
    return (member *)list->bytes;
}

/* Such as "2, 4 to 7 and 9". Returns how many they are. */
static int list_missing(const member *members, size_t count, buffer *out)
{
    int missing = 0;
    size_t last_comma = 0;
    for (size_t first = 0; first < count; first++) {
        if (members[first].is_whole)
            continue;
        size_t end = first + 1;
        while (end < count && !members[end].is_whole)
            end++;
        end = end - first < 3 ? first + 1 : end;
        last_comma = out->size;
        buffer_printf(out, missing ? ", %zu" : "%zu", first + 1);
        if (end > first + 1)
            buffer_printf(out, " to %zu", end);
        missing += (int)(end - first);
        first = end - 1;
    }
    if (last_comma)
        buffer_replace(out, last_comma, 1, " and", strlen(" and"));
    return missing;
}

static void tell_of_batch(tally *t)
{
    size_t count;
    const member *members = members_of(&t->members, &count);
    buffer numbers = {0};
    const int missing = list_missing(members, count, &numbers);
    if (missing)
        warn("%s %s of %d %s missing; more of the same sound would bring %s", missing > 1 ? "items" : "item",
             buffer_text(&numbers), t->of, missing > 1 ? "are" : "is", missing > 1 ? "them" : "it");
    t->has_told |= missing > 0;
    t->of = 0;
    buffer_free(&numbers);
    buffer_free(&t->members);
}

static member member_of(const still_report *report)
{
    return (member){.identity = report->identity,
                    .is_whole = report->complete,
                    .progress = report->progress,
                    .more_seconds = report->more_seconds};
}

static void note_in_batch(tally *t, const still_report *report)
{
    size_t count;
    const member *members = members_of(&t->members, &count);
    const size_t place = (size_t)report->number - 1;
    const uint64_t known = place < count ? members[place].identity : 0;
    if (report->of != t->of || (known && known != report->identity)) {
        tell_of_batch(t);
        t->of = report->of;
        for (int i = 0; i < t->of; i++)
            buffer_add(&t->members, &(member){0}, sizeof(member));
    }
    member *all = members_of(&t->members, &count);
    if (place < count && !all[place].is_whole)
        all[place] = member_of(report);
}

static void note_lone(tally *t, const still_report *report)
{
    size_t count;
    member *list = members_of(&t->unfinished, &count);
    const member now = member_of(report);
    for (size_t i = 0; i < count; i++)
        if (list[i].identity == report->identity) {
            list[i] = now;
            return;
        }
    if (report->final && !report_has_content(report) && count < MOST_UNFINISHED)
        buffer_add(&t->unfinished, &now, sizeof now);
}

void tally_note(tally *t, const still_report *report)
{
    if (report->of > 1)
        note_in_batch(t, report);
    else if (report->identity)
        note_lone(t, report);
}

static void tell_of_lone(const member *m)
{
    const size_t bytes = identity_length(m->identity);
    if (m->more_seconds > 0)
        warn("an item of %zu bytes came only in part (%.0f %%), and needed about %.0f s more of its sound",
             bytes, floor(100 * m->progress), ceil(m->more_seconds));
    else
        warn("an item of %zu bytes came, but this needs a newer stillphone", bytes);
}

void tally_tell(tally *t)
{
    size_t count;
    const member *list = members_of(&t->unfinished, &count);
    for (size_t i = 0; i < count; i++)
        if (!list[i].is_whole) {
            tell_of_lone(&list[i]);
            t->has_told = true;
        }
    buffer_free(&t->unfinished);
    tell_of_batch(t);
}

void tally_clear(tally *t)
{
    buffer_free(&t->unfinished);
    buffer_free(&t->members);
}
