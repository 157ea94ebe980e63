/* The receiver's table of modes. A row listens for one family of them. All rows hear the line, except while
 * one is sure that the sound is its own. */
#ifndef RX_LISTENER_H
#define RX_LISTENER_H

#include "codec/caption.h"
#include "codec/fast/packet.h"
#include "line/dsp.h"
#include "rx/rx.h"

/* Listeners hear 20 ms at a time. */
enum { RX_BLOCKS_A_SECOND = 50, RX_MOST_BLOCK = WIDEBAND_HZ / RX_BLOCKS_A_SECOND };

/* The receiver's part in a call between two units. Zeroed, it has none. */
typedef struct {
    void (*asked)(void *user, const ack *reply); /* to be sent */
    void (*answered)(void *user, const ack *heard);
    void *user;
} ack_sink;

/* What a call is known by, in every mode. */
typedef struct {
    unsigned id;
    size_t length;
} call_key;

static inline bool is_call(call_key key, unsigned id, size_t length)
{
    return key.id == id && key.length == length;
}

/* Where a listener's findings go. */
typedef struct {
    still_rx_handler *handler;
    void *user;
    ack_sink talk;
    double sounding_to;  /* the time to which a fast transmission goes on, though its picture may be whole */
    long garbled_frames; /* of a fast mode, recognised but too damaged to read */
    const char *garbled_mode; /* the latest */
    long unread_bursts;       /* of `any`, recognised before their header could be read */
    long unknown_headers;     /* of SSTV, clear but of no mode that is known */
    int unknown_code;         /* the latest */
    call_key any_call;  /* the latest that went on in `any`, and so is no longer the fast modes' business */
    call_key fast_call; /* the latest that a fast mode verified; if the answer is lost, it goes on in `any` */
    uint32_t fast_checksum; /* of that one's message */
    scope scope;
} rx_sink;

typedef struct {
    int rate_hz; /* NARROWBAND_HZ or WIDEBAND_HZ: the receiver brings the sound to this rate */
    void *(*create)(rx_sink *sink, still_error *error);
    /* Takes one block. `position` counts samples, and skips ahead after a rest. True claims the line for the
     * next block. */
    bool (*hear)(void *listener, int64_t position, const float *samples, int count);
    /* Ends any picture in progress. */
    void (*finish)(void *listener);
    void (*destroy)(void *listener);
} rx_family;

extern const rx_family rx_classic, rx_fast, rx_any, rx_sstv;

/* The lowest rate at which every listener hears all that a source of that rate has. */
int rx_rate_for(int source_hz);
/* As still_rx_create(), for sound at NARROWBAND_HZ or WIDEBAND_HZ. */
still_rx *rx_create(int rate_hz, rx_sink sink, still_error *error);
rx_sink *rx_sink_of(still_rx *rx);

static inline void report_caption(still_report *report, const char whole[STILL_WHOLE_CAPTION_BYTES + 1])
{
    memcpy(report->whole_caption, whole, sizeof report->whole_caption);
    memcpy(report->caption, whole, sizeof report->caption);
    report->caption[caption_start_length(whole)] = 0;
}

static inline void report_figures(still_report *report, line_figures figures)
{
    report->snr_db = figures.snr_db;
    report->shift_hz = figures.shift_hz;
    report->clock_ppm = figures.clock_ppm;
}

#endif
