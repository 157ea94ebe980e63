#include "tx/fast/call.h"

#include <stdlib.h>

#include "codec/fast/message.h"

enum { FIRST_TRIES = 2, LATER_TRIES = 4, MOST_STALLS = 6 };
#define LONGEST_TURN_SECONDS 20.0 /* so that little is wasted on a line that has changed */
#define PROBING_SECONDS 4.0       /* the first turn and its answer */
#define MARGIN_DB 0.7
#define BETTER_DB 2.0 /* than when a mode let us down, before it is tried again */
#define GOOD_SHARE 0.7

call *call_create(const still_picture *picture, const still_tx_options *options, int baud, still_error *error)
{
    call *c = allocate(1, sizeof *c, error);
    carriage best;
    if (!c || !fast_message(picture, options, &ofdm_modes[MODE_PHONE], baud, &c->message, error) ||
        !((carriage_quickest(&ofdm_modes[CALL_SAFE_MODE], baud, c->message.size, &best) &&
           carriage_quickest(&ofdm_modes[MODE_CABLE], baud, c->message.size, &best)) ||
          FAIL(error, "the picture is too large for a slow line; give a time limit"))) {
        call_destroy(c);
        return NULL;
    }
    c->id = unrepeatable_seed() & 0xFFFF;
    c->baud = baud;
    for (int i = 0; i < OFDM_MODES; i++)
        c->needs_db[i] = ofdm_modes[i].needs_db + MARGIN_DB;
    c->least_seconds = carriage_seconds(&best, c->message.size) + (baud ? 0 : PROBING_SECONDS);
    c->known = (answer){.gap_count = 1, .gaps = {{0, c->message.size}}};
    return c;
}

bool call_awaits(const call *c, const answer *heard)
{
    return c->state == CALL_ASKING && heard->id == c->id && heard->turn == c->turn % PACKET_MOST_COUNT;
}

static size_t lacking(const answer *a, size_t from, size_t to)
{
    size_t count = 0;
    for (int i = 0; i < a->gap_count; i++) {
        const size_t start = a->gaps[i].from > from ? a->gaps[i].from : from,
                     end = min_size(a->gaps[i].to, to);
        count += end > start ? end - start : 0;
    }
    return min_size(count, to - from);
}

static size_t lacking_in(const call *c, const carriage *by, int index)
{
    const size_t from = (size_t)index * by->size;
    return lacking(&c->known, from, min_size(from + by->size, c->message.size));
}

static int packets_lacking(const call *c, const carriage *by)
{
    int count = 0;
    for (int i = 0; i < carriage_packets(by, c->message.size); i++)
        count += lacking_in(c, by, i) > 0;
    return count;
}

static void add_lacking(call *c, burst *out)
{
    carriage best = carriage_of(c->chosen, c->chosen->most_symbols, c->baud);
    for (int symbols = c->chosen->least_symbols; symbols < c->chosen->most_symbols; symbols++) {
        const carriage by = carriage_of(c->chosen, symbols, c->baud);
        if (carriage_packets(&by, c->message.size) <= PACKET_MOST_COUNT &&
            packets_lacking(c, &by) * by.seconds < packets_lacking(c, &best) * best.seconds)
            best = by;
    }
    int count = min_int(packets_lacking(c, &best), max_int((int)(LONGEST_TURN_SECONDS / best.seconds), 1));
    out->head.left = max_int(count - 1, 0);
    for (int i = 0; count; i++)
        if (lacking_in(c, &best, i)) {
            burst_add_data(out, &best, &c->message, i);
            c->sent += lacking_in(c, &best, i);
            count--;
        }
}

/* The surest first, as the start of the picture is worth the most. */
static void add_probes(const call *c, burst *out)
{
    static const ofdm_number probes[] = {MODE_ROOM, MODE_CABLE, MODE_PHONE};
    size_t at = c->known.gap_count ? c->known.gaps[0].from : 0;
    for (int i = 0; i < COUNT(probes); i++) {
        const carriage by = carriage_of(&ofdm_modes[probes[i]], ofdm_modes[probes[i]].least_symbols, 0);
        const size_t index = min_size(min_size(at, c->message.size - 1) / by.size, PACKET_MOST_COUNT - 1);
        burst_add_data(out, &by, &c->message, (int)index);
        at = (index + 1) * by.size;
    }
}

/* The fastest that has its margin, or else whichever of the two surest is nearest to it. */
static const ofdm_mode *choose(const call *c)
{
    const ofdm_mode *nearest = &ofdm_modes[CALL_SAFE_MODE];
    double least_short = INFINITY;
    for (int i = 0; i < MODE_CONTROL; i++) {
        const ofdm_mode *m = &ofdm_modes[i];
        const double short_db = c->needs_db[i] - c->known.quality_db[m->probe];
        if (short_db <= 0)
            return m;
        if (i >= CALL_SAFE_MODE && short_db < least_short) {
            least_short = short_db;
            nearest = m;
        }
    }
    return nearest;
}

static void take_answer(call *c, const answer *heard)
{
    const size_t before = lacking(&c->known, 0, c->message.size), after = lacking(heard, 0, c->message.size);
    c->known = *heard;
    c->answered = true;
    c->silences = 0;
    c->stalls += after >= before && c->chosen;
    if (heard->verified && heard->checksum == message_checksum(c->message.bytes)) {
        c->state = CALL_DELIVERED;
    } else if (c->stalls > MOST_STALLS) {
        c->state = CALL_HOPELESS;
    } else if (!c->chosen) {
        c->chosen = choose(c);
        c->chosen_at_db = heard->quality_db[c->chosen->probe];
    } else if (!c->baud && (double)before - (double)after < GOOD_SHARE * (double)c->sent) {
        double *needs_db = &c->needs_db[c->chosen - ofdm_modes];
        *needs_db = fmax(*needs_db, c->chosen_at_db) + BETTER_DB;
        c->chosen = NULL;
    }
    c->sent = 0;
}

void call_turn(call *c, const answer *heard, burst *out)
{
    const size_t length = c->message.size;
    const bool fresh = heard || !c->turn;
    *out = (burst){.head = {.call = true, .id = c->id, .length = length}};
    if (heard)
        take_answer(c, heard);
    else if (c->turn && ++c->silences >= (c->answered ? LATER_TRIES : FIRST_TRIES))
        c->state = CALL_UNANSWERED;
    c->turn += fresh; /* a question that is asked again keeps its number, so that a late answer counts */
    c->chosen = c->baud ? &ofdm_modes[CALL_SAFE_MODE] : c->chosen;
    c->progress_before =
        fresh ? 1 - (double)lacking(&c->known, 0, length) / (double)length : c->progress_after;
    carriage by = carriage_of(&ofdm_modes[MODE_CONTROL], ofdm_modes[MODE_CONTROL].least_symbols, c->baud);
    if (c->state == CALL_ASKING) {
        if (!c->chosen)
            add_probes(c, out);
        else if (fresh)
            add_lacking(c, out);
        burst_add(out, &by, PACKET_QUESTION, c->turn % PACKET_MOST_COUNT, NULL, 0);
        c->progress_after = c->progress_before + (fresh ? (double)c->sent / (double)length : 0);
    } else if (c->state == CALL_UNANSWERED &&
               carriage_quickest(c->chosen = &ofdm_modes[CALL_SAFE_MODE], c->baud, length, &by)) {
        out->head.call = false;
        burst_add_message(out, &by, &c->message, 1);
        c->progress_before = 0;
        c->progress_after = 1;
    }
    c->mode = c->baud ? "serial" : c->chosen ? c->chosen->name : c->mode ? c->mode : CALL_MODE;
}

void call_destroy(call *c)
{
    if (c)
        buffer_free(&c->message);
    free(c);
}

void call_answer(const answer *reply, int baud, burst *out)
{
    const ofdm_mode *mode = &ofdm_modes[MODE_CONTROL];
    buffer body = {0};
    answer_write(reply, &body);
    carriage by = carriage_of(mode, mode->least_symbols, baud);
    while (by.size < body.size)
        by = carriage_of(mode, by.symbols + 1, baud);
    *out = (burst){.head = {.call = true, .id = reply->id}};
    burst_add(out, &by, PACKET_ANSWER, reply->turn, body.bytes, body.size);
    buffer_free(&body);
}
