/* Starts another program, with no shell. */
#ifndef HOST_PROCESS_H
#define HOST_PROCESS_H

#include <sys/types.h>

#include "codec/base.h"

enum { PROCESS_MOST_FILES = 4 };

/* The child has these descriptors as 0, 1, 2 and so on, and no others; -1 is /dev/null. Returns 0 or an
 * errno. */
int process_start(pid_t *child, const char *const argv[], const int *files, int count);

#endif
