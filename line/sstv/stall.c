#include "line/sstv/stall.h"

enum { BLOCK = 4 * IQ_MS, JUDGED_LINES = 3, REACH = IQ_MOST_REACH };
#define SILENT 1e-2F    /* of the usual power */
#define EDGE 0.25F      /* half the amplitude, which a filtered edge passes at its true place */
#define LEAST_LINES 0.4 /* A shorter stall leaves the count of lines right, and is a jump to the tracker. */

static float power_at(const iq_buffer *t, int64_t at)
{
    return at >= t->first && at < t->end ? power_of(t->samples[at - t->first]) : 0;
}

static int64_t find_edge(const iq_buffer *t, int64_t inside, int direction, float usual_power)
{
    int64_t at = inside;
    for (int i = 0; i < 2 * BLOCK && power_at(t, at + direction) < EDGE * usual_power; i++)
        at += direction;
    return at;
}

static void scan_for_silence(stall_finder *s, const iq_buffer *t, const track *k, float usual_power)
{
    for (s->scanned = s->scanned ? s->scanned : t->end; !s->latest.to && s->scanned + 3 * BLOCK < t->end;
         s->scanned += BLOCK) {
        float power = 0;
        for (int i = 0; i < BLOCK; i++)
            power += power_at(t, s->scanned + i) / BLOCK;
        const bool is_silent = power < SILENT * usual_power;
        if (is_silent && !s->latest.from)
            s->latest.from = find_edge(t, s->scanned, -1, usual_power);
        else if (!is_silent && s->latest.from &&
                 (double)(s->scanned - s->latest.from) < LEAST_LINES * k->length)
            s->latest.from = 0;
        else if (!is_silent && s->latest.from)
            s->latest.to = find_edge(t, s->scanned - 1, 1, usual_power) + 1;
    }
}

/* Whether the first pulses after `from` are in step with that mark's, once it is moved on by `shift`. */
static bool are_in_step(const iq_buffer *t, const track *k, const line_mark *mark, double shift, double from)
{
    const double first = mark->time + shift + ceil((from - mark->time - shift) / mark->length) * mark->length;
    int heard = 0;
    for (int line = 0; line < JUDGED_LINES; line++) {
        const float share =
            iq_sync_share(t, k->start.mode, first + line * mark->length, REACH, mark->offset_hz);
        heard += share > fmaxf(sync_threshold(k->start.mode), 0.7F * k->usual_share);
    }
    return 2 * heard > JUDGED_LINES;
}

/* How many lines were over by then. */
static int lines_before(const track *k, int64_t time)
{
    int count = k->count;
    while (count && k->marks[count - 1].time - sync_place(k->start.mode) + k->length > (double)time)
        count--;
    return count;
}

static void cut(stall_finder *s, iq_buffer *t, track *k, silence gap)
{
    const int64_t length = gap.to - gap.from;
    if (!lines_before(k, gap.from) || gap.from <= t->first)
        return;
    track_go_back(k, lines_before(k, gap.from), (double)length, (double)gap.to);
    memmove(t->samples + (gap.from - t->first), t->samples + (gap.to - t->first),
            (size_t)(t->end - gap.to) * sizeof(cplx));
    t->first += length;
    s->removed += length;
    for (silence *earlier = s->doubtful; earlier < s->doubtful + s->doubts; earlier++)
        if (earlier->to < gap.from)
            *earlier = (silence){.from = earlier->from + length, .to = earlier->to + length};
}

static bool has_heard_after(const iq_buffer *t, const track *k, double time)
{
    return (double)t->end > time + JUDGED_LINES * k->length + 2 * IQ_MOST_SYNC;
}

static void judge_latest(stall_finder *s, iq_buffer *t, track *k)
{
    const silence gap = s->latest;
    const int lines = lines_before(k, gap.from);
    s->latest = (silence){0};
    if (!lines || lines == sstv_lines(k->start.mode) ||
        !are_in_step(t, k, &k->marks[lines - 1], (double)(gap.to - gap.from), (double)gap.to))
        return;
    if (!are_in_step(t, k, &k->marks[lines - 1], 0, (double)gap.to))
        cut(s, t, k, gap);
    else if (s->doubts < STALL_MOST_DOUBTFUL)
        s->doubtful[s->doubts++] = gap;
}

static void judge_doubtful(stall_finder *s, iq_buffer *t, track *k)
{
    const int doubts = are_in_step(t, k, &k->marks[k->count - 1], 0, track_end(k) - REACH) ? s->doubts : 0;
    s->doubts = 0;
    for (int i = 0; i < doubts; i++)
        cut(s, t, k, s->doubtful[i]);
}

void stall_follow(stall_finder *s, iq_buffer *t, track *k, float usual_power)
{
    scan_for_silence(s, t, k, usual_power);
    if (s->latest.to && has_heard_after(t, k, (double)s->latest.to))
        judge_latest(s, t, k);
    if (s->doubts && k->count == sstv_lines(k->start.mode) && has_heard_after(t, k, track_end(k)))
        judge_doubtful(s, t, k);
}
