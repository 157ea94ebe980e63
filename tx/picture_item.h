/* Makes an item of a picture, coded to suit the link that will carry it. */
#ifndef TX_PICTURE_ITEM_H
#define TX_PICTURE_ITEM_H

#include "tx/modes.h"

/* `mode` is a link's. The options give the limits and the caption. With `with_preview`, the item gets a
 * preview even if this link would not send it. */
bool picture_item_make(item *out, const still_picture *picture, const still_tx_options *options, tx_mode mode,
                       int baud, bool with_preview, still_error *error);

link_options link_options_of(const still_tx_options *options, tx_mode mode, int baud);

#endif
