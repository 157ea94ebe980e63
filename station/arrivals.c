#include "station/arrivals.h"

#include <math.h>
#include <string.h>

#include "codec/seed.h"
#include "station/gaps.h"

#define WORTH_OF_BYTE 0x1p-21F /* of a photograph's size; all of them are worth less than 1 */
#define ID_BITS 48             /* so that an id has at most the 15 digits that JSON is written with */
/* After this long a batch is not expected to go on, but only to be played again. */
#define BATCH_PAUSE_SECONDS 600.0
/* A stream's next picture may be late by half its interval and this, as a phone's coding time varies. */
#define STREAM_JITTER_SECONDS 1.0
/* Two pictures further apart than this are a stream only once a third has shown that it is their interval. */
#define FIRST_INTERVAL_SECONDS 30.0

/* One report, with what the record knows of its circumstances. */
typedef struct {
    const still_report *report;
    uint64_t sound;
    double now;
} hearing;

static uint64_t new_id(void)
{
    return (unrepeatable_seed() >> (64 - ID_BITS)) | 1;
}

static beginning new_beginning(double now)
{
    return (beginning){.id = new_id(), .began = now};
}

static float worth_of(const still_report *r)
{
    if (!r->complete)
        return clampf((float)r->progress, 0, WORTH_OF_ROUGH);
    return (r->kind == STILL_SEALED ? WORTH_OF_SEALED : WORTH_OF_WHOLE) +
           WORTH_OF_BYTE * (float)r->ladder.bytes;
}

static bool is_whole(const arrived_item *item)
{
    return item->worth >= WORTH_OF_SEALED;
}

/* The two tables. */

static void remove_item(arrivals *a, arrived_item *item)
{
    a->item_count--;
    memmove(item, item + 1, (size_t)(a->items + a->item_count - item) * sizeof *item);
}

static void add_item(arrivals *a, const arrived_item *item)
{
    if (a->item_count == ARRIVALS_ITEMS)
        remove_item(a, a->items);
    a->items[a->item_count++] = *item;
}

/* An identity is short, so two items of a large batch may share one. A number of 0 is one not yet known. */
static arrived_item *find_item(arrivals *a, uint64_t identity, int number)
{
    for (int i = a->item_count - 1; i >= 0; i--) {
        arrived_item *item = &a->items[i];
        if (item->identity == identity && (!number || !item->number || item->number == number))
            return item;
    }
    return NULL;
}

/* Takes the item's record out of the table, or gives one with no entry. */
static arrived_item take_item(arrivals *a, const still_report *r)
{
    arrived_item *found = find_item(a, r->identity, r->number);
    if (!found)
        return (arrived_item){.identity = r->identity};
    const arrived_item item = *found;
    remove_item(a, found);
    return item;
}

static void remove_batch(arrivals *a, arrived_batch *batch)
{
    a->batch_count--;
    memmove(batch, batch + 1, (size_t)(a->batches + a->batch_count - batch) * sizeof *batch);
}

static arrived_batch *add_batch(arrivals *a, arrived_batch batch)
{
    if (a->batch_count == ARRIVALS_BATCHES)
        remove_batch(a, a->batches);
    a->batches[a->batch_count] = batch;
    return &a->batches[a->batch_count++];
}

static arrived_batch *find_batch(arrivals *a, uint64_t id)
{
    for (int i = 0; i < a->batch_count; i++)
        if (a->batches[i].sending.id == id)
            return &a->batches[i];
    return NULL;
}

void arrivals_add(arrivals *a, const arrivals *other)
{
    for (int i = 0; i < other->batch_count; i++)
        if (!find_batch(a, other->batches[i].sending.id))
            add_batch(a, other->batches[i]);
    for (int i = 0; i < other->item_count; i++)
        if (!find_item(a, other->items[i].identity, other->items[i].number))
            add_item(a, &other->items[i]);
}

/* Batches. */

static arrived_batch *batch_of_sound(arrivals *a, const hearing *h)
{
    for (int i = a->batch_count - 1; h->sound && i >= 0; i--)
        if (a->batches[i].sound == h->sound && a->batches[i].of == h->report->of)
            return &a->batches[i];
    return NULL;
}

/* Whether no other item has this one's number there. What a session left unfinished does not count, as the
 * sender's next try has another identity. */
static bool has_room_for(const arrivals *a, const arrived_batch *batch, const arrived_item *item)
{
    for (const arrived_item *other = a->items; other < a->items + a->item_count; other++) {
        const bool is_rival = other->batch == batch->sending.id && other->number == item->number;
        if (is_rival && (is_whole(other) || other->sound))
            return other->identity == item->identity;
    }
    return gaps_have(&batch->missing, item->number) || item->batch == batch->sending.id;
}

static bool could_be_one(const arrivals *a, const arrived_batch *newer, const arrived_batch *older)
{
    for (const arrived_item *item = a->items; item < a->items + a->item_count; item++)
        if (item->batch == newer->sending.id && !has_room_for(a, older, item))
            return false;
    return true;
}

/* Moves to a batch those items of another that were last heard in this sound. */
static void move_items(arrivals *a, uint64_t from, uint64_t sound, arrived_batch *to)
{
    for (arrived_item *item = a->items; item < a->items + a->item_count; item++) {
        if (item->batch != from || item->sound != sound)
            continue;
        item->batch = to->sending.id;
        if (is_whole(item))
            gaps_remove(&to->missing, item->number);
    }
}

/* What seemed a new batch may be the item's own, played again. Gives its id if so, and else 0. */
static uint64_t recognise_replay(arrivals *a, const arrived_item *item, const hearing *h)
{
    arrived_batch *own = find_batch(a, item->batch);
    arrived_batch *playing = batch_of_sound(a, h);
    if (!own || !playing || own == playing || playing->first_sound != h->sound)
        return 0;
    if (!has_room_for(a, playing, item) || !could_be_one(a, playing, own))
        return 0;
    const uint64_t absorbed = playing->sending.id;
    move_items(a, absorbed, h->sound, own);
    own->sound = h->sound;
    remove_batch(a, playing);
    return absorbed;
}

static bool is_sent_again(arrivals *a, const arrived_item *item, const hearing *h)
{
    if (!is_whole(item))
        return false;
    const arrived_batch *own = find_batch(a, item->batch);
    const arrived_batch *playing = batch_of_sound(a, h);
    if (playing)
        return playing != own;
    return !item->is_picture && !(own && own->missing.count);
}

static arrived_batch *continued_batch(arrivals *a, const arrived_item *item, const hearing *h)
{
    if (!a->batch_count || item->number == 1)
        return NULL;
    arrived_batch *latest = &a->batches[a->batch_count - 1];
    const bool is_recent = h->now - latest->heard_at < BATCH_PAUSE_SECONDS;
    return is_recent && latest->of == h->report->of && has_room_for(a, latest, item) ? latest : NULL;
}

/* If the sound was taken for more of an earlier batch, and is not, what it has brought moves to the new one.
 */
static arrived_batch *begin_batch(arrivals *a, const arrived_batch *mistaken, const hearing *h)
{
    const uint64_t earlier = mistaken && mistaken->first_sound != h->sound ? mistaken->sending.id : 0;
    const arrived_batch fresh = {
        .sending = new_beginning(h->now),
        .of = h->report->of,
        .missing = gaps_of_all(h->report->of),
        .first_sound = h->sound,
    };
    arrived_batch *batch = add_batch(a, fresh);
    if (earlier)
        move_items(a, earlier, h->sound, batch);
    return batch;
}

static arrived_batch *choose_batch(arrivals *a, const arrived_item *item, const hearing *h)
{
    arrived_batch *playing = batch_of_sound(a, h);
    if (playing)
        return has_room_for(a, playing, item) ? playing : begin_batch(a, playing, h);
    arrived_batch *batch = find_batch(a, item->batch);
    if (!batch)
        batch = continued_batch(a, item, h);
    return batch ? batch : begin_batch(a, NULL, h);
}

/* Its batch becomes the newest. */
static void place_in_batch(arrivals *a, arrived_item *item, const hearing *h)
{
    arrived_batch *chosen = choose_batch(a, item, h);
    arrived_batch batch = *chosen;
    batch.sound = h->sound;
    batch.heard_at = h->now;
    if (is_whole(item))
        gaps_remove(&batch.missing, item->number);
    remove_batch(a, chosen);
    add_batch(a, batch);
    item->batch = batch.sending.id;
}

/* Items. */

static still_arrival arrival_of(beginning own)
{
    return (still_arrival){.entry = own.id, .sending = own.id, .began = own.began};
}

static bool is_redundant(const arrived_item *item, const still_report *r)
{
    if (r->ladder.photograph)
        return worth_of(r) < item->worth && (r->final || is_whole(item));
    if (is_whole(item))
        return !r->final || worth_of(r) <= item->worth;
    return r->final && worth_of(r) < item->worth;
}

static still_arrival arrival_of_item(arrivals *a, const hearing *h)
{
    const still_report *r = h->report;
    const bool is_numbered = r->of > 1 && r->number >= 1 && r->number <= r->of;
    arrived_item item = take_item(a, r);
    const uint64_t absorbed = recognise_replay(a, &item, h);
    if (!item.entry.id || is_sent_again(a, &item, h))
        item = (arrived_item){.identity = r->identity, .entry = new_beginning(h->now)};

    still_arrival stamp = arrival_of(item.entry);
    stamp.absorbed = absorbed;
    stamp.is_redundant = is_redundant(&item, r);
    item.sound = h->sound;
    if ((r->final || r->ladder.is_new) && !stamp.is_redundant) {
        item.worth = worth_of(r);
        item.is_picture = r->picture || r->ladder.photograph;
    }
    if (is_numbered) {
        item.number = r->number;
        place_in_batch(a, &item, h);
    }
    add_item(a, &item);

    const arrived_batch *batch = find_batch(a, item.batch);
    if (batch) {
        stamp.sending = batch->sending.id;
        stamp.began = batch->sending.began;
        stamp.missing = batch->missing;
    }
    return stamp;
}

/* Streams, and pictures with no identity. */

static beginning coming_picture(arrival_source *from, const hearing *h)
{
    const beginning own = from->coming.id ? from->coming : new_beginning(h->now);
    from->coming = h->report->final ? (beginning){0} : own;
    return own;
}

/* A slow stream's interval shows as two gaps alike, of which the first may have lost pictures in it. */
static bool is_second_of_stream(const live_stream *s, double interval_s)
{
    if (interval_s <= FIRST_INTERVAL_SECONDS)
        return true;
    return s->interval_s > FIRST_INTERVAL_SECONDS &&
           fabs(remainder(s->interval_s, interval_s)) <= STREAM_JITTER_SECONDS;
}

/* In a session a picture waits for the one before, however long that takes. A rough picture has no callsign.
 */
static bool continues_stream(const live_stream *s, const still_report *r)
{
    const bool is_anothers = *s->callsign && r->complete && strcmp(s->callsign, r->callsign) != 0;
    if (!s->pictures || is_anothers)
        return false;
    if (r->resumed)
        return true;
    if (s->pictures == 1)
        return is_second_of_stream(s, r->start_seconds - s->start_s);
    const double due_s = fmax(s->start_s + s->interval_s, s->end_s);
    return r->start_seconds - due_s <= s->interval_s / 2 + STREAM_JITTER_SECONDS;
}

static void note_in_stream(live_stream *s, beginning sending, const still_report *r)
{
    const double interval_s = s->pictures ? r->start_seconds - s->start_s : 0;
    if (sending.id != s->sending.id)
        *s = (live_stream){.sending = sending};
    if (!r->resumed || !s->pictures) {
        s->pictures++;
        s->start_s = r->start_seconds;
        s->interval_s = interval_s;
    }
    s->end_s = r->start_seconds + r->seconds;
    if (r->complete)
        memcpy(s->callsign, r->callsign, sizeof s->callsign);
}

static still_arrival arrival_of_live(arrivals *a, arrival_source *from, const hearing *h)
{
    const still_report *r = h->report;
    take_item(a, r); /* It may have seemed a lone item until now. */
    const beginning own = coming_picture(from, h);
    const beginning sending = continues_stream(&from->stream, r) ? from->stream.sending : own;
    if (r->final)
        note_in_stream(&from->stream, sending, r);
    return arrival_of(sending);
}

void arrivals_stamp(arrivals *a, arrival_source *from, still_report *report, double now)
{
    if (!from->salt)
        from->salt = new_id();
    const hearing h = {.report = report, .sound = report->sound ? from->salt + report->sound : 0, .now = now};
    if (report->is_live)
        report->arrival = arrival_of_live(a, from, &h);
    else if (report->identity)
        report->arrival = arrival_of_item(a, &h);
    else
        report->arrival = arrival_of(coming_picture(from, &h));
}
