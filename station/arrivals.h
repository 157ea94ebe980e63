/* The station's record of what has arrived. It stamps each report with what it belongs to (still_arrival).
 *
 * The line carries no number for a batch or a stream, so the record goes by these rules:
 *
 * - An item is known by its identity, and is one entry until it is whole. After that a picture is still the
 *   same entry, and so is any item of a batch that has gaps. Anything else has been sent again.
 * - The items in one sound are one batch. So are two sounds that turn out to have an item in common, and
 *   none that differ. Item 1 of another sound is thus a new batch, until a known item follows it.
 * - A later item with no known sound continues the latest batch, if that is recent and lacks its number.
 * - A live picture belongs to the stream of the one before, if it keeps that stream's beat. */
#ifndef STATION_ARRIVALS_H
#define STATION_ARRIVALS_H

#include "codec/buffer.h"
#include "rx/rx.h"

enum { ARRIVALS_ITEMS = 4 * STILL_MOST_ITEMS, ARRIVALS_BATCHES = 16 };

/* A copy never takes the place of one that is worth more. A rough one is worth its progress. */
#define WORTH_OF_ROUGH 0.99F /* at the most */
#define WORTH_OF_SEALED 1.0F
#define WORTH_OF_WHOLE 2.0F

/* The number of an entry or a sending, and its time. It is drawn at random, and is never 0. */
typedef struct {
    uint64_t id;
    double began;
} beginning;

typedef struct {
    uint64_t identity;
    int number;
    beginning entry;
    uint64_t batch; /* 0 if it is not known to be in one */
    uint64_t sound; /* that it was last heard in; 0 if that is not known */
    float worth;    /* of its best final report */
    bool is_picture;
} arrived_item;

typedef struct {
    beginning sending;
    int of;
    still_gaps missing;
    uint64_t first_sound, sound;
    double heard_at;
} arrived_batch;

/* It starts zeroed. In each table the newest is last, and the oldest makes room. */
typedef struct {
    arrived_item items[ARRIVALS_ITEMS];
    arrived_batch batches[ARRIVALS_BATCHES];
    int item_count, batch_count;
} arrivals;

/* Its times are those of the sound. */
typedef struct {
    beginning sending; /* zeroed if there has been none */
    int pictures;
    double start_s, end_s; /* of the latest picture */
    double interval_s;     /* from the start of the live picture before that one */
    char callsign[sizeof((still_report *)0)->callsign];
} live_stream;

/* One unbroken stretch of listening, or one recording. Zero it when that ends. */
typedef struct {
    uint64_t salt; /* sets its sounds apart from those of other sources */
    live_stream stream;
    beginning coming; /* of a picture in progress that no identity tells apart */
} arrival_source;

/* `now` is in seconds since 1970. */
void arrivals_stamp(arrivals *a, arrival_source *from, still_report *report, double now);
/* Adds the items and batches of another record that it does not know. */
void arrivals_add(arrivals *a, const arrivals *other);

#endif
