#include "station/transmission.h"

#include "codec/classic/words.h"

static bool measure(transmission *t, int baud)
{
    t->baud = baud;
    t->total = t->sound ? (size_t)lround(still_tx_seconds(t->sound) * LINE_RATE_HZ) : t->characters.size;
    t->seconds = baud ? (double)(t->total * WORD_BITS) / baud : (double)t->total / LINE_RATE_HZ;
    return baud || t->sound;
}

bool transmission_open(transmission *t, const still_picture *picture, const still_tx_options *how, int baud,
                       still_error *error)
{
    *t = (transmission){.sound = baud ? NULL : still_tx_create(picture, how, error)};
    return (!baud || tx_characters(picture, how, baud, &t->characters, error)) && measure(t, baud);
}

bool transmission_of_turn(transmission *t, turn *what, int baud, double level_db, still_error *error)
{
    *t = baud ? (transmission){.characters = what->packets.out}
              : (transmission){.sound = turn_sound(what, level_db, error)};
    return measure(t, baud);
}

size_t transmission_read(transmission *t, void *block)
{
    const size_t step =
        t->sound ? LINE_STEP
                 : min_size((size_t)t->baud / WORD_BITS / STEPS_A_SECOND, LINE_STEP * sizeof(float));
    const size_t count = min_size(t->total - t->done, step);
    if (t->sound)
        still_tx_read(t->sound, block, count);
    else if (count)
        memcpy(block, t->characters.bytes + t->done, count);
    t->done += count;
    return count;
}

void transmission_close(transmission *t)
{
    still_tx_destroy(t->sound);
    buffer_free(&t->characters);
    *t = (transmission){0};
}
