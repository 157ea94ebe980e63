/* Settings that outlast the program: lines of KEY=VALUE, in a file under $XDG_CONFIG_HOME/stillphone/, which
 * is
 * ~/.config/stillphone/ by default. */
#ifndef HOST_PREFERENCES_H
#define HOST_PREFERENCES_H

#include "codec/buffer.h"

enum { PREFERENCES_MOST = 32 };

typedef struct {
    const char *key, *value;
} pair;

typedef struct {
    buffer text;
    pair pairs[PREFERENCES_MOST]; /* These point into the text. */
    int count;
} preferences;

/* A file that is not there, or cannot be read, has none. The caller frees the text. */
void preferences_read(const char *name, preferences *p);
/* Sets those keys, and keeps the file's others. */
bool preferences_update(const char *name, const pair *changes, int count, still_error *error);

#endif
