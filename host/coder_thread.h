/* Codes the larger sizes of photographs in a thread of its own, for a driver on a live line. */
#ifndef HOST_CODER_THREAD_H
#define HOST_CODER_THREAD_H

#include <stdatomic.h>

#include "host/thread.h"
#include "station/driver.h"

/* It starts zeroed, and must not be moved once it is in use. */
typedef struct {
    thread *thread; /* NULL between orders */
    atomic_bool is_done;
    buffer order;
    coded_size filled;
} coder_thread;

driver_coder coder_thread_for_driver(coder_thread *c);
/* Waits for the order in hand, and drops it. */
void coder_thread_finish(coder_thread *c);

#endif
