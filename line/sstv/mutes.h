/* Finds the short stretches of a line in which there is no sound at all, as where Bluetooth has lost a
 * packet. Noise and echoes seldom take the envelope so low for so long. */
#ifndef LINE_SSTV_MUTES_H
#define LINE_SSTV_MUTES_H

#include "line/sstv/iq_buffer.h"

/* Sets which samples are missing or spoilt by an edge, and returns how many. A line that has a long silence,
 * or is mostly silent, is given none: it is lost as a whole. */
int mutes_find(const cplx *z, int count, bool *muted);

#endif
