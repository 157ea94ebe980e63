#include "unit/output/tally.h"

#include <math.h>

#include "rx/report.h"
#include "station/gaps.h"
#include "unit/cli/cli.h"

enum { MOST_UNFINISHED = STILL_MOST_ITEMS };

typedef struct {
    uint64_t sending;
    int of;
    still_gaps missing;
} lacking_batch;

typedef struct {
    uint64_t identity;
    size_t bytes;
    bool is_whole;
    double progress, more_seconds;
} lone_item;

static lacking_batch *batch_at(const tally *t, size_t index)
{
    return index < t->batches.size / sizeof(lacking_batch) ? (lacking_batch *)t->batches.bytes + index : NULL;
}

static lone_item *lone_at(const tally *t, size_t index)
{
    return index < t->unfinished.size / sizeof(lone_item) ? (lone_item *)t->unfinished.bytes + index : NULL;
}

/* Such as "2, 4 to 7 and 9". */
static void list_missing(const still_gaps *missing, buffer *out)
{
    for (int i = 0; i < missing->count; i++) {
        const int first = missing->runs[i].first;
        const int last = missing->runs[i].last;
        buffer_printf(out, i ? ", %d" : "%d", first);
        if (last > first)
            buffer_printf(out, last > first + 1 ? " to %d" : ", %d", last);
    }
    const char *last_comma = strrchr(buffer_text(out), ',');
    if (last_comma)
        buffer_replace(out, (size_t)(last_comma - buffer_text(out)), 1, " and", strlen(" and"));
}

static void tell_of_batches(tally *t)
{
    const lacking_batch *batch;
    for (size_t i = 0; (batch = batch_at(t, i)); i++) {
        const bool are_several = gaps_size(&batch->missing) > 1;
        buffer numbers = {0};
        list_missing(&batch->missing, &numbers);
        warn("%s %s of %d %s missing; more of the same sound would bring %s", are_several ? "items" : "item",
             buffer_text(&numbers), batch->of, are_several ? "are" : "is", are_several ? "them" : "it");
        buffer_free(&numbers);
        t->has_told = true;
    }
    buffer_free(&t->batches);
}

/* False if it had no such batch. */
static bool forget_batch(tally *t, uint64_t sending)
{
    const lacking_batch *batch;
    for (size_t i = 0; (batch = batch_at(t, i)); i++)
        if (batch->sending == sending) {
            buffer_replace(&t->batches, i * sizeof *batch, sizeof *batch, "", 0);
            return true;
        }
    return false;
}

static void note_in_batch(tally *t, const still_report *report)
{
    const still_arrival *stamp = &report->arrival;
    const lacking_batch batch = {.sending = stamp->sending, .of = report->of, .missing = stamp->missing};
    forget_batch(t, stamp->absorbed);
    const bool had_gaps = forget_batch(t, stamp->sending);
    if ((had_gaps && !batch.missing.count) || batch_at(t, MOST_UNFINISHED))
        tell_of_batches(t);
    if (batch.missing.count)
        buffer_add(&t->batches, &batch, sizeof batch);
}

static void note_lone(tally *t, const still_report *report)
{
    const lone_item now = {.identity = report->identity,
                           .bytes = report->ladder.bytes ? report->ladder.bytes
                                                         : identity_length(report->identity),
                           .is_whole = report->complete,
                           .progress = report->progress,
                           .more_seconds = report->more_seconds};
    lone_item *known;
    for (size_t i = 0; (known = lone_at(t, i)); i++)
        if (known->identity == report->identity) {
            *known = now;
            return;
        }
    if (report->final && !report_has_content(report) && !lone_at(t, MOST_UNFINISHED))
        buffer_add(&t->unfinished, &now, sizeof now);
}

void tally_note(tally *t, const still_report *report)
{
    if (report->of > 1)
        note_in_batch(t, report);
    else if (report->identity)
        note_lone(t, report);
}

static void tell_of_lone(const lone_item *m)
{
    const size_t bytes = m->bytes;
    if (m->more_seconds > 0)
        warn("an item of %zu bytes came only in part (%.0f %%), and needed about %.0f s more of its sound",
             bytes, floor(100 * m->progress), ceil(m->more_seconds));
    else
        warn("an item of %zu bytes came, but this needs a newer stillphone", bytes);
}

void tally_tell(tally *t)
{
    const lone_item *lone;
    for (size_t i = 0; (lone = lone_at(t, i)); i++)
        if (!lone->is_whole) {
            tell_of_lone(lone);
            t->has_told = true;
        }
    buffer_free(&t->unfinished);
    tell_of_batches(t);
}

void tally_clear(tally *t)
{
    buffer_free(&t->unfinished);
    buffer_free(&t->batches);
}
