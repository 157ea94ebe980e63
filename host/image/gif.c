/* GIF, through giflib. Of an animation, the first frame is taken. */
#include "host/image/formats.h"

#include <gif_lib.h>
#include <string.h>

static int supply(GifFileType *gif, GifByteType *bytes, int wanted)
{
    decoding *d = gif->UserData;
    const size_t count = min_size((size_t)wanted, d->size);
    memcpy(bytes, d->bytes, count);
    d->bytes += count;
    d->size -= count;
    return (int)count;
}

static bool find_frame(GifFileType *gif, GraphicsControlBlock *control)
{
    GifRecordType record;
    while (DGifGetRecordType(gif, &record) == GIF_OK && record != TERMINATE_RECORD_TYPE) {
        if (record == IMAGE_DESC_RECORD_TYPE)
            return DGifGetImageDesc(gif) == GIF_OK;
        int code;
        GifByteType *block;
        if (DGifGetExtension(gif, &code, &block) != GIF_OK)
            return false;
        if (block && code == GRAPHICS_EXT_FUNC_CODE)
            DGifExtensionToGCB(block[0], block + 1, control);
        while (block)
            if (DGifGetExtensionNext(gif, &block) != GIF_OK)
                return false;
    }
    return false;
}

static bool read_row(decoding *d, GifFileType *gif, const ColorMapObject *map, int transparent, int y)
{
    const GifImageDesc *frame = &gif->Image;
    if (DGifGetLine(gif, d->row, frame->Width) != GIF_OK)
        return false;
    for (int x = frame->Width - 1; x >= 0;
         x--) { /* backwards, as each index grows to four bytes where it lies */
        const int index = d->row[x];
        const GifColorType c = index < map->ColorCount ? map->Colors[index] : (GifColorType){0};
        memcpy(d->row + 4 * x, (uint8_t[]){c.Red, c.Green, c.Blue, index == transparent ? 0 : 255}, 4);
    }
    decoding_put(d, d->row, frame->Width, frame->Left, 1, frame->Top + y);
    return true;
}

static bool read_frame(decoding *d, GifFileType *gif, int transparent)
{
    static const int first_row[] = {0, 4, 2, 1}, row_step[] = {8, 8, 4, 2};
    const GifImageDesc *frame = &gif->Image;
    const ColorMapObject *map = frame->ColorMap ? frame->ColorMap : gif->SColorMap;
    if (!map || !decoding_begin(d, max_int(gif->SWidth, frame->Left + frame->Width),
                                max_int(gif->SHeight, frame->Top + frame->Height)))
        return false;
    memset(d->picture->levels, 255, picture_size(d->picture));
    for (int pass = 0; pass < (frame->Interlace ? 4 : 1); pass++)
        for (int y = first_row[pass]; y < frame->Height; y += frame->Interlace ? row_step[pass] : 1)
            if (!read_row(d, gif, map, transparent, y))
                return false;
    return true;
}

bool read_gif(decoding *d)
{
    error_set(d->error, "damaged or cut-off GIF");
    GifFileType *gif = DGifOpen(d, supply, NULL);
    GraphicsControlBlock control = {.TransparentColor = NO_TRANSPARENT_COLOR};
    const bool done = gif && find_frame(gif, &control) && gif->Image.Width > 0 &&
                      read_frame(d, gif, control.TransparentColor);
    if (gif)
        DGifCloseFile(gif, NULL);
    return done;
}
