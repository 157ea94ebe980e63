/* No agent can be opened, so the other functions are never reached. */
#include <stdlib.h>

#include "host/absent/absent.h"
#include "host/sip/agent.h"

sip_agent *sip_agent_open(const sip_options *options, stopper stop, sip_outcome *outcome, still_error *error)
{
    (void)options;
    (void)stop;
    *outcome = SIP_FAILED;
    error_set(error, "there are no SIP calls, as " NOT_BUILT_WITH("libre 1 or 2.0"));
    return NULL;
}

void sip_agent_close(sip_agent *a)
{
    (void)a;
}

/* NOLINTBEGIN(misc-unused-parameters, readability-non-const-parameter) */
#pragma GCC diagnostic ignored "-Wunused-parameter"

bool sip_agent_dial(sip_agent *a, const char *typed, still_error *error)
{
    abort();
}

void sip_agent_hang_up(sip_agent *a)
{
    abort();
}

sip_status sip_agent_status(sip_agent *a)
{
    abort();
}

long sip_agent_read(sip_agent *a, float *samples, size_t count)
{
    abort();
}

size_t sip_agent_write(sip_agent *a, const float *samples, size_t count, double *queued_s)
{
    abort();
}
/* NOLINTEND(misc-unused-parameters, readability-non-const-parameter) */
