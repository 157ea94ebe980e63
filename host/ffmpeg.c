#include "host/ffmpeg.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "codec/buffer.h"
#include "host/process.h"

#define FFMPEG "ffmpeg", "-nostdin", "-v", "error"
#define SELF_CONTAINED                                                                                       \
    "mov,matroska,aac,amr,caf,ogg,wav,w64,aiff,au,flac,mp3,asf,avi,mpeg,mpegts,flv,wv,ac3,ape"
#define READ_FILE "-protocol_whitelist", "file", "-format_whitelist", SELF_CONTAINED, "-i", "file:/dev/fd/3"

enum { MOST_TRACKS = 8 };

struct ffmpeg {
    pid_t child;
    FILE *log;
    input *output;
};

/* The child has `source` as descriptor 3, and `target` as its standard output. */
static ffmpeg *start(const char *const argv[], int source, int target, still_error *error)
{
    ffmpeg *f = allocate(1, sizeof *f, error);
    if (!f)
        return NULL;
    const int trouble = (f->log = tmpfile())
                            ? process_start(&f->child, argv, (int[]){-1, target, fileno(f->log), source}, 4)
                            : errno;
    if (!trouble)
        return f;
    error_set(error, "this needs the program ffmpeg, %s%s",
              trouble == ENOENT ? "which is not installed" : "which cannot be run: ",
              trouble == ENOENT ? "" : strerror(trouble));
    f->child = 0;
    ffmpeg_close(f);
    return NULL;
}

static ffmpeg *start_reading(const char *const argv[], int source, stopper stop, still_error *error)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        error_set(error, "cannot make a pipe: %s", strerror(errno));
        return NULL;
    }
    ffmpeg *f = start(argv, source, ends[1], error);
    if (f && !(f->output = input_of_descriptor(ends[0], "ffmpeg", stop, error))) {
        ffmpeg_close(f);
        f = NULL;
    }
    close(ends[0]);
    close(ends[1]);
    return f;
}

/* Sets the numbers of the sound tracks that can be decoded, and returns how many there are. The format
 * framecrc opens with lines such as "#codec_id 1: aac". */
static int list_tracks(int file, stopper stop, long tracks[MOST_TRACKS])
{
    static const char *const argv[] = {FFMPEG, READ_FILE, "-map", "0:a",      "-c", "copy",
                                       "-t",   "0",       "-f",   "framecrc", "-",  NULL};
    static const char mark[] = "#codec_id ";
    char list[8192] = "";
    ffmpeg *f = start_reading(argv, file, stop, NULL);
    if (f)
        input_read(f->output, list, sizeof list - 1);
    ffmpeg_close(f);
    int count = 0;
    for (char *at = list; count < MOST_TRACKS && (at = strstr(at, mark));) {
        tracks[count] = strtol(at + strlen(mark), &at, 10);
        count += strncmp(at, ": none", strlen(": none")) != 0;
    }
    return count;
}

/* Each track gets two channels of its own. They are mixed, and not merged, since merging ends with the
 * shortest. */
static void describe_mixing(const long *tracks, int count, buffer *graph)
{
    for (int i = 0; i < count; i++)
        buffer_printf(graph,
                      "[0:a:%ld]aformat=sample_rates=48000:channel_layouts=stereo,pan=%s|c%d=c0|c%d=c1[t%d];",
                      tracks[i],
                      count > 4   ? "hexadecagonal"
                      : count > 2 ? "7.1"
                                  : "quad",
                      2 * i, 2 * i + 1, i);
    for (int i = 0; i < count; i++)
        buffer_printf(graph, "[t%d]", i);
    buffer_printf(graph, "amix=inputs=%d:duration=longest:normalize=0", count);
}

ffmpeg *ffmpeg_read_sound(int file, stopper stop, still_error *error)
{
    long tracks[MOST_TRACKS];
    const int count = list_tracks(file, stop, tracks);
    buffer choice = {0};
    if (count > 1)
        describe_mixing(tracks, count, &choice);
    else
        buffer_printf(&choice, "0:a:%ld", count ? tracks[0] : 0);
    const char *const argv[] = {FFMPEG,
                                READ_FILE,
                                count > 1 ? "-filter_complex" : "-map",
                                buffer_text(&choice),
                                "-c:a",
                                "pcm_f32le",
                                "-f",
                                "wav",
                                "-",
                                NULL};
    ffmpeg *f = start_reading(argv, file, stop, error);
    buffer_free(&choice);
    return f;
}

ffmpeg *ffmpeg_read_camera(int device, stopper stop, still_error *error)
{
    static const char *const argv[] = {
        FFMPEG,     "-f",      "v4l2", "-i",           "/dev/fd/3", "-vf", "scale=out_range=tv",
        "-pix_fmt", "yuv420p", "-f",   "yuv4mpegpipe", "-",         NULL};
    return start_reading(argv, device, stop, error);
}

input *ffmpeg_output(const ffmpeg *f)
{
    return f->output;
}

static int reap(ffmpeg *f)
{
    int status = 0;
    while (f->child > 0 && waitpid(f->child, &status, 0) < 0 && errno == EINTR)
        continue;
    f->child = 0;
    return status;
}

bool ffmpeg_wait(ffmpeg *f, still_error *error)
{
    if (f->output && stop_asked(&f->output->stop))
        return true;
    const int status = reap(f);
    char line[200] = "";
    if (pread(fileno(f->log), line, sizeof line - 1, 0) <= 0)
        return !status || FAIL(error, "ffmpeg failed");
    line[strcspn(line, "\n")] = 0;
    const char *source_ends =
        line[0] == '[' ? strstr(line, "] ") : strstr(line, "3: "); /* a module, or the file */
    return strstr(line, "matches no streams")
               ? FAIL(error, "it has no sound")
               : FAIL(error, "ffmpeg says: %s", source_ends ? strchr(source_ends, ' ') + 1 : line);
}

void ffmpeg_close(ffmpeg *f)
{
    if (!f)
        return;
    if (f->child > 0)
        kill(f->child, SIGKILL);
    reap(f);
    input_close(f->output);
    if (f->log)
        fclose(f->log);
    free(f);
}

bool ffmpeg_write_m4a(int samples, int rate_hz, int file, still_error *error)
{
    char rate[16];
    snprintf(rate, sizeof rate, "%d", rate_hz);
    /* Noise substitution would put other noise in the place of a modem's sound. */
    const char *const argv[] = {FFMPEG,           "-f",   "s16le", "-ar",      rate,   "-i",
                                "file:/dev/fd/3", "-c:a", "aac",   "-aac_pns", "0",    "-cutoff",
                                "7500",           "-b:a", "96k",   "-f",       "ipod", "-y",
                                "file:/dev/fd/1", NULL};
    ffmpeg *f = start(argv, samples, file, error);
    const bool done = f && ffmpeg_wait(f, error);
    ffmpeg_close(f);
    return done;
}
