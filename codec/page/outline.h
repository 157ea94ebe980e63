/* Finds the edges of a sheet of paper that lies on something darker.
 *
 * The sheet is the part around the middle in which the lighting changes smoothly, and its corners are that
 * part's furthest points along the two diagonals. Cutting off a part of the page would be far worse than
 * leaving the table in. So an outline counts only if the sheet fills it, each side is a sharp edge or the
 * picture's own, and there is no writing outside it, as there is in a shadow. */
#ifndef CODEC_PAGE_OUTLINE_H
#define CODEC_PAGE_OUTLINE_H

#include "codec/page/warp.h"

/* The outline is in the pixels of `ink`. False if there is none to be sure of. */
bool outline_find(const still_picture *lighting, const still_picture *ink, quadrilateral *outline);

#endif
