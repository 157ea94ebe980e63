#include "unit/panel/assets.h"

#include <string.h>

#define EMBED(name, file)                                                                                    \
    __asm__(".pushsection .rodata\n.global " #name "\n.hidden " #name "\n" #name                             \
            ":\n.incbin \"web/page/" file "\"\n.byte 0\n.popsection");                                       \
    extern const char name[] /* NOLINT(bugprone-macro-parentheses): it is a declarator */

/* clang-format off */
#define SCRIPTS(each) \
    each(app) each(camera) each(common) each(composer) each(copies) each(cropper) each(demonstration) \
    each(files) each(help) each(inbox) each(live) each(meters) each(outbox) each(panel) \
    each(recordings) each(refusal) each(settings) each(store) each(telephone) each(thread) \
    each(unlocker) each(viewer) each(words)
/* clang-format on */
#define EMBED_SCRIPT(name) EMBED(page_##name, #name ".js");
#define SCRIPT_ROW(name) {"/" #name ".js", "text/javascript", page_##name},

EMBED(page_index, "index.html");
EMBED(page_style, "page.css");
EMBED(page_icon, "icon.svg");
SCRIPTS(EMBED_SCRIPT)

static const struct {
    const char *path, *type, *text;
} assets[] = {{"/", "text/html; charset=utf-8", page_index},
              {"/page.css", "text/css", page_style},
              {"/icon.svg", "image/svg+xml", page_icon},
              SCRIPTS(SCRIPT_ROW)};

bool asset_find(const char *path, const char **type, buffer *content)
{
    for (int i = 0; i < COUNT(assets); i++)
        if (strcmp(path, assets[i].path) == 0) {
            *type = assets[i].type;
            buffer_add(content, assets[i].text, strlen(assets[i].text));
            return true;
        }
    return false;
}
