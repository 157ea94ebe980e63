/* For LD_PRELOAD: makes /dev/zero a Video4Linux webcam, for stillphone and the real ffmpeg alike.
 *
 * Like a real one it has only YUYV at one size, cannot be read(), starts dark, and fails with ENODEV once it
 * is unplugged, which is after CAMSHIM_FRAMES frames. It sees a red wall, and from frame 45 a bright patch on
 * it. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <dlfcn.h>
#include <errno.h>
#include <linux/videodev2.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define REAL(f) ((__typeof__(f) *)dlsym(RTLD_NEXT, #f))
enum {
    WIDTH = 320,
    HEIGHT = 180,
    BYTES = 2 * WIDTH * HEIGHT,
    BUFFERS = 4,
    RATE = 20,
    DARK_FRAMES = 10,
    PATCH_FROM = 45
};

static uint8_t frames[BUFFERS][BYTES];

static int is_camera(int fd)
{
    struct stat status;
    return fd >= 0 && fstat(fd, &status) == 0 && S_ISCHR(status.st_mode) && status.st_rdev == makedev(1, 5);
}

void *mmap64(void *at, size_t length, int protection, int flags, int fd, off64_t offset)
{
    return is_camera(fd) ? frames[offset / BYTES] : REAL(mmap64)(at, length, protection, flags, fd, offset);
}

static int take_frame(struct v4l2_buffer *b)
{
    static unsigned count;
    const char *most = getenv("CAMSHIM_FRAMES");
    if (most && count >= strtoul(most, NULL, 10))
        return errno = ENODEV, -1;
    usleep(1000000 / RATE);
    *b = (struct v4l2_buffer){
        .index = count % BUFFERS,
        .type = b->type,
        .bytesused = BYTES,
        .memory = b->memory,
        .timestamp = {.tv_sec = count / RATE, .tv_usec = count % RATE * (1000000 / RATE)}};
    for (int i = 0; i < BYTES; i++) {
        const uint8_t light = count < DARK_FRAMES                                          ? 16
                              : count >= PATCH_FROM && i / 2 % WIDTH < 80 && i < BYTES / 2 ? 235
                                                                                           : 81;
        frames[b->index][i] = i % 2 == 0 ? light : count < DARK_FRAMES ? 128 : i % 4 == 1 ? 90 : 240;
    }
    count++;
    return 0;
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *data = va_arg(arguments, void *);
    va_end(arguments);
    if (!is_camera(fd))
        return REAL(ioctl)(fd, request, data);
    struct v4l2_buffer *b = data;
    switch ((uint32_t)request) {
    case VIDIOC_QUERYCAP:
        *(struct v4l2_capability *)data =
            (struct v4l2_capability){.capabilities = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING};
        return 0;
    case VIDIOC_G_FMT:
    case VIDIOC_S_FMT:
        ((struct v4l2_format *)data)->fmt.pix = (struct v4l2_pix_format){.width = WIDTH,
                                                                         .height = HEIGHT,
                                                                         .pixelformat = V4L2_PIX_FMT_YUYV,
                                                                         .field = V4L2_FIELD_NONE,
                                                                         .bytesperline = 2 * WIDTH,
                                                                         .sizeimage = BYTES};
        return 0;
    case VIDIOC_G_PARM:
        ((struct v4l2_streamparm *)data)->parm.capture.timeperframe =
            (struct v4l2_fract){.numerator = 1, .denominator = RATE};
        return 0;
    case VIDIOC_REQBUFS:
        ((struct v4l2_requestbuffers *)data)->count = BUFFERS;
        return 0;
    case VIDIOC_QUERYBUF:
        b->length = BYTES;
        b->m.offset = b->index * BYTES;
        return 0;
    case VIDIOC_DQBUF:
        return take_frame(b);
    case VIDIOC_G_INPUT:
        return *(int *)data = 0;
    case VIDIOC_ENUMINPUT:
    case VIDIOC_QBUF:
    case VIDIOC_STREAMON:
    case VIDIOC_STREAMOFF:
        return 0;
    default:
        return errno = ENOTTY, -1;
    }
}
