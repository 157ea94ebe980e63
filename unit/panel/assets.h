/* The files of the page, which the assembler builds into the program from web/page/. */
#ifndef UNIT_PANEL_ASSETS_H
#define UNIT_PANEL_ASSETS_H

#include "codec/buffer.h"

bool asset_find(const char *path, const char **type, buffer *content);

#endif
