/* The sound of a row of parts: runs of bursts, each with an item or an ACK. */
#ifndef TX_PARTS_H
#define TX_PARTS_H

#include "line/bursts.h"
#include "tx/modes.h"

typedef struct {
    const waveform *waveform;
    bool is_wide;   /* The waveform's upper band goes too. */
    int rate_hz;    /* the least that its sound is to have */
    uint32_t first; /* the index of its first burst */
    int count;      /* Its header may name a later last burst, if it is to go on after other parts. */
    part_header header;
    const item *item; /* It is only borrowed. An ACK has none. */
} burst_part;

/* A part of `count` bursts. Its header describes the item, and is for one way until the caller changes that.
 */
burst_part part_of_item(const item *it, int version, const waveform *w, uint32_t first, int count);
burst_part part_of_ack(const ack *reply, int count);

typedef struct parts_sender parts_sender;

/* The least rate that has room for all of them. */
int parts_rate_hz(const burst_part *parts, int count);
/* `frames` is a list of frames of the fast modes, which follow the parts. It may be empty, and is taken over.
 */
parts_sender *parts_sender_create(const burst_part *parts, int count, buffer *frames, long *samples,
                                  still_error *error);
/* These two are as in a tx_family. */
void parts_sender_read(void *sender, float *samples, size_t count);
void parts_sender_destroy(void *sender);

#endif
