/* Turns the sound of `any` into LLRs, a burst at a time.
 *
 *     sync detector -> search (search.h) -> lock (lock.h) -> sink
 *
 * The detector always runs. A burst that it finds, and that is not of the sound being followed, starts a
 * search for the header. Once that is known, the lock goes back through the last 30 s, and then forwards for
 * good.
 *
 * The search and the lock are state machines, each with a tracker of its own, and both may run at once. Each
 * reads at most one burst for each block of sound.
 *
 * A session of version 3 may have the same bursts, with other rows, in the upper band too. A second lock then
 * looks for them there, starting from the time and the header that the lower band has given. */
#ifndef LINE_ANY_DEMODULATOR_H
#define LINE_ANY_DEMODULATOR_H

#include "line/any/burst.h"

extern const burst_demodulator any_demodulator;

#endif
