#include "host/unfinished_file.h"

#include <stdio.h>

#include "host/contents.h"
#include "host/output.h"

bool unfinished_file_restore(const unfinished_file *f, station *s)
{
    if (path_kind_of(f->path) != PATH_FILE)
        return false;
    buffer bytes = {0};
    still_error error;
    if (!contents_read(f->path, STATION_UNFINISHED_MOST_BYTES, &bytes, &error))
        f->warn("%s; unfinished items will start anew", error.text);
    else if (!station_restore_unfinished(s, bytes.bytes, bytes.size, &error))
        f->warn("%s: %s; unfinished items will start anew", f->path, error.text);
    buffer_free(&bytes);
    return true;
}

void unfinished_file_remove(const unfinished_file *f)
{
    remove(f->path);
}

bool unfinished_file_keep(unfinished_file *f, station *s)
{
    buffer bytes = {0};
    still_error error;
    bool is_written = false;
    const bool is_due = station_save_unfinished_if_due(s, &bytes);
    if (is_due && !bytes.size) {
        unfinished_file_remove(f);
    } else if (is_due) {
        is_written = save_buffer(f->path, &bytes, &error);
        if (!is_written && !f->has_warned)
            f->warn("%s; unfinished items will not outlast a restart", error.text);
        f->has_warned = !is_written;
    }
    buffer_free(&bytes);
    return is_written;
}
