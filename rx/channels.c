#include "rx/channels.h"

#include <stdlib.h>

#include "codec/pixels.h"

typedef struct {
    rx_channels *bank;
    still_rx *rx;
    bool busy, waiting; /* with a picture in progress; with a finished one that may yet be bettered */
    still_report latest, finished;
    still_picture *kept;
    double whole_from, whole_to; /* the latest transmission that gave it a verified picture */
    bool told;                   /* `finished` is that picture, and has been passed on */
} channel;

struct rx_channels {
    still_rx_handler *handler;
    void *user;
    int count;
    int64_t frames;
    channel *leader;
    channel channels[];
};

static bool same_transmission(const still_report *a, const still_report *b)
{
    const double overlap = fmin(a->start_seconds + a->seconds, b->start_seconds + b->seconds) -
                           fmax(a->start_seconds, b->start_seconds);
    return overlap > 0.5 * fmin(a->seconds, b->seconds);
}

static bool better(const still_report *a, const still_report *b)
{
    if (a->complete != b->complete)
        return a->complete;
    return fabs(a->progress - b->progress) > 0.02 ? a->progress > b->progress : a->snr_db > b->snr_db;
}

/* Two whole pictures that differ were sent side by side. */
static bool copies(const still_report *a, const still_report *b)
{
    difference d = {0};
    if (!same_transmission(a, b) || !a->complete || !b->complete)
        return same_transmission(a, b);
    if (!picture_has_shape(a->picture, picture_shape(b->picture)))
        return false;
    picture_difference(a->picture, b->picture, &d);
    return difference_psnr_db(&d) > 15;
}

/* Whether it is only the tail of a transmission whose picture another channel had whole before that ended. */
static bool is_remnant(const channel *c)
{
    for (const channel *other = c->bank->channels; other < c->bank->channels + c->bank->count; other++)
        if (!c->finished.complete && other->whole_to > c->finished.start_seconds + 0.1 &&
            other->whole_from < c->finished.start_seconds + c->finished.seconds)
            return true;
    return false;
}

/* Whether another channel has already passed this on, verified. In `any` a poorer one gets there later. */
static bool is_told(const channel *c, const still_report *report)
{
    for (const channel *other = c->bank->channels; other < c->bank->channels + c->bank->count; other++)
        if (other != c && other->told && strcmp(other->finished.mode, report->mode) == 0 &&
            report->start_seconds < other->whole_to - 0.1 &&
            report->start_seconds + report->seconds > other->whole_from &&
            picture_has_shape(report->picture, picture_shape(other->kept)) &&
            (!report->verified ||
             memcmp(report->picture->levels, other->kept->levels, picture_size(other->kept)) == 0))
            return true;
    return false;
}

static void release(channel *c)
{
    rx_channels *bank = c->bank;
    for (channel *other = bank->channels; other < bank->channels + bank->count; other++)
        if (other != c && other->waiting && copies(&c->finished, &other->finished)) {
            (better(&other->finished, &c->finished) ? c : other)->waiting = false;
            c = c->waiting ? c : other;
        }
    c->waiting = false;
    c->told = c->finished.verified;
    if (!is_remnant(c) && !is_told(c, &c->finished))
        bank->handler(bank->user, &c->finished);
}

static void on_report(void *user, const still_report *report)
{
    channel *c = user;
    rx_channels *bank = c->bank;
    if (!bank->leader->busy || (!report->final && report->snr_db > bank->leader->latest.snr_db + 3))
        bank->leader = c;
    c->busy = !report->final;
    c->latest = *report;
    if (report->verified) {
        c->whole_from = report->start_seconds;
        c->whole_to = rx_outlet_of(c->rx)->sounding_to;
    }
    if (report->final && c->waiting)
        release(c);
    if (report->final && bank->count > 1 && picture_keep(&c->kept, report->picture, NULL)) {
        c->finished = *report;
        c->finished.picture = c->kept;
        c->waiting = true;
        c->told = false;
    } else if (report->final || (bank->leader == c && !is_told(c, report))) {
        bank->handler(bank->user, report);
    }
}

static void release_unrivalled(rx_channels *bank)
{
    for (channel *c = bank->channels; c < bank->channels + bank->count; c++) {
        bool rivalled = false;
        if (c->latest.verified)
            c->whole_to = rx_outlet_of(c->rx)->sounding_to;
        for (int i = 0; c->waiting && !c->finished.verified && i < bank->count; i++)
            rivalled |= bank->channels + i != c && bank->channels[i].busy &&
                        same_transmission(&c->finished, &bank->channels[i].latest);
        if (c->waiting && !rivalled)
            release(c);
    }
}

rx_channels *rx_channels_create(int channels, still_rx_handler *handler, void *user, still_error *error)
{
    rx_channels *bank = allocate(1, sizeof *bank + (size_t)channels * sizeof(channel), error);
    if (!bank)
        return NULL;
    *bank = (rx_channels){handler, user, channels, 0, bank->channels};
    for (channel *c = bank->channels; c < bank->channels + channels; c++) {
        c->bank = bank;
        if (!(c->rx = still_rx_create(on_report, c, error))) {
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
        const size_t part = min_size(count, (size_t)(RX_BLOCK - bank->frames % RX_BLOCK));
        for (size_t c = 0; c < channels; c++) {
            float samples[RX_BLOCK];
            for (size_t i = 0; i < part; i++)
                samples[i] = frames[i * channels + c];
            still_rx_write(bank->channels[c].rx, samples, part);
        }
        bank->frames += (int64_t)part;
        frames += part * channels;
        count -= part;
        if (bank->frames % RX_BLOCK == 0)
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

void rx_channels_talk(rx_channels *bank, rx_talk talk)
{
    for (int c = 0; c < bank->count; c++)
        rx_outlet_of(bank->channels[c].rx)->talk = talk;
}

rx_outlet *rx_channels_outlet(rx_channels *bank)
{
    return rx_outlet_of(bank->leader->rx);
}

void rx_channels_destroy(rx_channels *bank)
{
    for (int c = 0; bank && c < bank->count; c++) {
        still_rx_destroy(bank->channels[c].rx);
        still_picture_destroy(bank->channels[c].kept);
    }
    free(bank);
}
