/* The port for a serial line: 6 data bits, no parity, 1 stop bit.
 *
 * Many USB adapters have only 7 or 8 data bits. With 8, the top two are sent as ones, which a port set to 6
 * takes for more stop bits. So such an adapter can send to any far end, but receives only from one that also
 * sends 8. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "codec/classic/words.h"
#include "codec/pixels.h"
#include "host/port/port.h"
#include "host/port/uart.h"

#define QUEUE_SECONDS 0.3
#define AHEAD_SECONDS 0.2 /* less than would make a writer wait */
#define POLL_MS 20
#define STUCK_SECONDS 5.0
enum { MOST_AT_ONCE = 4096 };

typedef struct {
    port port;
    struct sp_port *uart;
    stopper stop;
    uint8_t padding; /* the top bits */
    double character_s;
    double opened_at;
    double sent_by; /* when the last character written will have left */
} serial;

static void read_clock(serial *s)
{
    const double now = monotonic_seconds();
    s->port.clock_s = now - s->opened_at;
    s->port.queued_s = fmax(s->sent_by - now, 0);
}

static void wait_a_moment(port *p)
{
    (void)p;
    sleep_seconds(POLL_MS / 1000.0);
}

static long read_serial(port *p, void *items, size_t count, still_error *error)
{
    const long got = uart_read(((serial *)p)->uart, p->name, items, count, POLL_MS, error);
    read_clock((serial *)p);
    return got < 0 ? PORT_FAILED : got;
}

/* Keeps to the line's own pace. Drivers buffer many seconds, which would make progress and pauses
 * meaningless. */
static bool write_serial(port *p, const void *items, size_t count, still_error *error)
{
    serial *s = (serial *)p;
    double moved_at = monotonic_seconds();
    for (size_t done = 0; done < count;) {
        if (stop_asked(&s->stop))
            return FAIL(error, "%s: stopped", p->name);
        sleep_seconds(s->sent_by - QUEUE_SECONDS - monotonic_seconds());
        uint8_t characters[MOST_AT_ONCE];
        const size_t part = min_size(min_size(count - done, (size_t)p->rate_hz / 80 + 1), MOST_AT_ONCE);
        for (size_t i = 0; i < part; i++)
            characters[i] = ((const uint8_t *)items)[done + i] | s->padding;
        const int wrote = sp_nonblocking_write(s->uart, characters, part);
        /* libserialport 0.1.1 reports a full buffer as a failure. */
        const bool full = wrote == 0 || (wrote == SP_ERR_FAIL && sp_last_error_code() == EAGAIN);
        if (!full && !uart_check(wrote, p->name, error))
            return false;
        const double now = monotonic_seconds();
        if (full && now - moved_at > STUCK_SECONDS)
            return FAIL(error, "%s: the serial port takes no more data", p->name);
        if (full) {
            wait_a_moment(p);
            continue;
        }
        moved_at = now;
        s->sent_by = fmax(s->sent_by, now) + wrote * s->character_s;
        done += (size_t)wrote;
    }
    read_clock(s);
    return true;
}

static bool close_serial(port *p, bool finish, still_error *error)
{
    serial *s = (serial *)p;
    if (finish)
        sleep_seconds(s->sent_by - monotonic_seconds());
    const bool done = !finish || uart_drain(s->uart, p->name, STUCK_SECONDS, error);
    if (!finish && s->sent_by > 0)
        sp_flush(s->uart, SP_BUF_OUTPUT);
    uart_close(s->uart);
    free(s);
    return done;
}

int serial_word_baud(const port_request *request)
{
    const int baud = request->rate_hz ? request->rate_hz : CLASSIC_BIT_RATE;
    return request->eight_bits ? baud * WORD_BITS / (WORD_BITS + 2) : baud;
}

port *port_open_serial(const port_request *request, still_error *error)
{
    const int baud = request->rate_hz ? request->rate_hz : CLASSIC_BIT_RATE;
    serial *s = allocate(1, sizeof *s, error);
    if (!s || !(s->uart = uart_open(request->name, baud, error))) {
        free(s);
        return NULL;
    }
    s->port = (port){
        .read = read_serial,
        .write = write_serial,
        .wait = wait_a_moment,
        .close = close_serial,
        .channels = 1,
        .rate_hz = baud,
        .baud = serial_word_baud(request),
        .live = true,
        .ahead_s = AHEAD_SECONDS,
    };
    s->opened_at = monotonic_seconds();
    const bool eight = request->eight_bits || !uart_try_data_bits(s->uart, STILL_CLASSIC_BITS);
    if (eight && !request->eight_bits)
        error_set(&s->port.notice, "this adapter has no 6-bit characters, so it uses 8: any far end can read "
                                   "that, but one that sends to it needs --data-bits 8");
    s->padding = eight ? 0xFF & ~CLASSIC_WHITE : 0;
    s->character_s = (WORD_BITS + 2.0 * eight) / baud;
    s->stop = request->stop;
    snprintf(s->port.name, sizeof s->port.name, "%s", request->name);
    return &s->port;
}
