/* The planner. It turns a request and a line into how the items will go: the mode, a picture's shape and the
 * limits. Or it refuses. Every front end asks it, and none has a rule of its own. What each mode can carry is
 * in tx/abilities.h, where the library's sender finds it too.
 *
 * How long a sending takes depends on what its items code to, so that is known once outgoing.h has carried
 * the plan out. */
#ifndef STATION_PLAN_H
#define STATION_PLAN_H

#include "station/settings.h"
#include "tx/abilities.h"

typedef enum {
    /* A script or a page has settings that stand from one sending to the next. Those that the mode has no use
     * for are passed over. */
    ASKED_BY_SCRIPT,
    ASKED_BY_PAGE,
    /* Each option was typed for this sending. One that the mode has no use for is refused, and what is left
     * out is chosen to suit the rest. */
    ASKED_BY_COMMAND,
} plan_asker;

/* Zeroed, it is for open pictures. The settings say whether they are pages, or those of a stream. */
typedef struct {
    plan_asker asker;
    settings settings;
    bool has_text_or_file;
    bool has_no_picture;
    bool is_sealed; /* Settings with a passphrase say as much. This is for before it has been typed. */
    bool is_exact;  /* The mode is not to imply a photograph. */
    int items;      /* 0 if that is not known yet */
} plan_request;

/* Zeroed, it is sound that goes one way. */
typedef struct {
    int baud; /* 0 for sound */
    bool hears_answers;
    bool is_call;
    bool keys_radio;
} plan_line;

#define PLAN_FILE ((plan_line){0})

/* It may be copied. It borrows only the passphrase. */
typedef struct {
    plan_request request;
    plan_line line;
    const char *name; /* of the mode, as users know it; a constant string */
    bool is_session;  /* The name is then "auto". */
    tx_mode mode;     /* of a session, the one that it falls back on */
    bool is_photo;
    bool photo_is_implied; /* by the mode, though the picture may have turned out to be none */
    still_shape shape;     /* in which a picture is to be loaded */
    size_t bytes;          /* a picture's budget; 0 is none */
    bool sharpens;         /* A photograph goes in growing sizes. */
    size_t usual_bytes;    /* of the one among those that it would have had alone */
    bool may_mix;          /* as in link_options */
    bool numbers_items;    /* Each item of a batch says which of how many it is. */
    bool joins_items;      /* The items of a batch share one sound. */
} plan;

/* The plan is filled in even if it is refused, so that a front end can show a picture in its shape. */
bool plan_make(plan *p, const plan_request *request, plan_line line, still_error *error);
/* Takes back an implied photograph if the picture, in the plan's shape, is one of 1991, which goes exactly.
 * Returns whether the plan has changed. */
bool plan_suit_picture(plan *p, const still_picture *picture);
/* The plan as a sender's options. They borrow from it. */
still_tx_options plan_options(const plan *p);
/* The mode whose capacity an item of that form is coded for. */
tx_mode plan_coding_mode(const plan *p, item_form form);

/* The shape that the settings ask for, whatever the mode. It may be one that keeps a picture's proportions.
 */
still_shape plan_wished_shape(const settings *s);

#endif
