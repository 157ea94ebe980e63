/* Tells studio levels from full ones by a picture's luma, where that shows them. Luma beyond 16 or 235 can
 * only be full. Luma that reaches both and no further, or heaps up at one, is studio. A picture of low
 * contrast may be either. */
#ifndef RX_SSTV_LEVELS_H
#define RX_SSTV_LEVELS_H

#include "line/sstv/trailer.h"

/* `dead` has an entry for each line, of so many rows. */
sstv_levels levels_shown(const float *luma, int width, int rows, const bool *dead, int rows_a_line);

#endif
