/* The hidden file in which a station's unfinished items wait for the program's next run. It is there only
 * while something is unfinished. Trouble with it is a warning, as no whole item is lost by that. */
#ifndef HOST_UNFINISHED_FILE_H
#define HOST_UNFINISHED_FILE_H

#include "host/path.h"
#include "station/station.h"

#define UNFINISHED_NAME ".unfinished"

/* The caller sets the first two fields. */
typedef struct {
    char path[2 * PATH_BYTES];
    void (*warn)(const char *format, ...) PRINTF_LIKE(1);
    bool has_warned;
} unfinished_file;

/* False if there was no such file. */
bool unfinished_file_restore(const unfinished_file *f, station *s);
/* Stores what the station has, if that is due. True if it has written something. */
bool unfinished_file_keep(unfinished_file *f, station *s);
void unfinished_file_remove(const unfinished_file *f);

#endif
