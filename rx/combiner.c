#include "rx/combiner.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "codec/buffer.h"
#include "codec/fec/raptor_decoder.h"

enum {
    MOST_LLRS = 24000000,
    LARGE_FILE_LLRS_A_BIT = 7, /* A megabyte over a mobile call needs about five, which is more than that. */
    MOST_LLRS_A_BIT = 24,
    SPARE_BITS = 5000, /* so that the shortest payload has room for some bursts */
    /* Work is counted in messages updated, each of which takes about 2.5 ns. */
    WORK_A_CALL = 3000000,
    WORK_A_BURST = 60000000,
    LEAST_ITERATIONS = 4,
    MOST_ITERATIONS = 200,
    MOST_WHEN_SURE = 12, /* iterations, with nearly all bits sure and the CRC still wrong */
};
/* The information at which a word decodes, over its size, is about the first plus the second over the
 * information in one LLR: a fit to white noise from -6 to 25 dB, which the test paths follow within 0.1. */
#define USUAL_OVERHEAD 1.03
#define WEAK_LLR_OVERHEAD 0.02
#define USUAL_EXTRA_BITS 250
/* A segment is first tried with this share of its size, as the LLRs of a speech codec understate their
 * information by up to an eighth. */
#define FIRST_TRY 0.85
#define LEAST_GAIN 2e-4F        /* in sureness from one iteration, below which the decoder is stuck */
#define MOST_MISSED_SHARE 0.025 /* of the information: about what one burst brings on a fair path */
#define NEARLY_SURE 0.96F
#define RESTART_STEP 1.3 /* a decoder that false LLRs led astray starts afresh at each such growth */

typedef struct {
    uint32_t first_row;
    int rows;
    float information;
    int8_t *llrs;
} stored_burst;

struct combiner {
    size_t length, llr_count;
    buffer bursts; /* of stored_burst */
    double information, restart_at;
    int segment; /* the first that is not decoded */
    raptor_decoder *decoder;
    int fed;       /* bursts that the decoder has been given */
    double missed; /* the information that those have gained since */
    /* Since the latest burst: */
    bool stuck;
    int iterations, sure_iterations;
    long work;
    float sureness;
    uint8_t bytes[];
};

combiner *combiner_create(size_t length, still_error *error)
{
    combiner *c = allocate(1, sizeof *c + length, error);
    if (c)
        c->length = length;
    return c;
}

static stored_burst *burst_at(const combiner *c, int i)
{
    return (stored_burst *)c->bursts.bytes + i;
}

static int burst_count(const combiner *c)
{
    return (int)(c->bursts.size / sizeof(stored_burst));
}

static void restart(combiner *c)
{
    raptor_decoder_destroy(c->decoder);
    c->decoder = NULL;
    c->missed = 0;
    c->fed = c->iterations = c->sure_iterations = 0;
}

static size_t llrs_in(int rows)
{
    return (size_t)rows * RAPTOR_LANES;
}

/* A burst of a second sending adds to the first's. It tells less than a fresh one, and counts for half. */
static void add_again(combiner *c, stored_burst *old, const soft_rows *rows)
{
    const size_t count = llrs_in(old->rows);
    for (size_t i = 0; i < count; i++)
        old->llrs[i] = (int8_t)clamp_int(old->llrs[i] + rows->llrs[i], -INT8_MAX, INT8_MAX);
    const float gained = rows->information / 2 * (1 - rows->information / (float)count);
    old->information += gained;
    c->information += gained;
    restart(c);
}

static size_t most_llrs(const combiner *c)
{
    const size_t bits = 8 * c->length;
    if (LARGE_FILE_LLRS_A_BIT * bits > MOST_LLRS)
        return LARGE_FILE_LLRS_A_BIT * bits;
    return min_size(MOST_LLRS, MOST_LLRS_A_BIT * (bits + SPARE_BITS));
}

static void add_new(combiner *c, const soft_rows *rows)
{
    const size_t count = llrs_in(rows->count);
    if (c->llr_count + count > most_llrs(c))
        return;
    const stored_burst added = {.first_row = rows->first,
                                .rows = rows->count,
                                .information = rows->information,
                                .llrs = allocate(count, 1, NULL)};
    if (added.llrs)
        buffer_add(&c->bursts, &added, sizeof added);
    if (!added.llrs || c->bursts.failed) {
        free(added.llrs);
        return;
    }
    memcpy(added.llrs, rows->llrs, count);
    c->llr_count += count;
    c->information += rows->information;
}

static stored_burst *find_burst(const combiner *c, const soft_rows *rows)
{
    for (int i = 0; i < burst_count(c); i++)
        if (burst_at(c, i)->first_row == rows->first && burst_at(c, i)->rows == rows->count)
            return burst_at(c, i);
    return NULL;
}

/* A decoder that has the old reading goes on with that, until it has missed enough to be worth starting
 * again. */
static void replace_burst(combiner *c, const soft_rows *rows)
{
    int place = burst_count(c) - 1;
    while (place >= 0 && burst_at(c, place)->first_row != rows->first)
        place--;
    int8_t *llrs = place >= 0 ? allocate(llrs_in(rows->count), 1, NULL) : NULL;
    if (!llrs)
        return;
    memcpy(llrs, rows->llrs, llrs_in(rows->count));
    stored_burst *b = burst_at(c, place);
    const float gained = rows->information - b->information;
    c->llr_count = c->llr_count - llrs_in(b->rows) + llrs_in(rows->count);
    c->information += gained;
    free(b->llrs);
    *b = (stored_burst){
        .first_row = rows->first, .rows = rows->count, .information = rows->information, .llrs = llrs};
    if (place < c->fed)
        c->missed += gained;
    if (c->missed > MOST_MISSED_SHARE * c->information) {
        restart(c);
        c->stuck = false;
        c->work = 0;
    }
}

void combiner_add(combiner *c, const soft_rows *rows)
{
    if (rows->replaces) {
        replace_burst(c, rows);
        return;
    }
    stored_burst *old = find_burst(c, rows);
    if (old)
        add_again(c, old, rows);
    else
        add_new(c, rows);
    if (c->information > c->restart_at)
        restart(c);
    c->stuck = false;
    c->work = c->iterations = c->sure_iterations = 0;
}

static bool feed(combiner *c)
{
    const uint32_t segments = (uint32_t)raptor_segments(c->length);
    if (!c->decoder) {
        c->decoder = raptor_decoder_create(raptor_segment_code(c->length, c->segment), NULL);
        c->restart_at = RESTART_STEP * c->information;
    }
    for (; c->decoder && c->fed < burst_count(c); c->fed++) {
        const stored_burst *b = burst_at(c, c->fed);
        for (int i = 0; i < b->rows; i++) {
            const uint32_t row = b->first_row + (uint32_t)i;
            if (row % segments == (uint32_t)c->segment)
                raptor_decoder_add(c->decoder, row / segments, b->llrs + llrs_in(i));
        }
    }
    return c->decoder != NULL;
}

static void iterate(combiner *c)
{
    const float before = c->sureness;
    c->sureness = raptor_decoder_iterate(c->decoder);
    c->work += raptor_decoder_cost(c->decoder);
    const bool sure = c->sureness > NEARLY_SURE;
    if (sure && raptor_decoder_decide(c->decoder, c->bytes + raptor_segment_start(c->length, c->segment))) {
        c->segment++;
        c->work = 0;
        restart(c);
        return;
    }
    c->iterations++;
    c->sure_iterations += sure;
    c->stuck = c->work > WORK_A_BURST || c->iterations > MOST_ITERATIONS ||
               c->sure_iterations > MOST_WHEN_SURE ||
               (!sure && c->iterations >= LEAST_ITERATIONS && c->sureness - before < LEAST_GAIN);
}

bool combiner_work(combiner *c)
{
    const int segment = c->segment;
    if (c->stuck || segment == raptor_segments(c->length) ||
        c->information < FIRST_TRY * 8 * (double)c->length || !feed(c))
        return false;
    for (const long until = c->work + WORK_A_CALL; !c->stuck && c->segment == segment && c->work < until;)
        iterate(c);
    return true;
}

double combiner_needs(const combiner *c)
{
    const double each = fmax(c->information / fmax((double)c->llr_count, 1), 0.05);
    return (USUAL_OVERHEAD + WEAK_LLR_OVERHEAD / each) * 8 * (double)c->length + USUAL_EXTRA_BITS;
}

double combiner_has(const combiner *c)
{
    return c->information;
}

const uint8_t *combiner_bytes(const combiner *c, size_t *known)
{
    *known = raptor_segment_start(c->length, c->segment);
    return c->bytes;
}

void combiner_rest(combiner *c)
{
    restart(c);
}

size_t combiner_memory(const combiner *c)
{
    return c->length + c->llr_count + c->bursts.size;
}

static int strongest_first(const void *a, const void *b)
{
    const stored_burst *x = a, *y = b;
    const float lead = x->information / (float)x->rows - y->information / (float)y->rows;
    if (lead == 0)
        return x->first_row < y->first_row ? -1 : 1;
    return lead > 0 ? -1 : 1;
}

void combiner_drop_weakest(combiner *c)
{
    const int kept = burst_count(c) * 7 / 8;
    restart(c);
    if (burst_count(c))
        qsort(c->bursts.bytes, (size_t)burst_count(c), sizeof(stored_burst), strongest_first);
    for (int i = kept; i < burst_count(c); i++) {
        c->llr_count -= llrs_in(burst_at(c, i)->rows);
        c->information -= burst_at(c, i)->information;
        free(burst_at(c, i)->llrs);
    }
    c->bursts.size = (size_t)kept * sizeof(stored_burst);
}

void combiner_destroy(combiner *c)
{
    if (!c)
        return;
    for (int i = 0; i < burst_count(c); i++)
        free(burst_at(c, i)->llrs);
    buffer_free(&c->bursts);
    raptor_decoder_destroy(c->decoder);
    free(c);
}
