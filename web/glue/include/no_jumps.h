/* libaom leaves by longjmp() when it fails, which WebAssembly cannot do without help from JavaScript. It
 * traps instead, and the page starts the coder afresh. */
#include <setjmp.h>
#undef setjmp
#define setjmp(place) 0
#define longjmp(place, value) __builtin_trap()
