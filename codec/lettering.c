#include "codec/lettering.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "codec/utf8.h"

/* These are in the units of a glyph, whose strokes lie from 0 to 8 across and from 0 to 12 down. */
enum { ADVANCE = 12, LINE_ADVANCE = 18, CAPITAL_HEIGHT = 12, MARGIN = 4 };
#define PEN_RADIUS 1.0F
#define OUTLINE_RADIUS 3.6F /* so wide that the outlines of a word join */

enum { CURVE_STEPS = 6, LEAST_HEIGHT_PIXELS = 8 };
#define TALLEST_SHARE 0.11F /* of the picture's height, for a capital */
#define USUAL_COVERED_SHARE 0.3F
#define MOST_COVERED_SHARE 0.6F /* with the smallest letters */

/* A point is two hexadecimal digits, across and down. The pen goes from each to the next, and is lifted at a
 * space. A point after a tilde is not on the stroke, but pulls it into a quadratic Bezier curve. */
static const char *const glyphs['_' + 1] = {[' '] = "",
                                            ['A'] = "0c408c 1878",
                                            ['B'] = "000c4c~8c89~864606 0040~7073~7646",
                                            ['C'] = "82~7040~0006~0c4c~7c8a",
                                            ['D'] = "000c3c~8c86~803000",
                                            ['E'] = "70000c7c 0666",
                                            ['F'] = "70000c 0666",
                                            ['G'] = "82~7040~0006~0c4c~8c8757",
                                            ['H'] = "000c 808c 0686",
                                            ['I'] = "404c 2060 2c6c",
                                            ['J'] = "7078~7c4c~1c19",
                                            ['K'] = "000c 8007 358c",
                                            ['L'] = "000c7c",
                                            ['M'] = "0c0048808c",
                                            ['N'] = "0c008c80",
                                            ['O'] = "40~0006~0c4c~8c86~8040",
                                            ['P'] = "0c0040~8083~874707",
                                            ['Q'] = "40~0006~0c4c~8c86~8040 598d",
                                            ['R'] = "0c0040~8083~864606 468c",
                                            ['S'] = "82~7040~0003~0546~8789~8c4c~1c0a",
                                            ['T'] = "0080 404c",
                                            ['U'] = "0008~0c4c~8c8880",
                                            ['V'] = "004c80",
                                            ['W'] = "002c446c80",
                                            ['X'] = "008c 800c",
                                            ['Y'] = "004680 464c",
                                            ['Z'] = "00800c8c",
                                            ['0'] = "40~1016~1c4c~7c76~7040",
                                            ['1'] = "22505c",
                                            ['2'] = "12~2040~7073~75571c7c",
                                            ['3'] = "11~2040~7073~754535 45~8589~8c4c~2c1b",
                                            ['4'] = "6c600888",
                                            ['5'] = "702015~3444~8488~8c4c~2c1b",
                                            ['6'] = "71~6050~1017~1c4c~8c88~8555~2517",
                                            ['7'] = "10803c",
                                            ['8'] = "45~1513~1040~7073~7545~0509~0c4c~8c89~8545",
                                            ['9'] = "1b~2c3c~7c75~7040~0004~0737~6775",
                                            ['.'] = "4c4c",
                                            [','] = "4b3e",
                                            [':'] = "4444 4b4b",
                                            [';'] = "4444 4b3e",
                                            ['!'] = "4048 4c4c",
                                            ['?'] = "12~2040~7073~754648 4c4c",
                                            ['-'] = "2767",
                                            ['+'] = "1777 444a",
                                            ['='] = "1575 1979",
                                            ['/'] = "701c",
                                            ['\''] = "4043",
                                            ['"'] = "3033 6063",
                                            ['('] = "60~266d",
                                            [')'] = "20~662d",
                                            ['#'] = "302c 605c 0484 0888",
                                            ['*'] = "4147 1276 7216",
                                            ['_'] = "0d8d",
                                            ['%'] = "801c 1212 7a7a",
                                            ['<'] = "72167a",
                                            ['>'] = "12761a",
                                            ['@'] = "7b~6c4c~0c06~0040~8085~8868~5854~2426~2858",
                                            ['&'] = "8c~1313~1030~5052~5435~0709~0c3c~6c87"};

typedef struct {
    float x, y;
} point;

/* For each pixel, how far it is from the nearest stroke, in units of a glyph. */
typedef struct {
    int width, height;
    float scale; /* pixels a unit */
    float *distances;
} sheet;

static void draw_segment(sheet *s, point from, point to)
{
    const float reach = OUTLINE_RADIUS + 1, across = to.x - from.x, down = to.y - from.y;
    const int left = max_int((int)((fminf(from.x, to.x) - reach) * s->scale), 0);
    const int right = min_int((int)((fmaxf(from.x, to.x) + reach) * s->scale), s->width - 1);
    const int top = max_int((int)((fminf(from.y, to.y) - reach) * s->scale), 0);
    const int bottom = min_int((int)((fmaxf(from.y, to.y) + reach) * s->scale), s->height - 1);
    for (int y = top; y <= bottom; y++)
        for (int x = left; x <= right; x++) {
            const point p = {.x = ((float)x + 0.5F) / s->scale - from.x,
                             .y = ((float)y + 0.5F) / s->scale - from.y};
            const float along =
                clampf((p.x * across + p.y * down) / (across * across + down * down + 1e-6F), 0, 1);
            float *nearest = &s->distances[y * s->width + x];
            *nearest = fminf(*nearest, hypotf(p.x - along * across, p.y - along * down));
        }
}

static void draw_curve(sheet *s, point from, point pull, point to)
{
    point before = from;
    for (int step = 1; step <= CURVE_STEPS; step++) {
        const float t = (float)step / CURVE_STEPS, u = 1 - t;
        const point next = {.x = u * u * from.x + 2 * u * t * pull.x + t * t * to.x,
                            .y = u * u * from.y + 2 * u * t * pull.y + t * t * to.y};
        draw_segment(s, before, next);
        before = next;
    }
}

static point read_point(const char **text, point corner)
{
    const long digits = strtol((char[]){(*text)[0], (*text)[1], 0}, NULL, 16);
    *text += 2;
    return (point){.x = corner.x + (float)(digits >> 4), .y = corner.y + (float)(digits & 15)};
}

static void draw_glyph(sheet *s, const char *strokes, point corner)
{
    while (*strokes) {
        point pen = read_point(&strokes, corner);
        while (*strokes && *strokes != ' ') {
            const bool is_curve = *strokes == '~';
            strokes += is_curve;
            const point pull = is_curve ? read_point(&strokes, corner) : pen;
            const point to = read_point(&strokes, corner);
            draw_curve(s, pen, pull, to);
            pen = to;
        }
        strokes += *strokes == ' ';
    }
}

/* How many letters go on the next line. With `may_split`, a word that is too long for any line is split; else
 * that gives 0. */
static int line_length(const char *text, int room, bool may_split)
{
    if ((int)strlen(text) <= room)
        return (int)strlen(text);
    int length = room;
    while (length > 0 && text[length] != ' ')
        length--;
    return length || !may_split ? length : room;
}

static int room_at(const sheet *s)
{
    return (int)((float)s->width / s->scale - MARGIN) / ADVANCE;
}

/* Lays the text out, and draws it if the sheet has its distances. It returns the height in units, or 0 if a
 * word has no room. */
static int lay_out(sheet *s, const char *text, float top, bool may_split)
{
    int lines = 0;
    for (text += strspn(text, " "); *text; text += strspn(text, " ")) {
        const int length = line_length(text, room_at(s), may_split);
        if (!length)
            return 0;
        const float left = ((float)s->width / s->scale - (float)(length * ADVANCE - 4)) / 2;
        for (int i = 0; s->distances && i < length; i++)
            draw_glyph(
                s, glyphs[(int)text[i]],
                (point){.x = left + (float)(i * ADVANCE), .y = top + (float)(MARGIN + lines * LINE_ADVANCE)});
        text += length;
        lines++;
    }
    return lines * LINE_ADVANCE;
}

/* Sets the largest scale at which the text leaves most of the picture free, and returns its height; 0 if
 * there is none. */
static int choose_scale(sheet *s, const char *text)
{
    for (int pixels = (int)(TALLEST_SHARE * (float)s->height); pixels >= LEAST_HEIGHT_PIXELS; pixels--) {
        s->scale = (float)pixels / CAPITAL_HEIGHT;
        const int height = lay_out(s, text, 0, pixels == LEAST_HEIGHT_PIXELS);
        const float most_share = pixels > LEAST_HEIGHT_PIXELS ? USUAL_COVERED_SHARE : MOST_COVERED_SHARE;
        if (height && (float)height * s->scale <= most_share * (float)s->height)
            return height;
    }
    return 0;
}

static void paint(const sheet *s, still_picture *picture)
{
    const int white = picture_white(picture);
    for (size_t i = 0; i < picture_size(picture); i++) {
        const float distance = s->distances[i / (size_t)picture->channels];
        const float ink = clampf((PEN_RADIUS - distance) * s->scale + 0.5F, 0, 1);
        const float outline = clampf((OUTLINE_RADIUS - distance) * s->scale + 0.5F, 0, 1);
        picture->levels[i] =
            nearest_level((1 - outline) * (float)picture->levels[i] + ink * (float)white, white);
    }
}

/* The capital that stands for a letter, without its accent; 0 if there is none. */
static char capital_of(int32_t code)
{
    static const char latin_1[] = "AAAAAAACEEEEIIIIDNOOOOO*OUUUUYPSAAAAAAACEEEEIIIIDNOOOOO/OUUUUYPY";
    if (code >= 0xC0 && code <= 0xFF)
        return latin_1[code - 0xC0];
    if (code >= 'a' && code <= 'z')
        code -= 'a' - 'A';
    return (char)(code >= 0 && code < COUNT(glyphs) && glyphs[code] ? code : 0);
}

static bool make_capitals(const char *words, char text[STILL_CAPTION_CHARACTERS + 1], still_error *error)
{
    for (int i = 0; words && *words && i < STILL_CAPTION_CHARACTERS; i++) {
        const char *letter = words;
        text[i] = capital_of(utf8_next(&words));
        if (!text[i])
            return FAIL(error,
                        "'%.*s' cannot be drawn into the picture; only A to Z, digits and common signs can",
                        (int)(words - letter), letter);
    }
    return true;
}

bool lettering_write(still_picture *picture, const char *words, bool at_bottom, still_error *error)
{
    char text[STILL_CAPTION_CHARACTERS + 1] = "";
    if (!make_capitals(words, text, error))
        return false;
    if (!text[strspn(text, " ")])
        return true;
    sheet s = {.width = picture->width, .height = picture->height};
    const int height = choose_scale(&s, text);
    if (!height)
        return FAIL(error, "%zu letters are too many to be drawn into a picture of %dx%d", strlen(text),
                    s.width, s.height);
    const size_t pixels = (size_t)s.width * (size_t)s.height;
    s.distances = allocate(pixels, sizeof *s.distances, error);
    if (!s.distances)
        return false;
    for (size_t i = 0; i < pixels; i++)
        s.distances[i] = 2 * OUTLINE_RADIUS;
    lay_out(&s, text, at_bottom ? (float)s.height / s.scale - (float)height : 0, true);
    paint(&s, picture);
    free(s.distances);
    return true;
}
