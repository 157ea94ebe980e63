/* One item arriving, in any format. It gathers the payload from packets or from bursts, and reports the item
 * as it grows. Times are in seconds.
 *
 *     paused --(a packet or a burst)--> arriving --(the whole payload)--> verified, or corrupt
 *        ^---------(reception_pause)-------'
 */
#ifndef RX_RECEPTION_H
#define RX_RECEPTION_H

#include "line/bursts.h"
#include "rx/combiner.h"
#include "rx/fast/store.h"
#include "rx/payload_reader.h"
#include "rx/rough_picture.h"
#include "rx/sink.h"

enum { KEY_OF_SESSION = 0 }; /* stands for the version, as a session of bursts may mix several */

/* Packets or bursts add up only if all of this is the same. */
typedef struct {
    int version;
    item_form form;
    uint32_t id;
    size_t length;
    uint64_t preview_label;
} item_key;

bool item_keys_are_equal(const item_key *a, const item_key *b);

typedef enum {
    RECEPTION_PAUSED,
    RECEPTION_ARRIVING, /* A final report is owed. */
    RECEPTION_VERIFIED,
    RECEPTION_CORRUPT, /* All of the payload came, and it failed its check. */
} reception_state;

/* A frame or a burst, as it was heard. */
typedef struct {
    const char *mode;
    double start_s, end_s;
    line_figures figures;
} heard_piece;

typedef struct reception {
    item_key key;
    reception_state state;
    uint32_t checksum; /* once it is verified */
    double progress;
    double bits_a_second; /* of information, in the latest bursts */
    double heard_bits[ACK_TALLIES];

    /* The listener keeps here what tells one sending of the item from the next: */
    bool in_session;
    unsigned sound;  /* as in a report */
    int place;       /* of the latest piece in its sound */
    double heard_at; /* when that piece began */
    double ends_at;  /* when that sound will end */

    /* The shelf keeps these: */
    struct reception *next_in_use;
    bool is_extra;      /* It would only sharpen a photograph that has come, and is not worth saving. */
    bool is_superseded; /* The item has come whole by another way. */

    /* The rest is its own. */
    store *packets;
    combiner *soft_bits;
    const payload_reader *reader;
    void *reading;  /* the reader's state */
    bool is_behind; /* with reading */
    rough_picture rough;
    still_report report;
    int pieces; /* The report's figures are the mean of this many. */
    double heard_to, period_s;
} reception;

/* These give NULL if memory runs out. */
reception *reception_create(item_key key, bool has_preview);
/* A record of an item that has already been reported. */
reception *reception_of_verified(item_key key, uint32_t checksum);

static inline bool reception_is_over(const reception *r)
{
    return r->state == RECEPTION_VERIFIED || r->state == RECEPTION_CORRUPT;
}

static inline bool reception_has_preview(const reception *r)
{
    return r->rough.sketch != NULL;
}

/* 0 unless it is one size of a photograph, as its bursts say. */
static inline uint32_t reception_photograph(const reception *r)
{
    return reception_has_preview(r) ? 0 : size_mark_unpack(r->key.preview_label).photograph;
}

/* These do nothing once it is over. */
void reception_add_packet(reception *r, rx_sink *sink, const heard_piece *piece, const packet *p);
void reception_add_burst(reception *r, rx_sink *sink, const soft_burst *b);
/* Decodes for a few milliseconds. False if there is nothing to do until more comes. */
bool reception_work(reception *r, rx_sink *sink, double now);
/* Decodes what it can, and makes the final report. What it has heard stays, so that more can complete it. */
void reception_pause(reception *r, rx_sink *sink, double now);
/* Decodes what it can, and frees its decoder while the other items of its batch have their turns. */
void reception_wait_for_turn(reception *r, rx_sink *sink, double now);
/* The part of an ACK that all formats share. */
ack reception_ack(const reception *r);

/* What has been heard of it, in at most `room` bytes and a few more. Reading adds that to what it has. */
void reception_write(const reception *r, size_t room, buffer *out);
void reception_read(reception *r, cursor *in);

/* Pauses it with no report, and frees all that is not needed to go on later. */
void reception_rest(reception *r);
/* The bytes that its packets or soft bits take. */
size_t reception_memory(const reception *r);
void reception_destroy(reception *r);

#endif
