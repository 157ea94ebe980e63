/* The sizes of one photograph, from its small first one up.
 *
 * Coding a size takes from a moment to many seconds, and the sound cannot wait for that. So a ladder gives
 * out an order for each, which holds all that the coder needs. An order can be filled in any thread, or in
 * another instance of the program, and the result is then given back. */
#ifndef TX_LADDER_H
#define TX_LADDER_H

#include "tx/item_maker.h"

enum { LADDER_MOST_SIZES = 12 };

typedef struct ladder ladder;

/* A filled order. It owns its item, which is empty if the size could not be coded. */
typedef struct {
    uint32_t ticket;
    bool is_exact;
    item item;
} coded_size;

/* It copies the picture and all that the recipe points to, and has no sizes yet. It has the recipe's size
 * mark if that is set. If not, an open photograph has the same id each time, so that its sendings add up. */
ladder *ladder_create(const still_item *photograph, const item_recipe *how, still_error *error);
/* Any other item, as a ladder of one size. It copies the item. */
ladder *ladder_of_item(const item *it, still_error *error);
void ladder_destroy(ladder *l);

/* 0 for an item that is no photograph. */
uint32_t ladder_photograph(const ladder *l);
/* The bytes that a size's payload has beside those of its picture, at the most. */
size_t ladder_overhead(const ladder *l);
/* More bytes than this would make no difference that can be seen. */
size_t ladder_most_bytes(const ladder *l);

/* Adds a size of at most so many bytes of picture, and returns its number. Sizes are coded in this order. */
int ladder_add_size(ladder *l, size_t bytes, bool is_last);
/* NULL until that size has been coded, and for good if that has failed. */
const item *ladder_item(const ladder *l, int size);
bool ladder_is_awaited(const ladder *l, int size);
/* Its first size has been coded and lost nothing, so it stands for all the others. */
bool ladder_starts_exact(const ladder *l);
/* The longest that has been coded, or NULL. */
const item *ladder_best(const ladder *l);

/* Gives a coded size a preview, if it is open and memory allows. */
void ladder_add_preview(ladder *l, int size);

/* Codes a size in this thread. */
bool ladder_code(ladder *l, int size, still_error *error);
/* Writes the order for the next size that one of the ladders awaits. False if there is none, or one is still
 * out. */
bool ladders_take_order(ladder *const *all, int count, buffer *order);
/* What a coder that has failed must give back, with an empty item. */
uint32_t ladder_order_ticket(const buffer *order);
/* Wipes the order, which may hold a passphrase, and frees it. */
coded_size ladder_fill_order(buffer *order, still_error *error);
/* Takes the item over. It is dropped if none of the ladders has given that order. */
void ladders_take_size(ladder *const *all, int count, coded_size *filled);

#endif
