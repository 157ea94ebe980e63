/* dav1d expects its build system to write this. The page never asks for it. */
#define DAV1D_VERSION "unknown"
