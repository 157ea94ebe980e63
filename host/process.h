/* Starts another program, with no shell, and waits for it. */
#ifndef HOST_PROCESS_H
#define HOST_PROCESS_H

#include "codec/base.h"

typedef int process_id; /* never 0 */

enum { PROCESS_MOST_FILES = 4 };

/* The child has these descriptors as 0, 1, 2 and so on, and no others; -1 is /dev/null. Returns 0 or an
 * errno. */
int process_start(process_id *child, const char *const argv[], const int *files, int count);

typedef struct {
    bool has_ended;
    int status, signal; /* both are 0 if it ended well */
} process_end;

/* Once this has told of its end, the child is forgotten. */
process_end process_collect(process_id child, bool wait);
process_id process_self(void);

#endif
