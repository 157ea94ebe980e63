/* What the commands that use SIP share: its options, and its outcomes as exit statuses. */
#ifndef UNIT_CLI_TELEPHONE_H
#define UNIT_CLI_TELEPHONE_H

#include "host/sip/agent.h"
#include "unit/cli/options.h"

typedef enum { TELEPHONE_ANSWERS, TELEPHONE_DIALS, TELEPHONE_DIALS_WIDEBAND } telephone_use;

bool telephone_is_wanted(const options *o);
/* `file` is a sound file that the command was also given, or NULL. False is wrong usage. */
bool telephone_check(const options *o, const char *file, still_error *error);
/* On failure it has said why, and *status is the one to exit with. */
sip_agent *telephone_open(const options *o, telephone_use use, exit_status *status);
exit_status telephone_exit_status(sip_outcome outcome);

#endif
