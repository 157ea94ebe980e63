#include "station/arq.h"

#include <stdlib.h>

#include "station/packet_arq.h"

enum {
    /* Timeouts in a row, after which a way of sending is given up: */
    FEW_TRIES = 2,
    MANY_TRIES = 4,
    /* A far end may be slow to save, so it is asked until it has said this often that it has not. */
    MOST_UNKEPT_ACKS = 3,
    /* A far end that lacks the item after this many whole sounds is given up. */
    MOST_SOUNDS = 3,
    /* After this many crossed turns, the far end is taken for one that sends and never answers. */
    MOST_CROSSINGS = 4,
};
#define NEARLY_DONE 0.25 /* With less than this share lacking, starting over with bursts would be slower. */
#define PROBING_SECONDS 4.0 /* the first turn and its ACK */
/* From the end of one turn to the start of the next, with 0.3 s of delay each way: */
#define PACKET_TURNING_SECONDS 2.0
#define BURST_TURNING_SECONDS 4.0
#define EARLY_ACK_SECONDS 2.5 /* from an item's being whole until its sender has read the ACK */

struct arq {
    arq_view view;
    const item *item;
    peer *far;
    int acks, unkept_acks, crossings;
    int timeouts; /* in a row, with the one protocol */
    packet_arq packets;
    burst_arq bursts;
};

bool arq_least_seconds(const item *it, int baud, double *seconds, still_error *error)
{
    if (!packet_arq_carries(it)) {
        *seconds = burst_arq_least_seconds(it) + PROBING_SECONDS;
        return true;
    }
    const tx_link *link = tx_fast.link;
    const link_options slowest = {.mode = {.family = &tx_fast, .variant = ARQ_SAFE_MODE}, .baud = baud};
    const link_options quickest = {.mode = {.family = &tx_fast, .variant = MODE_CABLE}, .baud = baud};
    if (isinf(link->least_seconds(&slowest, it->payload.size)))
        return FAIL(error, "it is too large for a slow line; give a time limit");
    *seconds = link->least_seconds(&quickest, it->payload.size) + (baud ? 0 : PROBING_SECONDS);
    return true;
}

arq *arq_create(const item *it, unsigned session, const line_spec *line, peer *far, still_error *error)
{
    arq *a = allocate(1, sizeof *a, error);
    if (!a)
        return NULL;
    *a = (arq){
        .view = {.mode = AUTO_MODE, .session = session},
        .item = it,
        .far = far,
        .packets = packet_arq_start(&it->payload, line->baud),
        .bursts = {.item = it,
                   .far = far,
                   .session = session,
                   .grade = PATH_MOBILE,
                   .wideband = line->out_rate_hz == WIDEBAND_HZ && !line->keying.has_key},
    };
    if (line->digital)
        a->packets.mode = &ofdm_modes[MODE_CABLE];
    if (!line->baud)
        a->view.forecast = burst_arq_blind_forecast(&a->bursts);
    if (packet_arq_carries(it))
        a->view.state = a->packets.mode ? ARQ_SENDING_PACKETS : ARQ_PROBING;
    else
        a->view.state = ARQ_SENDING_BLIND;
    return a;
}

bool arq_opens_with_all(const item *it, const line_spec *line)
{
    return line->digital && packet_arq_carries(it);
}

void arq_sound(arq *a)
{
    a->packets.mode = NULL;
    a->view.state = ARQ_SOUNDING;
}

void arq_set_stage(arq *a, burst_stage stage)
{
    a->bursts.stage = stage;
    a->timeouts = 0;
    a->view.state = ARQ_SENDING_BLIND;
}

const arq_view *arq_look(const arq *a)
{
    return &a->view;
}

static int poll_number(const arq *a)
{
    return a->view.turn_number % PACKET_MOST_COUNT;
}

/* A far end that takes bursts answers a poll only until it has read a header, and then needs more. */
static bool has_yet_to_read_header(const arq *a, const ack *heard)
{
    peer speaker = {0};
    peer_learn(&speaker, heard);
    return heard->status == ACK_INCOMPLETE && burst_arq_may_serve(&speaker, a->item);
}

bool arq_expects(const arq *a, const ack *heard)
{
    if (heard->session != a->view.session || a->view.state >= ARQ_LAST_RESORT)
        return false;
    if (!ack_is_packet(heard))
        return arq_is_in_bursts(&a->view);
    return heard->turn == poll_number(a) && !(arq_is_in_bursts(&a->view) && has_yet_to_read_header(a, heard));
}

static bool names_item(const arq *a, const ack *heard, ack_status status)
{
    return heard->status == status && heard->checksum == a->item->checksum;
}

bool arq_is_confirmed_by(const arq *a, const ack *heard)
{
    return names_item(a, heard, ACK_KEPT);
}

static bool can_use_bursts(const arq *a)
{
    return !a->packets.baud && burst_arq_may_serve(a->far, a->item);
}

static bool knows_bursts(const arq *a)
{
    return burst_arq_bytes_a_second(&a->bursts, 0) > 0;
}

/* What the line is for hiss, by the mode that was chosen for packets, if one was. */
static path_grade grade_of(const ofdm_mode *mode)
{
    if (mode == &ofdm_modes[MODE_WEAK])
        return PATH_WORST;
    return mode && mode <= &ofdm_modes[MODE_PHONE] ? PATH_GOOD : PATH_MOBILE;
}

void arq_recall(arq *a, const arq_lore *lore)
{
    const bool has_packets = lore->way == ARQ_WAY_PACKETS && packet_arq_carries(a->item);
    if (lore->way == ARQ_WAY_SILENT)
        a->view.state = ARQ_SENDING_BLIND;
    if (lore->way <= ARQ_WAY_SILENT || !(has_packets || can_use_bursts(a)))
        return;
    a->view.answered = true;
    a->view.forecast = (tx_forecast){0};
    a->timeouts = 0;
    a->packets.mode = lore->mode;
    a->packets.chosen_at_db = lore->chosen_at_db;
    memcpy(a->packets.needs_db, lore->needs_db, sizeof lore->needs_db);
    memcpy(a->bursts.bits, lore->bits, sizeof lore->bits);
    a->bursts.has_tried_upper_band = lore->has_tried_upper_band;
    a->bursts.has_doubted_vocoder = lore->has_doubted_vocoder;
    a->bursts.grade = has_packets ? PATH_MOBILE : grade_of(lore->mode);
    if (has_packets)
        a->view.state = lore->mode ? ARQ_SENDING_PACKETS : ARQ_PROBING;
    else
        a->view.state = knows_bursts(a) ? ARQ_SENDING_REMAINDER : ARQ_OPENING;
}

static arq_way way_of(const arq *a)
{
    if (!a->view.answered)
        return arq_is_in_bursts(&a->view) || a->timeouts ? ARQ_WAY_SILENT : ARQ_WAY_UNTRIED;
    const bool is_over = a->view.state >= ARQ_DELIVERED;
    const bool is_in_bursts = is_over ? !a->packets.mode : arq_is_in_bursts(&a->view);
    return is_in_bursts || !packet_arq_carries(a->item) ? ARQ_WAY_BURSTS : ARQ_WAY_PACKETS;
}

static double guess_bytes_a_second(const arq *a, arq_way way)
{
    const waveform *w = &waveforms[way == ARQ_WAY_SILENT ? BURST_SUNG : BURST_HISS];
    const int bands = burst_arq_has_upper_band(&a->bursts) ? 2 : 1;
    return bands * w->pace.paths[grade_of(a->packets.mode)].bits / w->period_s / 8;
}

arq_lore arq_lore_of(const arq *a)
{
    arq_lore lore = {
        .way = way_of(a),
        .turning_s = BURST_TURNING_SECONDS,
        .mode = a->packets.mode,
        .chosen_at_db = a->packets.chosen_at_db,
        .has_tried_upper_band = a->bursts.has_tried_upper_band,
        .has_doubted_vocoder = a->bursts.has_doubted_vocoder,
    };
    memcpy(lore.needs_db, a->packets.needs_db, sizeof lore.needs_db);
    memcpy(lore.bits, a->bursts.bits, sizeof lore.bits);
    if (lore.way == ARQ_WAY_PACKETS && lore.mode) {
        lore.turning_s = PACKET_TURNING_SECONDS;
        lore.bytes_a_second = packet_arq_bytes_a_second(&a->packets, lore.turning_s);
    } else {
        lore.bytes_a_second = burst_arq_bytes_a_second(&a->bursts, lore.turning_s);
    }
    lore.is_measured = lore.bytes_a_second > 0;
    if (!lore.is_measured)
        lore.bytes_a_second = guess_bytes_a_second(a, lore.way);
    return lore;
}

bool arq_has_sent_bursts(const arq *a)
{
    return burst_arq_share_sent(&a->bursts) > 0;
}

double arq_share_arrived(const arq *a)
{
    return arq_has_sent_bursts(a) ? a->bursts.progress : 1 - packet_arq_share_lacking(&a->packets);
}

bool arq_has_timed_out(const arq *a)
{
    return a->timeouts > 0;
}

/* With twice the band, bursts outrun all but the two quickest modes of packets. */
static bool two_bands_are_quicker(const arq *a)
{
    return burst_arq_has_upper_band(&a->bursts) && a->packets.mode > &ofdm_modes[MODE_PHONE];
}

static arq_state after_packet_ack(arq *a, const ack *heard)
{
    const packet_verdict verdict = packet_arq_take_ack(&a->packets, heard);
    const bool may_change = can_use_bursts(a) && packet_arq_share_lacking(&a->packets) > NEARLY_DONE;
    switch (verdict) {
    case PACKETS_ARE_SLOW:
        return may_change ? ARQ_OPENING : ARQ_SENDING_PACKETS;
    case PACKETS_WERE_LOST:
        return may_change ? ARQ_OPENING : ARQ_PROBING;
    case PACKETS_ARE_STUCK:
        return can_use_bursts(a) ? ARQ_OPENING : ARQ_HOPELESS;
    default:
        return may_change && two_bands_are_quicker(a) ? ARQ_OPENING : ARQ_SENDING_PACKETS;
    }
}

/* The far end lacks nothing of what was asked about, and so all of the item. */
static arq_state after_sounding(arq *a, const ack *heard)
{
    ack of_item = *heard;
    of_item.gap_count = 1;
    of_item.gaps[0].from = 0;
    of_item.gaps[0].to = a->item->payload.size;
    return after_packet_ack(a, &of_item);
}

static arq_state after_burst_ack(arq *a, const ack *heard)
{
    burst_arq_take_ack(&a->bursts, heard);
    const bool in_vain =
        burst_arq_share_sent(&a->bursts) >= MOST_SOUNDS || burst_arq_is_exhausted(&a->bursts);
    return in_vain ? ARQ_HOPELESS : ARQ_SENDING_REMAINDER;
}

static arq_state after_ack(arq *a, const ack *heard)
{
    if (a->view.state == ARQ_SOUNDING)
        return after_sounding(a, heard);
    if (arq_is_confirmed_by(a, heard)) {
        if (!ack_is_packet(heard))
            burst_arq_take_ack(&a->bursts, heard);
        return ARQ_DELIVERED;
    }
    if (names_item(a, heard, ACK_RECEIVED) && ++a->unkept_acks == MOST_UNKEPT_ACKS)
        return ARQ_NOT_KEPT;
    return ack_is_packet(heard) ? after_packet_ack(a, heard) : after_burst_ack(a, heard);
}

void arq_cut_turn(arq *a, double seconds)
{
    burst_arq_take_back(&a->bursts, seconds + EARLY_ACK_SECONDS);
}

void arq_take_ack(arq *a, const ack *heard)
{
    peer_learn(a->far, heard);
    a->acks++;
    a->timeouts = 0;
    a->view.answered = true;
    a->view.forecast = (tx_forecast){0};
    a->view.state = after_ack(a, heard);
}

static arq_state after_packet_timeout(const arq *a)
{
    const arq_state again = a->view.state == ARQ_PROBING ? ARQ_PROBING : ARQ_POLLING;
    if (!can_use_bursts(a))
        return a->timeouts < (a->view.answered ? MANY_TRIES : FEW_TRIES) ? again : ARQ_LAST_RESORT;
    if (!a->view.answered)
        return ARQ_SENDING_BLIND;
    if (a->timeouts < FEW_TRIES)
        return again;
    return burst_arq_has_choice(&a->bursts) ? ARQ_REMINDING : ARQ_OPENING;
}

static arq_state after_burst_timeout(const arq *a)
{
    if (burst_arq_is_exhausted(&a->bursts))
        return ARQ_UNANSWERED;
    if (a->view.answered && a->timeouts < MANY_TRIES)
        return ARQ_REMINDING;
    return burst_arq_has_tried_all(&a->bursts) ? ARQ_UNANSWERED : ARQ_SENDING_BLIND;
}

void arq_take_timeout(arq *a)
{
    a->timeouts++;
    if (arq_is_in_bursts(&a->view)) {
        a->view.state = after_burst_timeout(a);
        /* The last turn may have been spoken, but most who listen have had the sung ones. */
        if (a->view.state == ARQ_UNANSWERED && !a->view.answered && a->bursts.sent[BURST_SUNG])
            a->view.mode = waveforms[BURST_SUNG].mode;
        return;
    }
    a->view.state = after_packet_timeout(a);
    if (arq_is_in_bursts(&a->view))
        a->timeouts = 0;
}

/* It shows nothing of the path, so the next turn is a short one of the same kind. */
void arq_take_crossing(arq *a)
{
    if (++a->crossings > MOST_CROSSINGS)
        arq_take_timeout(a);
    else if (a->view.state == ARQ_SENDING_BLIND)
        burst_arq_repeat_trial(&a->bursts);
    else if (arq_is_in_bursts(&a->view))
        a->view.state = ARQ_REMINDING;
    else if (a->view.state == ARQ_SENDING_PACKETS)
        a->view.state = ARQ_POLLING;
}

static void add_content(arq *a, turn *t)
{
    switch (a->view.state) {
    case ARQ_PROBING:
        packet_arq_add_probes(&a->packets, &t->packets);
        break;
    case ARQ_SOUNDING:
        packet_arq_add_empty_probes(&t->packets);
        break;
    case ARQ_SENDING_PACKETS:
        packet_arq_add_lacking(&a->packets, &t->packets);
        break;
    case ARQ_OPENING:
        burst_arq_add_opening(&a->bursts, t);
        break;
    case ARQ_SENDING_REMAINDER:
        burst_arq_add_remainder(&a->bursts, t);
        break;
    case ARQ_REMINDING:
        burst_arq_add_reminder(&a->bursts, max_int(a->timeouts, 1), t);
        break;
    case ARQ_SENDING_BLIND:
        burst_arq_add_blind(&a->bursts, t);
        break;
    case ARQ_LAST_RESORT:
        packet_arq_add_all(&a->packets, &t->packets);
        break;
    default:
        break;
    }
}

static void describe_packets(arq *a)
{
    arq_view *v = &a->view;
    if (a->packets.mode)
        v->mode = a->packets.baud ? "serial" : a->packets.mode->name;
    if (v->state == ARQ_LAST_RESORT) {
        v->progress_before = 0;
        v->progress_after = 1;
    } else if (v->state == ARQ_POLLING) {
        v->progress_before = v->progress_after;
    } else {
        v->progress_before = 1 - packet_arq_share_lacking(&a->packets);
        v->progress_after = v->progress_before + (double)a->packets.sent / (double)a->item->payload.size;
    }
}

static void describe_bursts(arq *a, const turn *t, bool is_first)
{
    arq_view *v = &a->view;
    v->mode = t->parts[0].waveform->mode;
    if (v->state == ARQ_SENDING_REMAINDER)
        v->progress_before = a->bursts.progress;
    else
        v->progress_before = is_first ? 0 : v->progress_after;
    v->progress_after = v->answered ? a->bursts.expected_progress : fmin(burst_arq_share_sent(&a->bursts), 1);
    v->sound_before_s = v->sound_after_s;
    v->sound_after_s = burst_arq_blind_seconds(&a->bursts);
}

turn arq_next_turn(arq *a)
{
    turn t = {.packets.head = {.in_session = true, .id = a->view.session, .length = a->item->payload.size}};
    const bool has_sent_bursts = arq_has_sent_bursts(a);
    a->view.turn_number = a->acks + 1;
    add_content(a, &t);
    bool polls = a->view.state != ARQ_LAST_RESORT;
    if (t.part_count) {
        polls = format_of(t.parts[t.part_count - 1].header.version)->ends_with_poll;
        a->packets.mode = NULL; /* A return to packets starts with a choice of mode. */
        describe_bursts(a, &t, !has_sent_bursts);
    } else {
        describe_packets(a);
    }
    if (polls)
        packet_arq_add_poll(&a->packets, poll_number(a), &t.packets);
    return t;
}

void arq_destroy(arq *a)
{
    free(a);
}
