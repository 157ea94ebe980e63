#include "codec/vocoder/header.h"

#include "codec/voice/header.h"

enum { VERSION_BITS = 4, FORM_BITS = 2, INDEX_BITS = 16, ACK_INDEX_BITS = 4 };
enum { BRIEF_LENGTH_BITS = 10, LENGTH_BITS = 21 };
enum { FORM_OF_ACK = 3 };

static const header_form brief = {.bytes = 8, .crc_bits = 15, .salt = VOCODER_VERSION};
static const header_form full = {.bytes = 16, .crc_bits = 18, .salt = VOCODER_VERSION};

int vocoder_header_least_bits(const part_header *h)
{
    const bool is_alone = !h->is_ack && h->of == 1 && !h->is_live;
    const bool has_label = h->has_preview || h->preview_label;
    return is_alone && !has_label && h->length < 1U << BRIEF_LENGTH_BITS ? VOCODER_BRIEF_HEADER_BITS
                                                                         : VOCODER_FULL_HEADER_BITS;
}

static void put_item(header_word *w, const part_header *h, int length_bits)
{
    header_word_put(w, h->form, FORM_BITS);
    header_word_put(w, h->role != PART_ONE_WAY, 1);
    header_word_put(w, h->id, VOICE_ID_BITS);
    header_word_put(w, h->last, INDEX_BITS);
    header_word_put(w, h->length, length_bits);
}

static void put_full(header_word *w, const part_header *h)
{
    header_word_put(w, VOCODER_VERSION, VERSION_BITS);
    if (h->is_ack) {
        header_word_put(w, FORM_OF_ACK, FORM_BITS);
        header_word_put(w, h->id, VOICE_ID_BITS);
        header_word_put(w, h->last - VOCODER_FIRST_ACK, ACK_INDEX_BITS);
        voice_header_put_answer(w, h);
    } else {
        put_item(w, h, LENGTH_BITS);
        voice_header_put_labels(w, h);
    }
}

void vocoder_header_encode(const part_header *h, int count, uint8_t *bits)
{
    const bool is_brief = count == VOCODER_BRIEF_HEADER_BITS;
    header_word w = {0};
    if (is_brief)
        put_item(&w, h, BRIEF_LENGTH_BITS);
    else
        put_full(&w, h);
    header_word_encode(&w, is_brief ? brief : full, bits);
}

static void get_item(header_word *w, part_header *h, int length_bits)
{
    h->role = header_word_get(w, 1) ? PART_ENDS_TURN : PART_ONE_WAY;
    h->id = (uint32_t)header_word_get(w, VOICE_ID_BITS);
    h->last = (uint32_t)header_word_get(w, INDEX_BITS);
    h->length = (size_t)header_word_get(w, length_bits);
}

static void get_ack(header_word *w, part_header *h)
{
    h->is_ack = true;
    h->id = (uint32_t)header_word_get(w, VOICE_ID_BITS);
    h->last = VOCODER_FIRST_ACK + (uint32_t)header_word_get(w, ACK_INDEX_BITS);
    voice_header_get_answer(w, h);
}

header_result vocoder_header_decode(const float *llrs, int count, part_header *h)
{
    const bool is_brief = count == VOCODER_BRIEF_HEADER_BITS;
    header_word w;
    if (!header_word_decode(&w, is_brief ? brief : full, llrs))
        return HEADER_UNREAD;
    const uint64_t version = is_brief ? VOCODER_VERSION : header_word_get(&w, VERSION_BITS);
    if (version != VOCODER_VERSION)
        return version > VOCODER_VERSION ? HEADER_NEWER : HEADER_UNREAD;
    *h = (part_header){.version = VOCODER_VERSION, .density = DENSITY_16QAM, .number = 1, .of = 1};
    const uint64_t form = header_word_get(&w, FORM_BITS);
    if (form == FORM_OF_ACK) {
        if (is_brief)
            return HEADER_UNREAD;
        get_ack(&w, h);
        return HEADER_READ;
    }
    h->form = (item_form)form;
    get_item(&w, h, is_brief ? BRIEF_LENGTH_BITS : LENGTH_BITS);
    if (!is_brief)
        voice_header_get_labels(&w, h);
    return voice_header_makes_sense(h) && h->last < VOCODER_FIRST_ACK ? HEADER_READ : HEADER_UNREAD;
}
