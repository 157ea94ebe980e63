/* Where a line enters or leaves the program: a sound file or pipe, a sound card, a SIP call, a serial port,
 * or a browser's audio. The core only uses ports. Those of the operating system are in host/port/.
 *
 * A sound port carries floats at `line_rate_hz`, whatever its own rate. A serial port carries bytes. */
#ifndef STATION_PORT_H
#define STATION_PORT_H

#include "codec/base.h"

enum { PORT_MOST_CHANNELS = 16 };
enum { PORT_ENDED = -1, PORT_FAILED = -2 };

typedef struct port port;

struct port {
    /* A port has those that apply to it, and NULL for the rest. */
    long (*read)(port *p, void *items, size_t count, still_error *error);
    bool (*write)(port *p, const void *items, size_t count, still_error *error);
    void (*discard)(port *p); /* Drops what is written but not yet played. */
    void (*wait)(port *p);    /* Lets a moment pass, where silence cannot be written to pass it. */
    bool (*close)(port *p, bool finish, still_error *error);

    char name[256];     /* for messages */
    still_error notice; /* what the user should know of how it was opened; else empty */
    int channels;       /* in each frame that is read */
    int rate_hz;        /* its own */
    int line_rate_hz;   /* NARROWBAND_HZ or WIDEBAND_HZ */
    int baud;     /* 0 for sound; else the speed at which 6-bit characters would go as fast as its own */
    bool live;    /* Time passes whether or not it is used. */
    bool digital; /* The sound probably stays digital all the way to the far end. */
    bool needs_feeding; /* It must be given silence when there is nothing to send. */
    double ahead_s;     /* how much to keep queued, so that it never runs dry */
    double delay_s;     /* from its queue to the line, at most */

    /* The port keeps these up to date: */
    int64_t frames, clipped; /* at its own rate; `clipped` counts samples */
    float peak;              /* since the caller last cleared it */
    bool reader_left;        /* A write has failed because the far end of a pipe closed. */
    long glitches;           /* overruns or underruns */
    still_error loss;        /* of a file: what had to be passed over, and why; else empty */
    double queued_s;         /* written but not yet played */
    double clock_s;          /* of a serial port, whose characters do not tell the time */
};

/* Returns how many frames or bytes it gave, or PORT_ENDED or PORT_FAILED. A live port gives what it has after
 * a short wait, which may be nothing. So does a file where its rate changes. */
static inline long port_read(port *p, void *items, size_t count, still_error *error)
{
    return p->read(p, items, count, error);
}

/* Sound is one channel. It waits until all is taken. Writing nothing brings `queued_s` up to date. */
static inline bool port_write(port *p, const void *items, size_t count, still_error *error)
{
    return p->write(p, items, count, error);
}

/* With `finish`, what was written is played out or saved. Without, it is dropped. */
static inline bool port_close(port *p, bool finish, still_error *error)
{
    return !p || p->close(p, finish, error);
}

#endif
