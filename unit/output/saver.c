#include "unit/output/saver.h"

#include <errno.h>
#include <stdio.h>

#include "codec/plain_text.h"
#include "host/image/label.h"
#include "station/json.h"
#include "unit/cli/cli.h"

#define LEAST_TOLD_SHIFT_HZ 100
#define MOST_CARD_PPM 9000  /* A card that runs at 11,100 Hz for 11,025 is 6,800 off. */
#define LEAST_TOLD_PPM 2000 /* programs differ by 1500 on Robot 8 */

bool saver_choose(saver *k, const char *path, const char *program, still_error *error)
{
    *k = (saver){.path = path ? path : "./", .program = program};
    k->folder = k->path[strlen(k->path) - 1] == '/' || path_kind_of(k->path) == PATH_FOLDER;
    if (strcmp(k->path, "-") == 0 && (program || console_is_terminal(CONSOLE_OUTPUT)))
        return FAIL(error, "-o - needs a pipe, and does not go with --exec");
    if (k->folder || image_type_for(k->path, error) != IMAGE_NONE)
        return true;
    const char *slash = strrchr(k->path, '/');
    if (!strchr(slash ? slash : k->path, '.'))
        error_add(error, "; for a new folder, give -o %s/", k->path);
    return false;
}

saver saver_of_folder(const char *path, const char *program)
{
    return (saver){.path = path, .program = program, .folder = true};
}

bool saver_prepare(saver *k, still_error *error)
{
    if (k->folder)
        return make_folder(k->path, error);
    if (path_kind_of(k->path) == PATH_PIPE) /* its reader would see the trial as the end */
        return true;
    output trial;
    const bool possible = output_open(&trial, k->path, error);
    output_abandon(&trial);
    return possible;
}

bool saver_save(saver *k, const still_picture *picture, const char *title, still_error *error)
{
    if (!k->folder) {
        snprintf(k->saved, sizeof k->saved, "%s", k->path);
        return still_picture_save(picture, k->path, error);
    }
    buffer file = {0};
    image_encode(picture, IMAGE_PNG, &file);
    return album_save_new(k->path, file_name_of(title, "png"), &file, k->saved, error);
}

bool saver_save_received(saver *k, const still_report *report, still_error *error)
{
    if (k->folder)
        return album_save(&k->album, k->path, report, k->saved, error);
    if (!report->picture) {
        char folder[PATH_BYTES];
        const char *slash = strrchr(k->path, '/');
        snprintf(folder, sizeof folder, "%.*s", slash ? (int)(slash - k->path) + 1 : 2,
                 slash ? k->path : "./");
        return album_save(&k->album, folder, report, k->saved, error);
    }
    snprintf(k->saved, sizeof k->saved, "%s", k->path);
    buffer file = {0};
    label_encode_picture(report, image_type_for(k->path, NULL), &file);
    const bool saved = save_buffer(k->path, &file, error);
    buffer_free(&file);
    if (saved)
        album_note(&k->album, report, k->saved);
    return saved;
}

/* Standard output may be carrying a picture or video. */
static void print_text(const saver *k, const options *o, const char *text)
{
    const bool is_taken = strcmp(k->path, "-") == 0 || (o->monitor && strcmp(o->monitor, "-") == 0);
    buffer safe = {0};
    text_add_for_terminal(&safe, text);
    const bool ends_line = safe.size && safe.bytes[safe.size - 1] == '\n';
    console_printf(is_taken ? CONSOLE_ERROR : CONSOLE_OUTPUT, "%s%s", buffer_text(&safe),
                   ends_line ? "" : "\n");
    buffer_free(&safe);
}

bool saver_announce(saver *k, const options *o, const char *path, const still_report *report,
                    still_error *error)
{
    buffer text = {0};
    describe_report(&text, report);
    note(o, "%s: %s", path, buffer_text(&text));
    buffer_free(&text);
    if (report->kind == STILL_TEXT && !o->json)
        print_text(k, o, (const char *)report->bytes);
    if (report->kind == STILL_SEALED)
        warn("%s: it is still sealed, as %s; open it with its passphrase: stillphone receive %s --private",
             path, report->remark, path);
    if (report->kind == STILL_PICTURE || o->exec_all)
        saver_run(k, path);
    if (!o->json)
        return true;
    json_open(&text, NULL, '{');
    json_report(&text, report, path);
    return json_print(&text, error);
}

/* The program reads nothing of ours and prints to standard error, as standard output may be carrying JSON. */
void saver_run(saver *k, const char *file)
{
    if (!k->program)
        return;
    saver_collect(k, false);
    int place = 0;
    while (place < SAVER_MOST_CHILDREN && k->children[place])
        place++;
    char path[PATH_BYTES + 2];
    snprintf(path, sizeof path, "%s%s", file[0] == '-' ? "./" : "", file);
    const int messages = console_descriptor(CONSOLE_ERROR);
    const int cause = place < SAVER_MOST_CHILDREN
                          ? process_start(&k->children[place], (const char *[]){k->program, path, NULL},
                                          (int[]){-1, messages, messages}, 3)
                          : EAGAIN;
    if (cause)
        warn("%s: cannot run it on %s: %s", k->program, file,
             cause == EAGAIN ? "too many are still running" : strerror(cause));
}

void saver_collect(saver *k, bool wait)
{
    for (int i = 0; i < SAVER_MOST_CHILDREN; i++) {
        if (!k->children[i])
            continue;
        const process_end end = process_collect(k->children[i], wait);
        if (end.has_ended)
            k->children[i] = 0;
        if (end.status)
            warn("%s: ended with status %d", k->program, end.status);
        else if (end.signal)
            warn("%s: ended with signal %d", k->program, end.signal);
    }
}

static void describe_content(buffer *out, const still_report *r)
{
    static const char *const kinds[] = {
        [STILL_TEXT] = "a text", [STILL_FILE] = "a file", [STILL_SEALED] = "a sealed item"};
    if (r->of > 1)
        buffer_printf(out, "%d of %d, ", r->number, r->of);
    if (r->picture)
        buffer_printf(out, "%s, %dx%d", r->mode, r->picture->width, r->picture->height);
    else
        buffer_printf(out, "%s, %s of %zu bytes", r->mode, kinds[r->kind], r->size);
    if (r->is_private && r->kind != STILL_SEALED)
        buffer_printf(out, ", private");
    if (*r->place.time)
        buffer_printf(out, ", taken %s", r->place.time);
    if (r->place.has_position)
        buffer_printf(out, ", at %.5f %.5f", r->place.latitude, r->place.longitude);
}

/* A checksum says nothing of what the sender's compression has changed, so a lossy picture is not "verified".
 */
static const char *verdict_of(const still_report *r)
{
    if (!r->complete)
        return r->lossy ? "incomplete, lossy" : "incomplete";
    if (r->lossy)
        return "arrived as sent, but lossy (small print may be wrong)";
    return r->verified ? "verified" : "complete";
}

void describe_report(buffer *out, const still_report *r)
{
    describe_content(out, r);
    if (isfinite(r->seconds))
        buffer_printf(out, ", %.1f s", r->seconds);
    if (isfinite(r->snr_db))
        buffer_printf(out, ", SNR %ld dB", lround(r->snr_db));
    buffer_printf(out, ", %s", verdict_of(r));
    if (*r->whole_caption)
        buffer_printf(out, ", \"%s\"", r->whole_caption);
    if (*r->callsign)
        buffer_printf(out, ", from %s", r->callsign);
    if (r->frequency_hz > 0)
        buffer_printf(out, ", on %.4f MHz", r->frequency_hz / 1e6);
    if (r->reversed)
        buffer_printf(out, ", in the wrong sideband");
    else if (fabs(r->shift_hz) > LEAST_TOLD_SHIFT_HZ)
        buffer_printf(out, ", tuned %.0f Hz %s", fabs(r->shift_hz), r->shift_hz < 0 ? "low" : "high");
    if (fabs(r->clock_ppm) > MOST_CARD_PPM)
        buffer_printf(out, ", played %.1f %% too %s", fabs(100 / (1 + r->clock_ppm / 1e6) - 100),
                      r->clock_ppm < 0 ? "fast" : "slow");
    else if (fabs(r->clock_ppm) > LEAST_TOLD_PPM)
        buffer_printf(out, ", a sound card's clock is %.0f ppm off", fabs(r->clock_ppm));
    if (r->more_seconds > 0)
        buffer_printf(out, " (a rough picture; about %.0f s more of the sound was needed)",
                      ceil(r->more_seconds));
    else if (r->is_poor && r->damaged_pixels)
        buffer_printf(out,
                      " (a poor picture: echoes have spoilt it; put the microphone nearer the loudspeaker)");
    else if (r->is_poor && !r->lost_pixels)
        buffer_printf(out, " (a poor picture: there was much noise)");
    else if (r->lost_pixels || r->damaged_pixels)
        buffer_printf(out, " (%ld pixels lost, %ld damaged)", r->lost_pixels, r->damaged_pixels);
}

void describe_difference(buffer *out, const difference *d)
{
    if (!d->wrong_pixels) {
        buffer_printf(out, "identical: 0 of %lld bits wrong", (long long)d->bits);
        return;
    }
    buffer_printf(out, "%lld of %lld bits wrong (%.2e), %lld of %lld pixels wrong (%.2e), PSNR %.1f dB",
                  (long long)d->wrong_bits, (long long)d->bits, (double)d->wrong_bits / (double)d->bits,
                  (long long)d->wrong_pixels, (long long)d->pixels,
                  (double)d->wrong_pixels / (double)d->pixels, difference_psnr_db(d));
}
