/* The one-way sound of photographs that sharpen, and of any other items that go with them. All go through one
 * stage before any begins the next, so every photograph is small before any is large.
 *
 * It starts when only the first sizes have been coded. While the next is awaited, it sends more of the best
 * that there is. Its length is fixed, so that time comes off its end. */
#ifndef TX_LADDER_SOUND_H
#define TX_LADDER_SOUND_H

#include "tx/ladder.h"
#include "tx/ladder_plan.h"

/* Gives a new ladder its sizes, and codes the first. */
bool ladder_prepare(ladder *l, const link_options *how, size_t usual_bytes, ladder_plan *plan,
                    still_error *error);
/* The plan for an item that is no photograph. */
ladder_plan ladder_plan_beside(const item *it, const link_options *how);
/* It borrows the ladders, which each have their plan. */
still_tx *ladder_sound(ladder *const *all, const ladder_plan *plans, int count, const link_options *how,
                       still_error *error);

#endif
