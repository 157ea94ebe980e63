#include "unit/panel/assets.h"

#include <string.h>

#define EMBED(name, file)                                                                                    \
    __asm__(".pushsection .rodata\n.global " #name "\n.hidden " #name "\n" #name                             \
            ":\n.incbin \"unit/panel/page/" file "\"\n.byte 0\n.popsection");                                \
    extern const char name[] /* NOLINT(bugprone-macro-parentheses): it is a declarator */

EMBED(page_index, "index.html");
EMBED(page_style, "panel.css");
EMBED(page_icon, "icon.svg");
EMBED(page_panel, "panel.js");
EMBED(page_unit, "unit.js");
EMBED(page_meters, "meters.js");
EMBED(page_gallery, "gallery.js");
EMBED(page_camera, "camera.js");
EMBED(page_common, "common.js");

static const struct {
    const char *path, *type, *text;
} assets[] = {
    {"/", "text/html; charset=utf-8", page_index},    {"/panel.css", "text/css", page_style},
    {"/icon.svg", "image/svg+xml", page_icon},        {"/panel.js", "text/javascript", page_panel},
    {"/unit.js", "text/javascript", page_unit},       {"/meters.js", "text/javascript", page_meters},
    {"/gallery.js", "text/javascript", page_gallery}, {"/camera.js", "text/javascript", page_camera},
    {"/common.js", "text/javascript", page_common},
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
