/* Checks a sighting of the melody by looking for the sync cells, and so finds the syllable's exact place.
 *
 * An offset in the second harmonic may be a wrong speed, which scales every frequency, or a mistuned radio,
 * which shifts them all alike. Each is tried in steps that are as fine as one syllable can tell. */
#ifndef LINE_VOICE_SYNC_SEARCH_H
#define LINE_VOICE_SYNC_SEARCH_H

#include "line/voice/melody_detector.h"
#include "line/voice/reader.h"

/* False if the sync cells are not there. */
bool sync_search(voice_reader *r, const melody_sighting *seen, frame_place *found);

#endif
