#include "station/burst_arq.h"

#include "tx/pace.h"

enum { LEAST_TURN = 4, TRIAL_SYLLABLES = 12, REMINDER_SYLLABLES = 6 };
/* These are in blind turns. Every path but a vocoder is likely to answer one of the first two. */
enum { TURNS_BEFORE_SPEAKING = 2, TURNS_BETWEEN_SPEAKING = 5 };
/* Sung syllables that bring less than this a second are being removed, and spoken ones are worth a try. AMR
 * at 5.9 kbit/s brings about twice as much. */
#define FAINT_BITS_A_SECOND 150
#define WORTH_DOUBTING_SECONDS 25.0 /* of speech. Trying the quick kinds again takes about 10 s. */
#define SPOKEN_HEADER_BITS 1500 /* that the rows have brought by the time that a full header can be read */
#define DECODING_SPARE 1.05
#define TURN_SPARE 1.1       /* over what the far end seems to need, since another turn costs seconds */
#define LEAST_PROGRESS 0.25  /* A lower figure in an ACK with no tallies is too rough to plan by. */
#define OPENING_PROGRESS 0.8 /* a guess, until an ACK tells */
#define MOST_PROGRESS 0.99
/* The upper band takes half of the power, which costs the lower one about this share of its bits. */
#define LEAST_UPPER_SHARE 0.2

/* About what the far end's decoder needs. */
static double bits_needed(const burst_arq *a)
{
    return DECODING_SPARE * 8 * (double)a->item->payload.size + 250;
}

static int bursts_needed(const burst_arq *a, int kind, path_grade path)
{
    return pace_bursts_needed(&waveforms[kind], load_of(a->item), path);
}

static int longest_turn(int kind)
{
    return (int)(ARQ_LONGEST_TURN_SECONDS / waveforms[kind].period_s);
}

double burst_arq_least_seconds(const item *it)
{
    return pace_forecast(&waveforms[BURST_HISS], load_of(it)).good_s;
}

bool burst_arq_may_serve(const peer *far, const item *it)
{
    return peer_may_take(far, &waveforms[BURST_HISS], it);
}

bool burst_arq_has_upper_band(const burst_arq *a)
{
    return a->wideband && peer_hears(a->far, &waveforms[BURST_UPPER_HISS]);
}

bool burst_arq_has_choice(const burst_arq *a)
{
    return peer_hears(a->far, &waveforms[BURST_SUNG]);
}

/* An older receiver stops counting when the item is whole. */
void burst_arq_take_ack(burst_arq *a, const ack *heard)
{
    const int tallies = format_of(heard->version)->tallies;
    a->progress = heard->progress;
    for (int kind = 0; kind < BURST_KINDS; kind++) {
        const double least = heard->status == ACK_INCOMPLETE ? 0 : a->bits[kind];
        const int counted = a->sent[kind] - a->written_off[kind];
        if (counted > 0 && waveforms[kind].tally < tallies)
            a->bits[kind] = fmax(heard->heard_bits[waveforms[kind].tally] / counted, least);
    }
    if (!tallies)
        a->bits[BURST_HISS] =
            fmax(a->progress, LEAST_PROGRESS) * bits_needed(a) / max_int(a->sent[BURST_HISS], 1);
}

/* Hiss comes last in a turn. */
void burst_arq_take_back(burst_arq *a, double seconds)
{
    const double hiss_s = a->latest[BURST_HISS] * waveforms[BURST_HISS].period_s;
    for (int kind = 0; kind < BURST_KINDS; kind++) {
        const double unheard_s = kind == BURST_SUNG ? seconds - hiss_s : seconds;
        a->sent[kind] -= (int)clamp(unheard_s / waveforms[kind].period_s, 0, a->latest[kind]);
    }
}

static int version_of(const burst_arq *a, int kind)
{
    return peer_format_for(a->far, &waveforms[kind], a->item);
}

/* Whether any far end that can take the item in hiss has that kind too. */
static bool comes_with_hiss(const burst_arq *a, int kind)
{
    return waveforms[kind].first_version <= version_of(a, BURST_HISS);
}

static density density_of(const burst_arq *a, int kind)
{
    const int dense_count = burst_dense_count(&waveforms[kind], a->item->payload.size);
    const bool is_dense =
        a->bits[kind] > 0 ? a->bits[kind] * dense_count > bits_needed(a) : a->sent[kind] < dense_count;
    return is_dense ? DENSITY_16QAM : DENSITY_QPSK;
}

static bool uses_upper_band(const burst_arq *a)
{
    if (!a->wideband || !comes_with_hiss(a, BURST_UPPER_HISS))
        return false;
    if (a->has_tried_upper_band && a->bits[BURST_HISS] > 0)
        return a->bits[BURST_UPPER_HISS] > LEAST_UPPER_SHARE * a->bits[BURST_HISS];
    return density_of(a, BURST_HISS) == DENSITY_16QAM;
}

/* The bits that a burst of that kind is expected to bring, with the upper band if that goes too. */
static double expected_bits(const burst_arq *a, int kind)
{
    return a->bits[kind] + (kind == BURST_HISS && uses_upper_band(a) ? a->bits[BURST_UPPER_HISS] : 0);
}

static void add_part(burst_arq *a, int kind, int count, part_role role, turn *t)
{
    const int version = version_of(a, kind);
    const bool is_wide = kind == BURST_HISS && uses_upper_band(a);
    if (!t->part_count)
        memset(a->latest, 0, sizeof a->latest);
    burst_part *p = &t->parts[t->part_count++];
    *p = part_of_item(a->item, version, &waveforms[kind], (uint32_t)a->sent[kind], count);
    p->is_wide = is_wide;
    p->header.id = a->session;
    p->header.role = role;
    p->header.density = format_of(version)->has_densities ? density_of(a, kind) : DENSITY_TAPERING;
    a->expected_progress =
        fmin(a->expected_progress + count * expected_bits(a, kind) / bits_needed(a), MOST_PROGRESS);
    a->sent[kind] += count;
    a->latest[kind] = count;
    if (is_wide) {
        a->sent[BURST_UPPER_HISS] += count;
        a->latest[BURST_UPPER_HISS] = count;
        a->has_tried_upper_band = true;
    }
}

static void add_trial(burst_arq *a, int syllables, part_role role, turn *t)
{
    add_part(a, BURST_SUNG, min_int(syllables, longest_turn(BURST_SUNG)), role, t);
    if (part_hiss_after(role))
        add_part(a, BURST_HISS, part_hiss_after(role), PART_ENDS_TURN, t);
    a->trials++;
}

void burst_arq_add_opening(burst_arq *a, turn *t)
{
    const path_grade path = a->grade == PATH_GOOD ? PATH_GOOD : PATH_MOBILE;
    const int least = max_int(LEAST_TURN, waveforms[BURST_HISS].pace.paths[a->grade].least_bursts);
    const int bursts = bursts_needed(a, BURST_HISS, path) / (uses_upper_band(a) ? 2 : 1);
    add_part(a, BURST_HISS, clamp_int(bursts, least, longest_turn(BURST_HISS)), PART_ENDS_TURN, t);
    a->expected_progress = OPENING_PROGRESS;
}

static double bits_a_second(const burst_arq *a, int kind)
{
    return expected_bits(a, kind) / waveforms[kind].period_s;
}

static int quickest_kind(const burst_arq *a)
{
    const int kind = bits_a_second(a, BURST_SUNG) > bits_a_second(a, BURST_HISS) ? BURST_SUNG : BURST_HISS;
    return bits_a_second(a, BURST_SPOKEN) > bits_a_second(a, kind) ? BURST_SPOKEN : kind;
}

static bool may_gain_by_speaking(const burst_arq *a)
{
    const bool is_untried = !a->sent[BURST_SPOKEN] && a->bits[BURST_SPOKEN] == 0;
    return is_untried && quickest_kind(a) == BURST_SUNG &&
           bits_a_second(a, BURST_SUNG) < FAINT_BITS_A_SECOND &&
           peer_may_hear(a->far, &waveforms[BURST_SPOKEN]);
}

/* A spoken header takes long, and each turn has its own. */
static int least_spoken(const burst_arq *a)
{
    const int most = waveforms[BURST_SPOKEN].pace.paths[PATH_WORST].least_bursts;
    return (int)fmin(SPOKEN_HEADER_BITS / fmax(a->bits[BURST_SPOKEN], 1) + LEAST_TURN, most);
}

double burst_arq_bytes_a_second(const burst_arq *a, double turning_s)
{
    const double bits = bits_a_second(a, quickest_kind(a));
    const double sounding = ARQ_LONGEST_TURN_SECONDS / (ARQ_LONGEST_TURN_SECONDS + turning_s);
    return sounding * bits / 8 / DECODING_SPARE;
}

/* The turns before the spoken one may have gone unheard only because the far end was sending, or not yet
 * there. */
static bool doubts_vocoder(const burst_arq *a)
{
    const bool is_only_spoken =
        a->bits[BURST_SPOKEN] > 0 && a->bits[BURST_SUNG] == 0 && a->bits[BURST_HISS] == 0;
    return is_only_spoken && !a->has_doubted_vocoder &&
           (1 - a->progress) * bits_needed(a) > WORTH_DOUBTING_SECONDS * bits_a_second(a, BURST_SPOKEN);
}

/* The spoken part's header lasts to the end of the turn, so that a far end which hears nothing else waits. */
static void add_trial_after_speech(burst_arq *a, turn *t)
{
    for (int kind = 0; kind < BURST_KINDS; kind++)
        a->written_off[kind] = a->bits[kind] > 0 ? 0 : a->sent[kind];
    add_part(a, BURST_SPOKEN, least_spoken(a), PART_ENDS_TURN, t);
    add_trial(a, REMINDER_SYLLABLES, PART_BEFORE_SHORT_HISS, t);
    const double trial_s = REMINDER_SYLLABLES * waveforms[BURST_SUNG].period_s +
                           SHORT_HISS_BURSTS * waveforms[BURST_HISS].period_s;
    t->parts[0].header.last += (uint32_t)ceil(trial_s / waveforms[BURST_SPOKEN].period_s);
    a->has_doubted_vocoder = true;
}

void burst_arq_add_remainder(burst_arq *a, turn *t)
{
    a->expected_progress = a->progress;
    if (doubts_vocoder(a)) {
        add_trial_after_speech(a, t);
        return;
    }
    if (may_gain_by_speaking(a)) {
        add_part(a, BURST_SPOKEN, least_spoken(a), PART_ENDS_TURN, t);
        return;
    }
    const int kind = quickest_kind(a);
    const double lacking = (1 - a->progress) * bits_needed(a) /
                           fmax(expected_bits(a, kind), waveforms[kind].pace.paths[PATH_WORST].bits);
    const int for_header = kind == BURST_SPOKEN
                               ? least_spoken(a)
                               : LEAST_TURN + waveforms[kind].pace.paths[PATH_GOOD].least_bursts;
    const int least = min_int(max_int(for_header, a->sent[kind] / 8), longest_turn(kind));
    add_part(a, kind, (int)clamp(TURN_SPARE * lacking + 1, least, longest_turn(kind)), PART_ENDS_TURN, t);
}

/* A noise suppressor may have come on, in either direction. A far end that has answered speech may have a
 * vocoder on the way back. */
void burst_arq_add_reminder(burst_arq *a, int timeouts, turn *t)
{
    if (quickest_kind(a) == BURST_SPOKEN || (a->bits[BURST_SPOKEN] > 0 && timeouts != 2))
        add_part(a, BURST_SPOKEN, timeouts * least_spoken(a), PART_ENDS_TURN, t);
    else if (burst_arq_has_choice(a))
        add_trial(a, REMINDER_SYLLABLES * timeouts,
                  timeouts == 2 ? PART_BEFORE_LONG_HISS : PART_BEFORE_SHORT_HISS, t);
    else
        add_part(a, BURST_HISS, min_int(LEAST_TURN << timeouts, longest_turn(BURST_HISS)), PART_ENDS_TURN, t);
}

/* It doubles what has gone, or sends all the rest if doubling would leave little. */
static int blind_count(const burst_arq *a, int kind)
{
    const int rest = (int)ceil((1 - burst_arq_share_sent(a)) * bursts_needed(a, kind, PATH_WORST));
    const int doubled = max_int(a->sent[kind], bursts_needed(a, kind, PATH_MOBILE) - a->sent[kind]);
    return clamp_int(2 * doubled > rest ? rest : doubled, LEAST_TURN, longest_turn(kind));
}

static void add_stage(burst_arq *a, turn *t)
{
    const burst_stage *stage = &a->stage;
    if (waveform_kind(stage->waveform) == BURST_SUNG)
        add_trial(a, stage->bursts, stage->has_long_trial ? PART_BEFORE_LONG_HISS : PART_BEFORE_SHORT_HISS,
                  t);
    else
        add_part(a, waveform_kind(stage->waveform), stage->bursts, PART_ENDS_TURN, t);
    t->parts[0].header.density = stage->density;
    a->stage.bursts = 0;
}

bool burst_arq_is_time_to_speak(const peer *far, int blind_turns)
{
    return blind_turns % TURNS_BETWEEN_SPEAKING == TURNS_BEFORE_SPEAKING &&
           peer_may_hear(far, &waveforms[BURST_SPOKEN]);
}

burst_stage burst_arq_spoken_trial(const item *it)
{
    const waveform *w = &waveforms[BURST_SPOKEN];
    const int most = w->pace.paths[PATH_WORST].least_bursts;
    const int bursts = min_int(pace_bursts_needed(w, load_of(it), PATH_POOR), most);
    return (burst_stage){.waveform = w, .bursts = bursts, .density = DENSITY_16QAM};
}

/* The first trial is short, as an answer may well come. A short item is then simply sung, unless hiss would
 * reach an older far end. The second trial has enough hiss for a path that is too weak for anything else. */
void burst_arq_add_blind(burst_arq *a, turn *t)
{
    const int good = bursts_needed(a, BURST_SUNG, PATH_GOOD) + 1;
    if (!a->stage.bursts && burst_arq_is_time_to_speak(a->far, a->trials)) {
        a->stage = burst_arq_spoken_trial(a->item);
        a->trials++;
    }
    if (a->stage.bursts)
        add_stage(a, t);
    else if (!peer_may_hear(a->far, &waveforms[BURST_SUNG]))
        add_part(a, BURST_HISS, blind_count(a, BURST_HISS), PART_ENDS_TURN, t);
    else if (a->trials == 0 && good <= TRIAL_SYLLABLES && comes_with_hiss(a, BURST_SUNG))
        add_trial(a, good, PART_ENDS_TURN, t);
    else if (a->trials == 0)
        add_trial(a, min_int(good, TRIAL_SYLLABLES), PART_BEFORE_SHORT_HISS, t);
    else
        add_trial(a, blind_count(a, BURST_SUNG),
                  a->trials == 1 ? PART_BEFORE_LONG_HISS : PART_BEFORE_SHORT_HISS, t);
}

void burst_arq_repeat_trial(burst_arq *a)
{
    a->trials = 0;
}

double burst_arq_share_sent(const burst_arq *a)
{
    if (quickest_kind(a) == BURST_SPOKEN)
        return (double)a->sent[BURST_SPOKEN] / bursts_needed(a, BURST_SPOKEN, PATH_WORST);
    return (double)a->sent[BURST_SUNG] / bursts_needed(a, BURST_SUNG, PATH_WORST) +
           (double)a->sent[BURST_HISS] / bursts_needed(a, BURST_HISS, PATH_WORST);
}

bool burst_arq_has_tried_all(const burst_arq *a)
{
    const bool has_yet_to_speak = !a->sent[BURST_SPOKEN] && burst_arq_is_time_to_speak(a->far, a->trials);
    return burst_arq_share_sent(a) >= 1 && !has_yet_to_speak;
}

double burst_arq_blind_seconds(const burst_arq *a)
{
    return a->sent[BURST_SUNG] * waveforms[BURST_SUNG].period_s;
}

tx_forecast burst_arq_blind_forecast(const burst_arq *a)
{
    return pace_forecast(&waveforms[BURST_SUNG], load_of(a->item));
}

bool burst_arq_is_exhausted(const burst_arq *a)
{
    for (int kind = 0; kind < BURST_KINDS; kind++)
        if (a->sent[kind] + longest_turn(kind) > (int)waveforms[kind].indices)
            return true;
    return false;
}
