#include "host/preferences.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/output.h"

enum { MOST_BYTES = 16384 };

/* The specification has a relative path ignored. */
static bool find_file(const char *name, char path[PATH_BYTES])
{
    const char *config = getenv("XDG_CONFIG_HOME"), *home = getenv("HOME");
    if (config && *config == '/')
        return snprintf(path, PATH_BYTES, "%s/stillphone/%s", config, name) < PATH_BYTES;
    return home && *home && snprintf(path, PATH_BYTES, "%s/.config/stillphone/%s", home, name) < PATH_BYTES;
}

void preferences_read(const char *name, preferences *p)
{
    char path[PATH_BYTES], bytes[MOST_BYTES], *rest = NULL;
    *p = (preferences){0};
    FILE *file = find_file(name, path) ? fopen(path, "re") : NULL;
    if (!file)
        return;
    buffer_add(&p->text, bytes, fread(bytes, 1, sizeof bytes, file));
    fclose(file);
    for (char *line = p->text.size ? strtok_r((char *)p->text.bytes, "\r\n", &rest) : NULL;
         line && p->count < PREFERENCES_MOST; line = strtok_r(NULL, "\r\n", &rest)) {
        const char *key = strsep(&line, "=");
        if (line)
            p->pairs[p->count++] = (pair){key, line};
    }
}

bool preferences_update(const char *name, const pair *changes, int count, still_error *error)
{
    char path[PATH_BYTES], folder[PATH_BYTES];
    if (!find_file(name, path))
        return FAIL(error, "neither XDG_CONFIG_HOME nor HOME names a folder");
    snprintf(folder, sizeof folder, "%.*s", (int)(strrchr(path, '/') - path), path);
    preferences before;
    preferences_read(name, &before);
    buffer text = {0};
    for (int i = 0; i < before.count; i++) {
        bool changed = false;
        for (int c = 0; c < count; c++)
            changed |= strcmp(changes[c].key, before.pairs[i].key) == 0;
        if (!changed)
            buffer_printf(&text, "%s=%s\n", before.pairs[i].key, before.pairs[i].value);
    }
    for (int c = 0; c < count; c++)
        buffer_printf(&text, "%s=%.*s\n", changes[c].key, (int)strcspn(changes[c].value, "\r\n"),
                      changes[c].value);
    const bool saved = make_folder(folder, error) && save_buffer(path, &text, error);
    buffer_free(&text);
    buffer_free(&before.text);
    return saved;
}
