/* The port for SIP calls. It gives nothing between calls, and PORT_ENDED after each; it can then be read on.
 */
#include <stdio.h>
#include <stdlib.h>

#include "host/port/port.h"
#include "host/sip/agent.h"
#include "line/dsp.h"

#define POLL_SECONDS 0.01
#define AHEAD_SECONDS 1.0 /* more than a step of decoding takes */

typedef struct {
    port port;
    sip_agent *agent;
} sip_port;

static long read_call(port *p, void *items, size_t count, still_error *error)
{
    (void)error;
    const long got = sip_agent_read(((sip_port *)p)->agent, items, count);
    if (!got)
        sleep_seconds(POLL_SECONDS);
    return got < 0 ? PORT_ENDED : got;
}

static bool write_call(port *p, const void *items, size_t count, still_error *error)
{
    (void)error;
    sip_agent *agent = ((sip_port *)p)->agent;
    const float *samples = items;
    size_t done = sip_agent_write(agent, samples, count, &p->queued_s);
    while (done < count) {
        sleep_seconds(POLL_SECONDS);
        done += sip_agent_write(agent, samples + done, count - done, &p->queued_s);
    }
    return true;
}

static bool close_call(port *p, bool finish, still_error *error)
{
    (void)finish;
    (void)error;
    free(p);
    return true;
}

port *port_open_sip(const port_request *request, still_error *error)
{
    sip_port *s = allocate(1, sizeof *s, error);
    if (!s)
        return NULL;
    s->agent = request->agent;
    s->port = (port){
        .read = read_call,
        .write = write_call,
        .close = close_call,
        .channels = 1,
        .rate_hz = WIDEBAND_HZ,
        .live = true,
        .digital = true,
        .ahead_s = AHEAD_SECONDS,
    };
    snprintf(s->port.name, sizeof s->port.name, "sip:%s", sip_agent_status(s->agent).address);
    return &s->port;
}
