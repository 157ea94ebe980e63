/* Where a receiver's findings go: reports, ACKs, and signs of a sound that gave no report. */
#ifndef RX_SINK_H
#define RX_SINK_H

#include "codec/ack.h"
#include "line/dsp.h"
#include "rx/rx.h"
#include "rx/signs.h"

/* The receiver's part in a session. Either handler may be NULL. */
typedef struct {
    void (*to_send)(void *user, const ack *reply); /* The far end has asked for this. */
    void (*heard)(void *user, const ack *heard);
    void *user;
} ack_sink;

/* A session is known by the same two numbers in every format. */
typedef struct {
    unsigned id;
    size_t length;
} session_key;

static inline bool is_session(session_key key, unsigned id, size_t length)
{
    return key.id == id && key.length == length;
}

typedef struct {
    /* The receiver's owner sets these: */
    still_rx_handler *handler;
    void *user;
    bool accepts_items; /* If not, the handler is given only reports that have a picture. */
    ack_sink acks;
    struct shelf *shelf; /* where receptions wait that another has interrupted; NULL for one of its own */
    int channel;         /* among the receivers that share the shelf */

    bool line_is_claimed; /* The receiver sets this while one listener has the line to itself. */

    /* The listeners set these: */
    rx_signs signs;
    scope scope;
    double sounding_to;  /* The latest item's sound goes on until this time, even if the item is whole. */
    uint64_t unfinished; /* the identity in the last final report, if that was incomplete */
    /* A session may begin with packets and go on with bursts, so the two listeners share what they know: */
    session_key went_to_bursts, verified_by_packets;
    uint32_t verified_checksum;
    session_key latest_session;
    double session_began_at; /* when the first of it was heard, be that a probe */
} rx_sink;

static inline void note_session(rx_sink *sink, unsigned id, size_t length, double start_s)
{
    if (!is_session(sink->latest_session, id, length))
        sink->session_began_at = start_s;
    sink->latest_session = (session_key){.id = id, .length = length};
}

static inline void rx_report(rx_sink *sink, const still_report *report)
{
    if (report->final)
        sink->unfinished = report->complete ? 0 : report->identity;
    sink->handler(sink->user, report);
}

static inline void report_figures(still_report *report, line_figures figures)
{
    report->snr_db = figures.snr_db;
    report->shift_hz = figures.shift_hz;
    report->clock_ppm = figures.clock_ppm;
}

#endif
