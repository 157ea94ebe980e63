#include "unit/panel/assets.h"

#include <string.h>

#define EMBED(name, file)                                                                                    \
    __asm__(".pushsection .rodata\n.global " #name "\n.hidden " #name "\n" #name                             \
            ":\n.incbin \"web/page/" file "\"\n.byte 0\n.popsection");                                       \
    extern const char name[] /* NOLINT(bugprone-macro-parentheses): it is a declarator */

EMBED(page_index, "index.html");
EMBED(page_style, "page.css");
EMBED(page_icon, "icon.svg");
EMBED(page_app, "app.js");
EMBED(page_camera, "camera.js");
EMBED(page_common, "common.js");
EMBED(page_files, "files.js");
EMBED(page_gallery, "gallery.js");
EMBED(page_meters, "meters.js");
EMBED(page_panel, "panel.js");
EMBED(page_refusal, "refusal.js");
EMBED(page_settings, "settings.js");
EMBED(page_unit, "unit.js");
EMBED(page_words, "words.js");

static const struct {
    const char *path, *type, *text;
} assets[] = {
    {"/", "text/html; charset=utf-8", page_index},    {"/page.css", "text/css", page_style},
    {"/icon.svg", "image/svg+xml", page_icon},        {"/app.js", "text/javascript", page_app},
    {"/camera.js", "text/javascript", page_camera},   {"/common.js", "text/javascript", page_common},
    {"/files.js", "text/javascript", page_files},     {"/gallery.js", "text/javascript", page_gallery},
    {"/meters.js", "text/javascript", page_meters},   {"/panel.js", "text/javascript", page_panel},
    {"/refusal.js", "text/javascript", page_refusal}, {"/settings.js", "text/javascript", page_settings},
    {"/unit.js", "text/javascript", page_unit},       {"/words.js", "text/javascript", page_words},
};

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
