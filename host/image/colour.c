#include "host/image/colour.h"

#include <lcms2.h>
#include <stdlib.h>
#include <string.h>

/* The many profiles called sRGB differ by this many levels, and such a picture should keep its exact values.
 */
enum { SAME_LEVELS = 2 };

struct colour_transform {
    cmsHTRANSFORM transform;
};

void colour_apply(const colour_transform *t, uint8_t *pixels, int count)
{
    if (t)
        cmsDoTransform(t->transform, pixels, pixels, (cmsUInt32Number)count);
}

void colour_destroy(colour_transform *t)
{
    if (t && t->transform)
        cmsDeleteTransform(t->transform);
    free(t);
}

static bool changes_anything(const colour_transform *t, bool grey)
{
    static const uint8_t levels[] = {40, 96, 160, 224};
    for (int i = 0; i < 64; i++) {
        const uint8_t before[4] = {levels[i % 4], levels[(grey ? i : i / 4) % 4],
                                   levels[(grey ? i : i / 16) % 4]};
        uint8_t after[4];
        memcpy(after, before, sizeof after);
        colour_apply(t, after, 1);
        for (int c = 0; c < 3; c++)
            if (abs(after[c] - before[c]) > SAME_LEVELS)
                return true;
    }
    return false;
}

/* Closes the profile. */
static colour_transform *transform_from(cmsHPROFILE profile, bool ink)
{
    if (!profile)
        return NULL;
    const bool grey = cmsGetColorSpace(profile) == cmsSigGrayData;
    const cmsUInt32Number layout = ink ? TYPE_CMYK_8_REV : grey ? TYPE_GRAY_8 | EXTRA_SH(3) : TYPE_RGBA_8;
    cmsHPROFILE srgb = cmsCreate_sRGBProfile();
    colour_transform *t = srgb ? allocate(1, sizeof *t, NULL) : NULL;
    if (t)
        t->transform = cmsCreateTransform(profile, layout, srgb, TYPE_RGBA_8, INTENT_PERCEPTUAL, 0);
    cmsCloseProfile(profile);
    if (srgb)
        cmsCloseProfile(srgb);
    if (t && t->transform && (ink || changes_anything(t, grey)))
        return t;
    colour_destroy(t);
    return NULL;
}

colour_transform *colour_of_profile(const void *profile, size_t size, bool ink)
{
    return transform_from(cmsOpenProfileFromMem(profile, (cmsUInt32Number)size), ink);
}

colour_transform *colour_of_primaries(const double xy[8])
{
    static const double srgb_curve[] = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92,
                                        0.04045}; /* IEC 61966-2-1 */
    cmsToneCurve *curve = cmsBuildParametricToneCurve(NULL, 4, srgb_curve);
    if (!curve)
        return NULL;
    const cmsCIExyYTRIPLE primaries = {
        .Red = {xy[2], xy[3], 1}, .Green = {xy[4], xy[5], 1}, .Blue = {xy[6], xy[7], 1}};
    cmsHPROFILE profile = cmsCreateRGBProfile(&(cmsCIExyY){xy[0], xy[1], 1}, &primaries,
                                              (cmsToneCurve *[]){curve, curve, curve});
    cmsFreeToneCurve(curve);
    return transform_from(profile, false);
}
