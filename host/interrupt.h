/* The program being asked to stop: by Ctrl-C, by a service manager, or by the loss of its terminal. */
#ifndef HOST_INTERRUPT_H
#define HOST_INTERRUPT_H

#include "host/system.h"

/* From now on those only set what interrupted() reports, so that a command can tidy up. */
void catch_interruptions(void);
bool interrupted(void);
extern const stopper interruption;
/* If there was one, ends the process as it would have. */
void die_if_interrupted(void);

#endif
