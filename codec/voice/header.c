#include "codec/voice/header.h"

#include "codec/header_word.h"

enum { VERSION_BITS = 4, KIND_BITS = 4, LENGTH_BITS = 21, INDEX_BITS = 20, NUMBER_BITS = 7 };
enum { ONE_WAY_PICTURE = 0 }; /* the only kind */
/* A path that gives fewer bits a syllable than this does as well with QPSK, whose LLRs decode with less to
 * spare. So 16-QAM lasts until such a path is all that can be left. */
enum { LEAST_DENSE_BITS = 660, FINDING_SYLLABLES = 6 };

static const header_form form = {.bytes = VOICE_HEADER_BYTES, .crc_bits = 19, .salt = VOICE_VERSION};

void voice_header_encode(const voice_header *h, uint8_t bits[VOICE_HEADER_BITS])
{
    header_word w = {0};
    header_word_put(&w, VOICE_VERSION, VERSION_BITS);
    header_word_put(&w, ONE_WAY_PICTURE, KIND_BITS);
    header_word_put(&w, h->id, VOICE_ID_BITS);
    header_word_put(&w, h->last, INDEX_BITS);
    header_word_put(&w, h->length, LENGTH_BITS);
    header_word_put(&w, (uint64_t)h->number - 1, NUMBER_BITS);
    header_word_put(&w, (uint64_t)h->of - 1, NUMBER_BITS);
    header_word_put(&w, h->has_preview, 1);
    header_word_put(&w, h->preview_label, PREVIEW_LABEL_BITS);
    header_word_encode(&w, form, bits);
}

voice_header_result voice_header_decode(const float llrs[VOICE_HEADER_BITS], voice_header *h)
{
    header_word w;
    if (!header_word_decode(&w, form, llrs))
        return VOICE_HEADER_UNREAD;
    const uint64_t version = header_word_get(&w, VERSION_BITS);
    const uint64_t kind = header_word_get(&w, KIND_BITS);
    if (version < VOICE_VERSION)
        return VOICE_HEADER_UNREAD;
    if (version > VOICE_VERSION || kind != ONE_WAY_PICTURE)
        return VOICE_HEADER_NEWER;
    h->id = (uint32_t)header_word_get(&w, VOICE_ID_BITS);
    h->last = (uint32_t)header_word_get(&w, INDEX_BITS);
    h->length = (size_t)header_word_get(&w, LENGTH_BITS);
    h->number = (int)header_word_get(&w, NUMBER_BITS) + 1;
    h->of = (int)header_word_get(&w, NUMBER_BITS) + 1;
    h->has_preview = header_word_get(&w, 1);
    h->preview_label = header_word_get(&w, PREVIEW_LABEL_BITS);
    const bool makes_sense = h->length > 0 && h->length <= VOICE_MOST_BYTES && h->number <= h->of;
    return makes_sense ? VOICE_HEADER_READ : VOICE_HEADER_UNREAD;
}

int voice_cell_bits(const voice_header *h, uint32_t index)
{
    const size_t dense_syllables = FINDING_SYLLABLES + 8 * h->length / LEAST_DENSE_BITS;
    return index % VOICE_VERSE < dense_syllables ? 4 : 2;
}
