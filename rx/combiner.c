#include "rx/combiner.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "codec/buffer.h"
#include "codec/fec/raptor_decoder.h"
#include "line/bursts.h"

enum {
    MOST_LLRS = 24000000,
    LARGE_FILE_LLRS_A_BIT = 7, /* A megabyte over a mobile call needs about five, which is more than that. */
    MOST_LLRS_A_BIT = 24,
    MOST_SAVED_BURSTS = 1 << 14, /* nearly two hours of sound */
    SPARE_BITS = 5000,           /* so that the shortest payload has room for some bursts */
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
/* The LLRs of two hearings are as alike as this only if they have the same noise, or next to none. */
#define SAME_HEARING_CORRELATION 0.9
#define NEARLY_SURE 0.96F
#define RESTART_STEP 1.3 /* a decoder that false LLRs led astray starts afresh at each such growth */
/* A word that has not decoded with this share of what it needs has LLRs that are too sure, and is tried again
 * with them scaled down. One syllable through AMR held up a picture at 160 %, and 0.5 to 0.75 freed it. */
#define DOUBTFUL_SHARE 1.1
#define DOUBTED_SCALE 0.7F

typedef struct {
    int rows;
    float information;
    int8_t *llrs;
} reading;

typedef struct {
    uint32_t first_row;
    reading all;
    reading
        earlier; /* the hearings before the latest, which may yet be read better; zeroed if there are none */
} stored_burst;

struct combiner {
    size_t length, llr_count;
    buffer bursts; /* of stored_burst */
    double information, restart_at;
    int segment; /* the first that is not decoded */
    bool is_doubted;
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

static size_t most_llrs(const combiner *c)
{
    const size_t bits = 8 * c->length;
    if (LARGE_FILE_LLRS_A_BIT * bits > MOST_LLRS)
        return LARGE_FILE_LLRS_A_BIT * bits;
    return min_size(MOST_LLRS, MOST_LLRS_A_BIT * (bits + SPARE_BITS));
}

/* A burst that is heard again tells less than a fresh one, and counts for half. The LLRs are NULL if memory
 * runs out. */
static reading sum_of(const reading *earlier, const soft_rows *rows)
{
    reading sum = {.rows = max_int(earlier->rows, rows->count), .information = rows->information};
    sum.llrs = allocate(llrs_in(sum.rows), 1, NULL);
    if (!sum.llrs)
        return sum;
    memcpy(sum.llrs, rows->llrs, llrs_in(rows->count));
    for (size_t i = 0; i < llrs_in(earlier->rows); i++)
        sum.llrs[i] = (int8_t)clamp_int(sum.llrs[i] + earlier->llrs[i], -INT8_MAX, INT8_MAX);
    if (earlier->rows)
        sum.information = earlier->information +
                          rows->information / 2 * (1 - rows->information / (float)llrs_in(rows->count));
    return sum;
}

static void free_burst(combiner *c, stored_burst *b)
{
    c->llr_count -= llrs_in(b->all.rows + b->earlier.rows);
    c->information -= b->all.information;
    free(b->all.llrs);
    free(b->earlier.llrs);
}

static void add_new(combiner *c, const soft_rows *rows)
{
    if (c->llr_count + llrs_in(rows->count) > most_llrs(c))
        return;
    const stored_burst added = {.first_row = rows->first, .all = sum_of(&(reading){0}, rows)};
    if (added.all.llrs)
        buffer_add(&c->bursts, &added, sizeof added);
    if (!added.all.llrs || c->bursts.failed) {
        free(added.all.llrs);
        return;
    }
    c->llr_count += llrs_in(rows->count);
    c->information += rows->information;
}

static stored_burst *find_burst(const combiner *c, uint32_t first_row)
{
    for (int i = burst_count(c) - 1; i >= 0; i--)
        if (burst_at(c, i)->first_row == first_row)
            return burst_at(c, i);
    return NULL;
}

/* A decoder that has the old reading goes on with that, until it has missed enough to be worth starting
 * again. */
static void replace_burst(combiner *c, stored_burst *b, const soft_rows *rows)
{
    const reading better = sum_of(&b->earlier, rows);
    if (!better.llrs)
        return;
    const float gained = better.information - b->all.information;
    c->llr_count = c->llr_count - llrs_in(b->all.rows) + llrs_in(better.rows);
    c->information += gained;
    free(b->all.llrs);
    b->all = better;
    if (b - burst_at(c, 0) < c->fed)
        c->missed += gained;
    if (c->missed > MOST_MISSED_SHARE * c->information) {
        restart(c);
        c->stuck = false;
        c->work = 0;
    }
}

static void keep_better(combiner *c, stored_burst *b, const soft_rows *rows)
{
    if (!b->earlier.rows && rows->information > b->all.information)
        replace_burst(c, b, rows);
}

static bool is_same_hearing(const stored_burst *b, const soft_rows *rows)
{
    double product = 0, old_power = 0, new_power = 0;
    for (size_t i = 0; i < llrs_in(min_int(b->all.rows, rows->count)); i++) {
        product += b->all.llrs[i] * rows->llrs[i];
        old_power += b->all.llrs[i] * b->all.llrs[i];
        new_power += rows->llrs[i] * rows->llrs[i];
    }
    return product >= SAME_HEARING_CORRELATION * sqrt(old_power * new_power);
}

static void add_hearing(combiner *c, stored_burst *b, const soft_rows *rows)
{
    const reading sum = sum_of(&b->all, rows);
    if (!sum.llrs)
        return;
    c->llr_count = c->llr_count - llrs_in(b->earlier.rows) + llrs_in(sum.rows);
    c->information += sum.information - b->all.information;
    free(b->earlier.llrs);
    b->earlier = b->all;
    b->all = sum;
    restart(c);
}

static void resume_work(combiner *c)
{
    if (c->information > c->restart_at)
        restart(c);
    c->stuck = false;
    c->work = c->iterations = c->sure_iterations = 0;
}

bool combiner_add(combiner *c, const soft_rows *rows)
{
    stored_burst *old = find_burst(c, rows->first);
    if (rows->replaces) {
        if (old)
            replace_burst(c, old, rows);
        return false;
    }
    const bool is_news = !old || !is_same_hearing(old, rows);
    if (!old)
        add_new(c, rows);
    else if (is_news)
        add_hearing(c, old, rows);
    else
        keep_better(c, old, rows);
    resume_work(c);
    return is_news;
}

void combiner_write(const combiner *c, size_t room, buffer *out)
{
    enum { HEAD_BYTES = 12 };
    int count = 0;
    for (size_t size = 0; count < min_int(burst_count(c), MOST_SAVED_BURSTS); count++) {
        size += HEAD_BYTES + llrs_in(burst_at(c, count)->all.rows);
        if (size > room)
            break;
    }
    buffer_add_number(out, (uint32_t)count);
    for (int i = 0; i < count; i++) {
        const stored_burst *b = burst_at(c, i);
        buffer_add_number(out, b->first_row);
        buffer_add_number(out, (uint32_t)b->all.rows);
        buffer_add_float(out, clampf(b->all.information, 0, (float)llrs_in(b->all.rows)));
        buffer_add(out, b->all.llrs, llrs_in(b->all.rows));
    }
}

void combiner_read(combiner *c, cursor *in)
{
    for (uint32_t left = cursor_number(in, MOST_SAVED_BURSTS); left; left--) {
        soft_rows rows = {.first = cursor_number(in, UINT32_MAX - BURST_MOST_ROWS)};
        rows.count = (int)cursor_number(in, BURST_MOST_ROWS);
        rows.information = cursor_float(in, 0, (float)llrs_in(rows.count));
        rows.llrs = (const int8_t *)cursor_bytes(in, llrs_in(rows.count));
        if (in->failed || !rows.count)
            break;
        stored_burst *old = find_burst(c, rows.first);
        if (old)
            keep_better(c, old, &rows);
        else
            add_new(c, &rows);
    }
    resume_work(c);
}

static void feed_row(combiner *c, uint32_t row, const int8_t *llrs)
{
    const float scale = c->is_doubted ? DOUBTED_SCALE : 1;
    int8_t scaled[RAPTOR_LANES];
    for (int i = 0; i < RAPTOR_LANES; i++)
        scaled[i] = (int8_t)lrintf(scale * (float)llrs[i]);
    raptor_decoder_add(c->decoder, row, scaled);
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
        for (int i = 0; i < b->all.rows; i++) {
            const uint32_t row = b->first_row + (uint32_t)i;
            if (row % segments == (uint32_t)c->segment)
                feed_row(c, row / segments, b->all.llrs + llrs_in(i));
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
    if (c->stuck && !c->is_doubted && c->information > DOUBTFUL_SHARE * combiner_needs(c)) {
        c->is_doubted = true;
        restart(c);
        resume_work(c);
    }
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
    const float lead = x->all.information / (float)x->all.rows - y->all.information / (float)y->all.rows;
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
    for (int i = kept; i < burst_count(c); i++)
        free_burst(c, burst_at(c, i));
    c->bursts.size = (size_t)kept * sizeof(stored_burst);
}

void combiner_destroy(combiner *c)
{
    if (!c)
        return;
    for (int i = 0; i < burst_count(c); i++)
        free_burst(c, burst_at(c, i));
    buffer_free(&c->bursts);
    raptor_decoder_destroy(c->decoder);
    free(c);
}
