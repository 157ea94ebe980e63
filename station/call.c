#include "station/call.h"

#include <stdlib.h>

#include "codec/picture/message.h"

enum { FIRST_TRIES = 2, LATER_TRIES = 4, MOST_STALLS = 6 };
enum {
    /* Turns and answers in `any`, in bursts: */
    LEAST_TURN = 4,
    LONGEST_TURN = 96, /* a minute */
    SHORT_ANSWER = 3,
    LONG_ANSWER = 6,
    MOST_SOUNDS = 3, /* whole ones, after which a far end that still lacks the picture is given up */
};
#define TURN_SPARE 1.1   /* over what the far end seems to need, since another turn costs seconds */
#define NEARLY_DONE 0.25 /* of the picture lacking, below which it is not worth starting over in `any` */
#define LONGEST_TURN_SECONDS 20.0 /* so that little is wasted on a line that has changed */
#define PROBING_SECONDS 4.0       /* the first turn and its answer */
#define MARGIN_DB 0.7
#define BETTER_DB 2.0 /* than when a mode let us down, before it is tried again */
#define GOOD_SHARE 0.7

call *call_create(const still_picture *picture, const still_tx_options *options, int baud, still_error *error)
{
    call *c = allocate(1, sizeof *c, error);
    packet_format best;
    if (!c || !fast_message(picture, options, &ofdm_modes[MODE_PHONE], baud, &c->message, error) ||
        !(c->picture = picture_stretch(picture, message_shape(c->message.bytes), error)) ||
        !((packet_format_quickest(&ofdm_modes[CALL_SAFE_MODE], baud, c->message.size, &best) &&
           packet_format_quickest(&ofdm_modes[MODE_CABLE], baud, c->message.size, &best)) ||
          FAIL(error, "the picture is too large for a slow line; give a time limit"))) {
        call_destroy(c);
        return NULL;
    }
    c->baud = baud;
    c->can_use_any = !baud && c->message.size <= ANY_MOST_BYTES;
    for (int i = 0; i < OFDM_MODES; i++)
        c->needs_db[i] = ofdm_modes[i].needs_db + MARGIN_DB;
    c->least_seconds = packet_format_seconds(&best, c->message.size) + (baud ? 0 : PROBING_SECONDS);
    c->known = (answer){.gap_count = 1, .gaps = {{0, c->message.size}}};
    return c;
}

void call_skip_probing(call *c)
{
    c->chosen = &ofdm_modes[MODE_CABLE];
}

bool call_awaits(const call *c, const answer *heard)
{
    if (c->state != CALL_ASKING || heard->id != c->id)
        return false;
    if (heard->in_any)
        return c->in_any;
    /* A unit that knows `any` but answers it in the old way has not yet read a header, and needs more. */
    return heard->turn == c->turn % PACKET_MOST_COUNT && (!c->in_any || !heard->knows_any || heard->verified);
}

bool call_is_confirmed(const call *c, const answer *heard)
{
    return heard->verified && heard->checksum == message_checksum(c->message.bytes);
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

static size_t lacking_in(const call *c, const packet_format *by, int index)
{
    const size_t from = (size_t)index * by->size;
    return lacking(&c->known, from, min_size(from + by->size, c->message.size));
}

static int packets_lacking(const call *c, const packet_format *by)
{
    int count = 0;
    for (int i = 0; i < packet_format_packets(by, c->message.size); i++)
        count += lacking_in(c, by, i) > 0;
    return count;
}

static void add_lacking(call *c, packet_list *out)
{
    packet_format best = packet_format_of(c->chosen, c->chosen->most_symbols, c->baud);
    for (int symbols = c->chosen->least_symbols; symbols < c->chosen->most_symbols; symbols++) {
        const packet_format by = packet_format_of(c->chosen, symbols, c->baud);
        if (packet_format_packets(&by, c->message.size) <= PACKET_MOST_COUNT &&
            packets_lacking(c, &by) * by.seconds < packets_lacking(c, &best) * best.seconds)
            best = by;
    }
    int count = min_int(packets_lacking(c, &best), max_int((int)(LONGEST_TURN_SECONDS / best.seconds), 1));
    out->head.left = max_int(count - 1, 0);
    for (int i = 0; count; i++)
        if (lacking_in(c, &best, i)) {
            packet_list_add_data(out, &best, &c->message, i);
            c->sent += lacking_in(c, &best, i);
            count--;
        }
}

/* The surest first, as the start of the picture is worth the most. */
static void add_probes(const call *c, packet_list *out)
{
    static const ofdm_number probes[] = {MODE_ROOM, MODE_CABLE, MODE_PHONE};
    size_t at = c->known.gap_count ? c->known.gaps[0].from : 0;
    for (int i = 0; i < COUNT(probes); i++) {
        const packet_format by =
            packet_format_of(&ofdm_modes[probes[i]], ofdm_modes[probes[i]].least_symbols, 0);
        const size_t index = min_size(min_size(at, c->message.size - 1) / by.size, PACKET_MOST_COUNT - 1);
        packet_list_add_data(out, &by, &c->message, (int)index);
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

static bool any_is_worth_it(const call *c)
{
    return c->can_use_any &&
           (double)lacking(&c->known, 0, c->message.size) > NEARLY_DONE * (double)c->message.size;
}

static void take_fast_answer(call *c, const answer *heard)
{
    const size_t before = lacking(&c->known, 0, c->message.size), after = lacking(heard, 0, c->message.size);
    c->known = *heard;
    c->can_use_any &= heard->knows_any;
    c->in_any = false;
    c->stalls += after >= before && c->chosen;
    if (c->stalls > MOST_STALLS) {
        c->in_any = c->can_use_any;
        c->state = c->in_any ? CALL_ASKING : CALL_HOPELESS;
    } else if (!c->chosen) {
        c->chosen = choose(c);
        c->chosen_at_db = heard->quality_db[c->chosen->probe];
        c->in_any = c->chosen >= &ofdm_modes[CALL_SAFE_MODE] && any_is_worth_it(c);
    } else if (!c->baud && (double)before - (double)after < GOOD_SHARE * (double)c->sent) {
        double *needs_db = &c->needs_db[c->chosen - ofdm_modes];
        *needs_db = fmax(*needs_db, c->chosen_at_db) + BETTER_DB;
        c->chosen = NULL;
        c->in_any = any_is_worth_it(c);
    }
    c->sent = 0;
}

static void take_answer(call *c, const answer *heard)
{
    c->answered = true;
    c->silences = 0;
    if (call_is_confirmed(c, heard))
        c->state = CALL_DELIVERED;
    else if (!heard->in_any)
        take_fast_answer(c, heard);
    else if (c->bursts >=
             min_int(MOST_SOUNDS * any_bursts_needed(c->message.size, PATH_WORST), ANY_FIRST_ANSWER))
        c->state = CALL_HOPELESS;
}

static void take_silence(call *c)
{
    c->silences++;
    if (c->in_any) {
        const bool gone = !c->answered || c->silences >= LATER_TRIES || c->bursts == ANY_FIRST_ANSWER;
        if (gone && c->bursts >= any_bursts_needed(c->message.size, PATH_WORST))
            c->state = CALL_UNANSWERED;
    } else if (c->can_use_any && c->silences >= (c->answered ? FIRST_TRIES : 1)) {
        c->in_any = true;
        c->silences = 0;
    } else if (c->silences >= (c->answered ? LATER_TRIES : FIRST_TRIES)) {
        c->state = CALL_UNANSWERED;
    }
}

/* The first turn is as long as a mobile call needs. After that the far end's progress tells how much is left.
 * A lost answer is asked for again with a short turn, and with nobody answering each turn doubles the sound.
 */
static int bursts_for_turn(const call *c, const answer *heard)
{
    const int so_far = c->bursts, whole = any_bursts_needed(c->message.size, PATH_WORST);
    if (!so_far)
        return any_bursts_needed(c->message.size, PATH_MOBILE);
    if (heard && heard->in_any)
        return (int)clamp(TURN_SPARE * so_far * (1 / fmax(heard->progress, 0.25) - 1) + 1,
                          max_int(LEAST_TURN, so_far / 8), LONGEST_TURN);
    if (c->answered && c->silences < LATER_TRIES)
        return LEAST_TURN << c->silences;
    return 3 * so_far > whole ? max_int(whole - so_far, LEAST_TURN) : so_far;
}

static void add_stretch(call *c, const answer *heard, call_speech *out)
{
    const int first = c->bursts;
    c->bursts = min_int(first + bursts_for_turn(c, heard), ANY_FIRST_ANSWER);
    out->in_any = true;
    out->stretch =
        (any_stretch){{.id = c->id, .last = c->bursts - 1, .call = true}, first, c->picture, &c->message};
    c->chosen = NULL;
    c->progress_before = heard && heard->in_any ? heard->progress : first ? c->progress_after : 0;
    c->progress_after = !c->answered
                            ? fmin((double)c->bursts / any_bursts_needed(c->message.size, PATH_WORST), 1)
                        : first ? fmin(c->progress_before * c->bursts / first, 0.99)
                                : 0.8;
}

static void add_frames(call *c, bool fresh, packet_list *out)
{
    const size_t length = c->message.size;
    c->progress_before =
        fresh ? 1 - (double)lacking(&c->known, 0, length) / (double)length : c->progress_after;
    if (!c->chosen)
        add_probes(c, out);
    else if (fresh)
        add_lacking(c, out);
    c->progress_after = c->progress_before + (fresh ? (double)c->sent / (double)length : 0);
}

void call_turn(call *c, const answer *heard, call_speech *out)
{
    const bool fresh = heard || !c->turn;
    *out = (call_speech){.frames.head = {.call = true, .id = c->id, .length = c->message.size}};
    if (heard)
        take_answer(c, heard);
    else if (c->turn)
        take_silence(c);
    c->turn += fresh; /* a question that is asked again keeps its number, so that a late answer counts */
    c->chosen = c->baud ? &ofdm_modes[CALL_SAFE_MODE] : c->chosen;
    packet_format by =
        packet_format_of(&ofdm_modes[MODE_CONTROL], ofdm_modes[MODE_CONTROL].least_symbols, c->baud);
    if (c->state == CALL_ASKING) {
        if (c->in_any)
            add_stretch(c, heard, out);
        else
            add_frames(c, fresh, &out->frames);
        packet_list_add(&out->frames, &by, PACKET_QUESTION, c->turn % PACKET_MOST_COUNT, NULL, 0);
    } else if (c->state == CALL_UNANSWERED && !c->in_any &&
               packet_format_quickest(c->chosen = &ofdm_modes[CALL_SAFE_MODE], c->baud, c->message.size,
                                      &by)) {
        out->frames.head.call = false;
        packet_list_add_message(&out->frames, &by, &c->message, 1);
        c->progress_before = 0;
        c->progress_after = 1;
    }
    c->mode = c->baud     ? "serial"
              : c->in_any ? ANY_MODE
              : c->chosen ? c->chosen->name
              : c->mode   ? c->mode
                          : AUTO_MODE;
}

void call_destroy(call *c)
{
    if (!c)
        return;
    buffer_free(&c->message);
    still_picture_destroy(c->picture);
    free(c);
}

void call_answer(const answer *reply, int baud, call_speech *out)
{
    *out = (call_speech){
        reply->in_any,
        .frames.head = {.call = true, .id = reply->id, .length = reply->knows_any ? ANSWER_KNOWS_ANY : 0}};
    if (reply->in_any) {
        out->stretch.first = ANY_FIRST_ANSWER;
        out->stretch.header =
            (any_header){reply->id, ANY_FIRST_ANSWER + (reply->poor_path ? LONG_ANSWER : SHORT_ANSWER) - 1,
                         .verified = reply->verified, .checksum = reply->checksum,
                         .progress = (int)clamp(reply->progress * ANY_PROGRESS_STEPS, 0, ANY_PROGRESS_STEPS)};
        return;
    }
    const ofdm_mode *mode = &ofdm_modes[MODE_CONTROL];
    buffer body = {0};
    answer_write(reply, &body);
    packet_format by = packet_format_of(mode, mode->least_symbols, baud);
    while (by.size < body.size)
        by = packet_format_of(mode, by.symbols + 1, baud);
    packet_list_add(&out->frames, &by, PACKET_ANSWER, reply->turn, body.bytes, body.size);
    buffer_free(&body);
}

still_tx *call_sound(call_speech *speech, double level_db, still_error *error)
{
    return speech->in_any ? any_sound(&speech->stretch, &speech->frames.out, level_db, error)
                          : fast_sound(&speech->frames, level_db, error);
}
