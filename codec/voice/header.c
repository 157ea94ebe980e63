#include "codec/voice/header.h"

enum { VERSION_BITS = 4, FORM_BITS = 2, DENSITY_BITS = 2, INDEX_BITS = 20 };
enum { LENGTH_BITS = 21, ROLE_BITS = 2, NUMBER_BITS = 6 };
enum { PROGRESS_BITS = 10, LEVEL_BITS = 8, ACK_SPARE_BITS = 2 };
enum { FORM_OF_ACK = 3 };
enum { NUMBER_OF_LIVE = 64 }; /* of 1 */

_Static_assert((int)VOICE_HEADER_BITS <= (int)HEADER_MOST_BITS, "a coded_header must hold it");

static const header_form form = {.bytes = VOICE_HEADER_BYTES, .crc_bits = 19, .salt = VOICE_VERSION};

static int tallies_of(const part_header *h)
{
    return min_int(format_of(h->version)->tallies, ACK_TALLIES);
}

void voice_header_put_labels(header_word *w, const part_header *h)
{
    header_word_put(w, (uint64_t)(h->is_live ? NUMBER_OF_LIVE : h->number) - 1, NUMBER_BITS);
    header_word_put(w, (uint64_t)h->of - 1, NUMBER_BITS);
    header_word_put(w, h->has_preview, 1);
    header_word_put(w, h->preview_label, PREVIEW_LABEL_BITS);
}

void voice_header_put_answer(header_word *w, const part_header *h)
{
    header_word_put(w, h->kept, 1);
    header_word_put(w, h->checksum, 32);
    header_word_put(w, (uint64_t)h->progress, PROGRESS_BITS);
    for (int i = 0; i < tallies_of(h); i++)
        header_word_put(w, h->heard[i], LEVEL_BITS);
}

void voice_header_encode(const part_header *h, uint8_t bits[VOICE_HEADER_BITS])
{
    header_word w = {0};
    header_word_put(&w, VOICE_VERSION, VERSION_BITS);
    header_word_put(&w, h->is_ack ? FORM_OF_ACK : h->form, FORM_BITS);
    header_word_put(&w, h->density, DENSITY_BITS);
    header_word_put(&w, h->id, VOICE_ID_BITS);
    header_word_put(&w, h->last, INDEX_BITS);
    if (h->is_ack) {
        voice_header_put_answer(&w, h);
    } else {
        header_word_put(&w, h->length, LENGTH_BITS);
        header_word_put(&w, h->role, ROLE_BITS);
        voice_header_put_labels(&w, h);
    }
    header_word_encode(&w, form, bits);
}

void voice_header_get_labels(header_word *w, part_header *h)
{
    h->number = (int)header_word_get(w, NUMBER_BITS) + 1;
    h->of = (int)header_word_get(w, NUMBER_BITS) + 1;
    h->is_live = h->number == NUMBER_OF_LIVE && h->of == 1;
    if (h->is_live)
        h->number = 1;
    h->has_preview = header_word_get(w, 1);
    h->preview_label = header_word_get(w, PREVIEW_LABEL_BITS);
}

bool voice_header_makes_sense(const part_header *h)
{
    return h->length > 0 && h->length <= ITEM_MOST_BYTES && h->number <= h->of &&
           (h->form == ITEM_PICTURE || !h->has_preview);
}

void voice_header_get_answer(header_word *w, part_header *h)
{
    h->kept = header_word_get(w, 1);
    h->checksum = (uint32_t)header_word_get(w, 32);
    h->progress = (int)header_word_get(w, PROGRESS_BITS);
    for (int i = 0; i < tallies_of(h); i++)
        h->heard[i] = (uint8_t)header_word_get(w, LEVEL_BITS);
}

header_result voice_header_decode(const float llrs[VOICE_HEADER_BITS], part_header *h)
{
    header_word w;
    if (!header_word_decode(&w, form, llrs))
        return HEADER_UNREAD;
    const uint64_t version = header_word_get(&w, VERSION_BITS);
    const uint64_t form_field = header_word_get(&w, FORM_BITS);
    const uint64_t density_field = header_word_get(&w, DENSITY_BITS);
    if (version < VOICE_VERSION)
        return HEADER_UNREAD;
    if (version > VOICE_VERSION || density_field > DENSITY_QPSK)
        return HEADER_NEWER;
    *h = (part_header){
        .version = VOICE_VERSION, .is_ack = form_field == FORM_OF_ACK, .density = (density)density_field};
    h->id = (uint32_t)header_word_get(&w, VOICE_ID_BITS);
    h->last = (uint32_t)header_word_get(&w, INDEX_BITS);
    if (h->is_ack) {
        voice_header_get_answer(&w, h);
        return header_word_get(&w, ACK_SPARE_BITS) ? HEADER_NEWER : HEADER_READ;
    }
    h->form = (item_form)form_field;
    h->length = (size_t)header_word_get(&w, LENGTH_BITS);
    h->role = (part_role)header_word_get(&w, ROLE_BITS);
    voice_header_get_labels(&w, h);
    return voice_header_makes_sense(h) ? HEADER_READ : HEADER_UNREAD;
}
