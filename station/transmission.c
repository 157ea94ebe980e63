#include "station/transmission.h"

#include "codec/classic/words.h"

bool transmission_of_sound(transmission *t, still_tx *sound)
{
    if (!sound)
        return false;
    *t = (transmission){.sound = sound, .rate_hz = tx_rate_hz(sound), .total = tx_samples(sound)};
    t->seconds = (double)t->total / t->rate_hz;
    return true;
}

static transmission of_characters(buffer characters, int baud)
{
    return (transmission){
        .characters = characters,
        .baud = baud,
        .total = characters.size,
        .seconds = (double)(characters.size * WORD_BITS) / baud,
    };
}

bool transmission_of_scan(transmission *t, const still_picture *picture, const still_tx_options *how,
                          tx_mode mode, int baud, still_error *error)
{
    *t = (transmission){0};
    if (!baud)
        return transmission_of_sound(t, tx_create(picture, how, error));
    buffer characters = {0};
    const bool made = tx_scan_characters(mode, picture, how, &characters, error);
    *t = of_characters(characters, baud);
    return made;
}

bool transmission_of_items(transmission *t, const item *items, int count, const link_options *how,
                           still_error *error)
{
    *t = (transmission){0};
    if (!how->baud)
        return transmission_of_sound(t, how->mode.family->link->create(items, count, how, error));
    buffer characters = {0};
    const bool made = fast_packets(items, how, &characters, error);
    *t = of_characters(characters, how->baud);
    return made;
}

bool transmission_of_turn(transmission *t, turn *what, int baud, double level_db, still_error *error)
{
    *t = (transmission){0};
    if (!baud)
        return transmission_of_sound(t, turn_sound(what, level_db, error));
    *t = of_characters(what->packets.out, baud);
    return true;
}

size_t transmission_read(transmission *t, void *block)
{
    const size_t left = t->total - t->done;
    size_t count;
    if (t->sound) {
        count = min_size(left, (size_t)t->rate_hz / STEPS_A_SECOND);
        still_tx_read(t->sound, block, count);
    } else {
        const size_t step = (size_t)t->baud / WORD_BITS / STEPS_A_SECOND;
        count = min_size(left, min_size(step, STEP_MOST_SAMPLES * sizeof(float)));
        if (count)
            memcpy(block, t->characters.bytes + t->done, count);
    }
    t->done += count;
    return count;
}

void transmission_close(transmission *t)
{
    still_tx_destroy(t->sound);
    buffer_free(&t->characters);
    *t = (transmission){0};
}
