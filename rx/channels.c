#include "rx/channels.h"

#include <stdlib.h>

#include "codec/pixels.h"
#include "rx/report.h"

#define SAME_PICTURE_DB 15 /* PSNR, which two noisy copies reach and two different pictures seldom do */
#define LEAD_DB 3          /* of SNR, by which another channel must be better before its progress is shown */

typedef struct {
    rx_channels *bank;
    still_rx *rx;
    bool busy; /* with a picture in progress */
    still_report latest;
    still_report finished;                         /* with content of its own */
    enum { NO_PICTURE, WAITING, PASSED_ON } state; /* of `finished`, which waits while it may be bettered */
    double ends_at; /* its transmission, which may go on after the picture is whole */
} channel;

/* A final report that has been passed on. */
typedef struct {
    const channel *from;
    uint64_t identity;
    double progress, at_s;
} passed_item;

struct rx_channels {
    still_rx_handler *handler;
    void *user;
    int count;
    int block; /* frames that each receiver hears in turn */
    int64_t frames;
    channel *leader;
    passed_item
        passed[STILL_MOST_ITEMS]; /* a ring, since the channels may finish a batch in different orders */
    int next_passed;
    channel channels[];
};

static bool overlaps(const channel *c, const still_report *r)
{
    const double from = c->finished.start_seconds;
    const double shared = fmin(c->ends_at, r->start_seconds + r->seconds) - fmax(from, r->start_seconds);
    return shared > 0.5 * fmin(c->ends_at - from, r->seconds);
}

static bool better(const still_report *a, const still_report *b)
{
    if (a->complete != b->complete)
        return a->complete;
    return fabs(a->progress - b->progress) > 0.02 ? a->progress > b->progress : a->snr_db > b->snr_db;
}

/* The one rule: a report is a copy of a channel's finished picture if they were heard at the same time,
 * unless both are whole and differ, and so were sent side by side. */
static bool is_copy(const channel *c, const still_report *r)
{
    difference d = {0};
    if (c->state == NO_PICTURE || !overlaps(c, r))
        return false;
    if (c->finished.identity && r->identity)
        return c->finished.identity == r->identity;
    if (!c->finished.complete || !r->complete)
        return true;
    if (!r->picture || !c->finished.picture ||
        !picture_has_shape(r->picture, picture_shape(c->finished.picture)))
        return false;
    picture_difference(r->picture, c->finished.picture, &d);
    return difference_psnr_db(&d) > SAME_PICTURE_DB;
}

static bool is_outdone(const channel *c, const still_report *r)
{
    for (const passed_item *p = c->bank->passed;
         (r->of > 1 || r->ladder.photograph) && p < c->bank->passed + STILL_MOST_ITEMS; p++)
        if (p->from != c && p->identity == r->identity && r->start_seconds < p->at_s &&
            r->progress <= p->progress)
            return true;
    for (const channel *other = c->bank->channels; other < c->bank->channels + c->bank->count; other++)
        if (other != c && is_copy(other, r) &&
            (other->state == PASSED_ON ? other->finished.complete || !r->complete
                                       : better(&other->finished, r)))
            return true;
    return false;
}

static void release(channel *c)
{
    c->state = is_outdone(c, &c->finished) ? NO_PICTURE : PASSED_ON;
    if (c->state != PASSED_ON)
        return;
    rx_channels *bank = c->bank;
    bank->passed[bank->next_passed] = (passed_item){
        .from = c, .identity = c->finished.identity, .progress = c->finished.progress, .at_s = c->ends_at};
    bank->next_passed = (bank->next_passed + 1) % STILL_MOST_ITEMS;
    bank->handler(bank->user, &c->finished);
}

static void on_report(void *user, const still_report *report)
{
    channel *c = user;
    rx_channels *bank = c->bank;
    if (!bank->leader->busy || (!report->final && report->snr_db > bank->leader->latest.snr_db + LEAD_DB))
        bank->leader = c;
    c->busy = !report->final;
    c->latest = *report;
    if (report->final && c->state == WAITING)
        release(c);
    if (report->final && bank->count > 1 && report_keep(&c->finished, report)) {
        c->ends_at = report->start_seconds + report->seconds;
        c->state = WAITING;
    } else if (report->final || (bank->leader == c && !is_outdone(c, report))) {
        bank->handler(bank->user, report);
    }
}

/* A verified picture cannot be bettered, so it waits for no other channel. */
static void release_unrivalled(rx_channels *bank)
{
    for (channel *c = bank->channels; c < bank->channels + bank->count; c++) {
        bool rivalled = false;
        if (c->latest.verified)
            c->ends_at = fmax(c->ends_at, rx_sink_of(c->rx)->sounding_to);
        for (const channel *other = bank->channels; other < bank->channels + bank->count; other++)
            rivalled |= other != c && other->busy && overlaps(c, &other->latest);
        if (c->state == WAITING && (c->finished.verified || !rivalled))
            release(c);
    }
}

rx_channels *rx_channels_create(int channels, int rate_hz, rx_sink sink, still_error *error)
{
    rx_channels *bank = allocate(1, sizeof *bank + (size_t)channels * sizeof(channel), error);
    if (!bank)
        return NULL;
    *bank = (rx_channels){.handler = sink.handler,
                          .user = sink.user,
                          .count = channels,
                          .block = rate_hz / RX_BLOCKS_A_SECOND,
                          .leader = bank->channels};
    for (channel *c = bank->channels; c < bank->channels + channels; c++) {
        c->bank = bank;
        sink.handler = on_report;
        sink.user = c;
        sink.channel = (int)(c - bank->channels);
        c->rx = rx_create(rate_hz, sink, error);
        if (!c->rx) {
            rx_channels_destroy(bank);
            return NULL;
        }
    }
    return bank;
}

void rx_channels_write(rx_channels *bank, const float *frames, size_t count)
{
    const size_t channels = (size_t)bank->count;
    if (channels == 1) {
        still_rx_write(bank->leader->rx, frames, count);
        return;
    }
    while (count) {
        const size_t part = min_size(count, (size_t)(bank->block - bank->frames % bank->block));
        for (size_t c = 0; c < channels; c++) {
            float samples[RX_WIDE_BLOCK];
            for (size_t i = 0; i < part; i++)
                samples[i] = frames[i * channels + c];
            still_rx_write(bank->channels[c].rx, samples, part);
        }
        bank->frames += (int64_t)part;
        frames += part * channels;
        count -= part;
        if (bank->frames % bank->block == 0)
            release_unrivalled(bank);
    }
}

void rx_channels_finish(rx_channels *bank)
{
    for (int c = 0; c < bank->count; c++)
        still_rx_finish(bank->channels[c].rx);
    bank->frames = 0;
    release_unrivalled(bank);
}

const rx_sink *rx_channels_sink(const rx_channels *bank)
{
    return rx_sink_of(bank->leader->rx);
}

void rx_channels_destroy(rx_channels *bank)
{
    for (int c = 0; bank && c < bank->count; c++) {
        still_rx_destroy(bank->channels[c].rx);
        report_clear(&bank->channels[c].finished);
    }
    free(bank);
}
