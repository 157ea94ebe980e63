/* Makes an item of what the user gives: codes it to suit the link that will carry it, and seals it if there
 * is a passphrase. */
#ifndef TX_ITEM_MAKER_H
#define TX_ITEM_MAKER_H

#include "codec/details.h"
#include "tx/modes.h"

/* How an item is to be made. */
typedef struct {
    const still_tx_options *options; /* for the limits, the caption and the passphrase */
    tx_mode mode;                    /* a link's */
    int baud;
    bool with_preview; /* An open picture gets one even if this link would not send it. */
    double every_s;    /* between the pictures of a stream; else 0 */
    int number, of;    /* both 0 for a lone item */
    size_mark size;
    bool marks_details; /* The size mark is in the payload too, since a packet has no room for it. */
} item_recipe;

/* The form that the item will have. */
item_form item_form_of(const still_item *what, const still_tx_options *options);
/* What is to travel with it. False if the caption or the callsign will not do. */
bool item_details(const still_item *what, const item_recipe *how, details *d, still_error *error);
/* The mode and the line can carry it, as tx_check_demands() has found. */
bool item_make(item *out, const still_item *what, const item_recipe *how, still_error *error);
/* The item is an open picture with no preview, and this is what it was made of. */
bool item_add_preview(item *it, const still_picture *picture, still_error *error);

link_options link_options_of(const still_tx_options *options, tx_mode mode, int baud);

#endif
