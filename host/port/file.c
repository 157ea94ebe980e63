/* The port for sound files and pipes. */
#include <stdio.h>
#include <stdlib.h>

#include "host/port/port.h"
#include "host/sound/sample_reader.h"
#include "host/sound/sample_writer.h"
#include "line/dsp.h"

typedef struct {
    port port;
    input *in;
    sample_reader *reader;
    sample_writer *writer;
} file_port;

static long read_file(port *p, void *items, size_t count, still_error *error)
{
    file_port *f = (file_port *)p;
    const size_t got = sample_reader_read(f->reader, items, count);
    if (got || sample_reader_next(f->reader, &p->rate_hz))
        return (long)got;
    error_set(&p->loss, "%s", sample_reader_loss(f->reader));
    return input_check(f->in, error) ? PORT_ENDED : PORT_FAILED;
}

static bool write_file(port *p, const void *items, size_t count, still_error *error)
{
    sample_writer *writer = ((file_port *)p)->writer;
    const bool written = !count || sample_writer_write(writer, items, count, error);
    p->reader_left = sample_writer_output(writer)->reader_left;
    return written;
}

static bool close_file(port *p, bool finish, still_error *error)
{
    file_port *f = (file_port *)p;
    const bool done = sample_writer_close(f->writer, finish, error);
    sample_reader_close(f->reader);
    input_close(f->in);
    free(f);
    return done;
}

port *port_open_file(const port_request *request, still_error *error)
{
    file_port *f = allocate(1, sizeof *f, error);
    if (!f)
        return NULL;
    port *p = &f->port;
    /* Sound with no header cannot say its rate, so that is always the same. */
    const bool is_headerless = request->raw || has_extension(request->name, "raw");
    const int usual_hz = request->line_rate_hz && !is_headerless ? request->line_rate_hz : NARROWBAND_HZ;
    *p =
        (port){.close = close_file, .channels = 1, .rate_hz = request->rate_hz ? request->rate_hz : usual_hz};
    if (request->sending) {
        p->write = write_file;
        if (!request->rate_hz && !request->raw && sample_writer_is_lossy(request->name))
            p->rate_hz = 48000; /* at 8000 Hz, they have too few bits for the fastest mode */
        f->writer = sample_writer_open(request->name, p->rate_hz, request->raw, request->stop, error);
        if (f->writer && request->bit_rate)
            sample_writer_set_opus_bit_rate(f->writer, request->bit_rate);
    } else if ((f->in = input_open(request->name, request->stop, error))) {
        p->read = read_file;
        const bool raw = request->raw || (request->rate_hz && has_extension(request->name, "raw"));
        f->reader = sample_reader_open(f->in, raw ? SAMPLES_S16 : SAMPLES_WITH_HEADER, &p->rate_hz,
                                       &p->channels, error);
    }
    if (!f->writer && !f->reader) {
        close_file(p, false, NULL);
        return NULL;
    }
    snprintf(p->name, sizeof p->name, "%s", f->in ? f->in->name : sample_writer_output(f->writer)->name);
    return p;
}
