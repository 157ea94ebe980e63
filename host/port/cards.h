/* The sound cards that PortAudio knows. PortAudio is not thread-safe: one thread makes all these calls, and
 * opens and closes all card ports. It looks for cards only when its first user begins. */
#ifndef HOST_PORT_CARDS_H
#define HOST_PORT_CARDS_H

#include "codec/buffer.h"

typedef struct {
    const char *name; /* valid until cards_end() */
    int inputs, outputs, rate_hz;
    bool default_input, default_output;
} card_info;

/* A stream of PortAudio's, within the memory that its callback uses. */
typedef struct card_stream {
    void *stream; /* may be NULL */
    void *owner;
    struct card_stream *next;
} card_stream;

bool cards_begin(still_error *error);
/* False after the last. */
bool cards_describe(int number, card_info *info);
/* Finds a card by its exact name, else by its number, else by a unique part of its name. NULL is the default
 * card. On failure it returns -1 and sets the error. */
int cards_find(const char *name, bool sending, still_error *error);
void cards_end(void);
/* Closes it, does cards_end(), and frees its owner. With a frozen sound server, that is left to the next
 * cards_begin(). */
void cards_close_stream(card_stream *s);
/* The keys of a card, as station/json.h writes them. */
void json_card(buffer *b, int number, const card_info *card);

/* ALSA and JACK write their troubles straight to standard error. These turn it off and on again. */
int stderr_mute(void);
void stderr_restore(int saved);

#endif
