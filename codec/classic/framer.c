#include "codec/classic/framer.h"

#include <stdlib.h>
#include <string.h>

#include "codec/classic/mend.h"

enum {
    MOST_SLOTS =
        CLASSIC_PIXELS * 5 / 4, /* a slot is a word's time; a stalled sender takes more than 16,384 */
    IDLE_SLOTS = IDLE_BITS / WORD_BITS,
    ADRIFT = WORD_BITS, /* the explanation "not words"; 0 to 7 are the phases */
    PROOF_WORDS = 96,
    PATIENCE_SLOTS = 1500, /* five seconds adrift end the picture */
    FLIP_SPAN = 11,        /* a wrong symbol spoils four bits, and the descrambler repeats them 7 later */
    /* Random bits break one rule a slot, and words on a very bad line one in ten slots. */
    COST_BROKEN_RULE = 4096,
    COST_ADRIFT = 1536,
    COST_CHANGE = 12288,
    COST_MOVED = 1, /* where a flat picture fits several phases, the first one stands */
    COST_IMPOSSIBLE = 1 << 24,
};

typedef struct {
    uint8_t bits, lost;
    uint8_t joined; /* a bit for each phase: its best path was adrift in the slot before */
    uint8_t left;   /* the state before, on the best path that is adrift here */
    uint8_t state;  /* the best state here: so far, and after tracing back, in the end */
} slot;

struct framer {
    uint8_t *levels;
    int dibits; /* counted from the first word, so negative in the idle bits */
    int slots, good_words, adrift_slots, broken_words;
    uint64_t recent; /* bits, the newest highest; a lost bit counts as 1 */
    bool saw_idle, ever_broken;
    int cost[ADRIFT + 1];
    slot slot[MOST_SLOTS + 3];
    struct {
        uint16_t flips;
        uint8_t margin;
    } guess[(MOST_SLOTS + 3) * 4];
    word words[MOST_SLOTS];
};

framer *framer_create(still_error *error)
{
    return allocate(1, sizeof(framer), error);
}

void framer_start(framer *f, uint8_t *levels)
{
    memset(f, 0, offsetof(framer, guess));
    f->levels = levels;
    memset(levels, 0, CLASSIC_PIXELS);
    f->dibits = -IDLE_BITS / 2;
    for (int state = 1; state <= ADRIFT; state++)
        f->cost[state] = COST_CHANGE;
}

static unsigned word_at(const framer *f, int at, int phase)
{
    return (unsigned)(f->slot[at].bits | f->slot[at + 1].bits << 8) >> phase & 0xFF;
}

static int broken_rules(unsigned bits)
{
    return (int)((~bits & 1) + (bits >> 7));
}

static void weigh_slot(framer *f, int at)
{
    slot *s = &f->slot[at];
    const int joining = f->cost[ADRIFT] + COST_CHANGE, lost = s->lost | s[1].lost << 8;
    int leaving = f->cost[ADRIFT], best = ADRIFT;
    s->left = ADRIFT;
    for (int phase = 0; phase < ADRIFT; phase++) {
        if (f->cost[phase] + COST_CHANGE < leaving) {
            leaving = f->cost[phase] + COST_CHANGE;
            s->left = (uint8_t)phase;
        }
        s->joined |= (uint8_t)((joining < f->cost[phase]) << phase);
        f->cost[phase] = lost >> phase & 0xFF ? COST_IMPOSSIBLE
                                              : min_int(joining, f->cost[phase]) +
                                                    COST_BROKEN_RULE * broken_rules(word_at(f, at, phase)) +
                                                    (phase ? COST_MOVED : 0);
    }
    f->cost[ADRIFT] = leaving + COST_ADRIFT;
    for (int phase = 0; phase < ADRIFT; phase++)
        best = f->cost[phase] < f->cost[best] ? phase : best;
    const int least = f->cost[best];
    for (int state = 0; state <= ADRIFT; state++)
        f->cost[state] -= least;
    s->state = (uint8_t)best;
}

static bool take_slot(framer *f)
{
    const int at = f->slots++;
    weigh_slot(f, at);
    const int state = f->slot[at].state;
    f->ever_broken |= f->slot[at].lost || (state && state != ADRIFT);
    f->adrift_slots = state == ADRIFT ? f->adrift_slots + 1 : 0;
    if (state != ADRIFT) {
        const unsigned bits = word_at(f, at, state);
        *(broken_rules(bits) ? &f->broken_words : &f->good_words) += 1;
        if (at < CLASSIC_PIXELS)
            f->levels[at] = bits >> 1 & CLASSIC_WHITE;
    }
    /* Even a black picture has a start bit in every slot. */
    f->saw_idle = framer_has_picture(f) && __builtin_popcountll(f->recent >> 16) <= 1;
    const bool overdue = f->slots >= CLASSIC_PIXELS + 2 * IDLE_SLOTS && state == ADRIFT;
    return !f->saw_idle && !overdue && f->adrift_slots < PATIENCE_SLOTS && f->slots < MOST_SLOTS;
}

bool framer_push(framer *f, dibit next)
{
    const int at = f->dibits++;
    if (at < 0)
        return true;
    f->slot[at / 4].bits |= (uint8_t)(next.bits << at % 4 * 2);
    f->slot[at / 4].lost |= (uint8_t)((next.lost ? 3 : 0) << at % 4 * 2);
    f->guess[at].flips = next.flips;
    f->guess[at].margin = next.margin;
    f->recent = f->recent >> 2 | (uint64_t)(next.lost ? 3 : next.bits) << 62;
    return at % 4 != 3 || at < 4 || take_slot(f);
}

bool framer_has_picture(const framer *f)
{
    return f->good_words >= PROOF_WORDS;
}

bool framer_in_step(const framer *f)
{
    return framer_has_picture(f) && !f->adrift_slots;
}

int framer_words(const framer *f)
{
    return f->slots;
}

/* The slot in which the closing idle bits most likely begin. On a noisy line, near where they belong is
 * there. */
static int find_end(const framer *f)
{
    const int first = max_int(f->slots - 3 * IDLE_SLOTS, 0), favour = f->broken_words > 16 ? 10
                                                                      : f->ever_broken     ? 1
                                                                                           : 5;
    int phase = 0, end = f->slots, least = INT32_MAX;
    for (int at = first; at < f->slots - IDLE_SLOTS; at++)
        phase = f->slot[at].state == ADRIFT ? phase : f->slot[at].state;
    for (int at = f->slots, cost = 0; at > first; at--) {
        const int here = cost - (at == CLASSIC_PIXELS ? favour : 0);
        end = here < least ? at : end;
        least = min_int(here, least);
        const unsigned bits = word_at(f, at - 1, phase);
        cost += 2 * __builtin_popcount(bits) - (bits & 1 ? 0 : 4);
    }
    return end;
}

static void trace_back(framer *f, int count)
{
    for (int at = count - 1; at > 0; at--) {
        const slot *s = &f->slot[at];
        f->slot[at - 1].state = s->state == ADRIFT ? s->left : s->joined >> s->state & 1 ? ADRIFT : s->state;
    }
}

/* A mask of the start and stop bits that are wrong, among the FLIP_SPAN bits from `first`; `rules` gets all.
 */
static unsigned wrong_marks(const framer *f, int first, int phase, unsigned *rules)
{
    unsigned wrong = 0;
    *rules = 0;
    for (int i = 0; i < FLIP_SPAN; i++) {
        const int at = first + i, place = (at + WORD_BITS - phase) % WORD_BITS;
        if (place != 0 && place != WORD_BITS - 1)
            continue;
        *rules |= 1U << i;
        wrong |= (unsigned)((f->slot[at / 8].bits >> at % 8 & 1) != (place == 0)) << i;
    }
    return wrong;
}

/* Start and stop bits are parity checks on the modem's decisions. Takes the least sure of the second guesses
 * that mends the given bit and breaks no other rule. */
static void repair(framer *f, int bit, int phase)
{
    int best = -1;
    for (int at = max_int((bit - FLIP_SPAN + 2) / 2, 0); at <= bit / 2; at++) {
        unsigned rules;
        const unsigned wrong = wrong_marks(f, 2 * at, phase, &rules), flips = f->guess[at].flips;
        if (at < f->dibits && (flips & wrong) >> (bit - 2 * at) & 1 && !(flips & rules & ~wrong) &&
            (best < 0 || f->guess[at].margin < f->guess[best].margin))
            best = at;
    }
    for (int i = 0; best >= 0 && i < FLIP_SPAN; i++)
        f->slot[(2 * best + i) / 8].bits ^= (uint8_t)((f->guess[best].flips >> i & 1) << (2 * best + i) % 8);
}

static void read_words(framer *f, int count)
{
    for (int at = 0; at < count; at++) {
        const int phase = f->slot[at].state;
        f->words[at] = (word){0, phase == ADRIFT                       ? WORD_LOST
                                 : broken_rules(word_at(f, at, phase)) ? WORD_REPAIRED
                                                                       : WORD_GOOD};
    }
    for (int at = 0; at < count; at++)
        if (f->words[at].state == WORD_REPAIRED) {
            repair(f, at * WORD_BITS + f->slot[at].state, f->slot[at].state);
            repair(f, at * WORD_BITS + f->slot[at].state + WORD_BITS - 1, f->slot[at].state);
        }
    for (int at = 0; at < count; at++)
        if (f->words[at].state != WORD_LOST) {
            const unsigned bits = word_at(f, at, f->slot[at].state);
            f->words[at] =
                (word){bits >> 1 & CLASSIC_WHITE, broken_rules(bits) ? WORD_SUSPECT : f->words[at].state};
        }
}

void framer_finish(framer *f, long *lost, long *damaged)
{
    const bool near_end = f->slots >= CLASSIC_PIXELS && f->slots <= CLASSIC_PIXELS + 3 * IDLE_SLOTS;
    const int count = f->saw_idle ? find_end(f) : near_end ? CLASSIC_PIXELS : f->slots;
    trace_back(f, count);
    read_words(f, count);
    mend_picture(f->words, count, f->saw_idle || near_end, f->levels, lost, damaged);
}

void framer_destroy(framer *f)
{
    free(f);
}
