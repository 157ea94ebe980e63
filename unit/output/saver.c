#include "unit/output/saver.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "unit/cli/cli.h"
#include "station/json.h"
#include "host/gallery.h"
#include "host/image/label.h"

bool saver_choose(saver *k, const char *path, const char *program, still_error *error)
{
    *k = (saver){.path = path ? path : "./", .program = program};
    struct stat status;
    k->folder =
        k->path[strlen(k->path) - 1] == '/' || (stat(k->path, &status) == 0 && S_ISDIR(status.st_mode));
    if (strcmp(k->path, "-") == 0 && (program || isatty(STDOUT_FILENO)))
        return FAIL(error, "-o - needs a pipe, and does not go with --exec");
    return k->folder || image_type_for(k->path, error) != IMAGE_NONE;
}

saver saver_of_folder(const char *path, const char *program)
{
    return (saver){.path = path, .program = program, .folder = true};
}

bool saver_prepare(saver *k, still_error *error)
{
    if (k->folder)
        return make_folder(k->path, error);
    struct stat status;
    if (stat(k->path, &status) == 0 &&
        S_ISFIFO(status.st_mode)) /* its reader would see the trial as the end */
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
    return gallery_save_file(k->path, title, &file, k->saved, error);
}

bool saver_save_received(saver *k, const still_report *report, still_error *error)
{
    if (!k->folder)
        return saver_save(k, report->picture, report->mode, error);
    buffer file = {0};
    label_encode_png(report, &file);
    return gallery_save_file(k->path, report->mode, &file, k->saved, error);
}

bool saver_announce(saver *k, const options *o, const still_report *report, still_error *error)
{
    buffer text = {0};
    describe_report(&text, report);
    note(o, "%s: %s", k->saved, buffer_text(&text));
    buffer_free(&text);
    saver_run(k);
    if (!o->json)
        return true;
    json_open(&text, NULL, '{');
    json_report(&text, report, k->saved);
    return json_print(&text, error);
}

/* The program reads nothing of ours and prints to standard error, as standard output may be carrying JSON. */
static int spawn(pid_t *child, char *const argv[])
{
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    sigset_t ignored;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&files, standard_error(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, standard_error(), STDERR_FILENO);
#if defined __GLIBC__ && __GLIBC_MINOR__ >= 34
    /* libserialport and ALSA leave their descriptors open across exec. */
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
#endif
    posix_spawnattr_init(&attributes);
    sigemptyset(&ignored);
    sigaddset(&ignored, SIGPIPE);
    sigaddset(&ignored, SIGXFSZ);
    posix_spawnattr_setsigdefault(&attributes, &ignored);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    const int trouble = posix_spawnp(child, argv[0], &files, &attributes, argv, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return trouble;
}

void saver_run(saver *k)
{
    if (!k->program)
        return;
    saver_collect(k, false);
    int place = 0;
    while (place < SAVER_MOST_CHILDREN && k->children[place])
        place++;
    char path[PATH_MAX + 2];
    snprintf(path, sizeof path, "%s%s", k->saved[0] == '-' ? "./" : "", k->saved);
    const int trouble = place < SAVER_MOST_CHILDREN
                            ? spawn(&k->children[place], (char *[]){(char *)k->program, path, NULL})
                            : EAGAIN;
    if (trouble)
        warn("%s: cannot run it on %s: %s", k->program, k->saved,
             trouble == EAGAIN ? "too many are still running" : strerror(trouble));
}

void saver_collect(saver *k, bool wait)
{
    for (int i = 0; i < SAVER_MOST_CHILDREN; i++) {
        int status = 0;
        if (!k->children[i] || waitpid(k->children[i], &status, wait ? 0 : WNOHANG) == 0)
            continue;
        k->children[i] = 0;
        if (status)
            warn("%s: ended with %s %d", k->program, WIFEXITED(status) ? "status" : "signal",
                 WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status));
    }
}

void describe_report(buffer *out, const still_report *r)
{
    buffer_printf(out, "%s, %dx%d, %.1f s", r->mode, r->picture->width, r->picture->height, r->seconds);
    if (isfinite(r->snr_db))
        buffer_printf(out, ", SNR %ld dB", lround(r->snr_db));
    buffer_printf(out, ", %s", r->verified ? "verified" : r->complete ? "complete" : "incomplete");
    if (r->lossy)
        buffer_printf(out, ", lossy");
    if (*r->caption)
        buffer_printf(out, ", \"%s\"", r->caption);
    if (r->more_seconds > 0)
        buffer_printf(out, " (a rough picture; about %.0f s more of the sound was needed)",
                      ceil(r->more_seconds));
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
