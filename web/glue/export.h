/* Functions that JavaScript calls, and those of its own that C calls. */
#ifndef WEB_GLUE_EXPORT_H
#define WEB_GLUE_EXPORT_H

#ifdef __wasm__
#define EXPORT(name) __attribute__((export_name(#name))) name
#define IMPORT(name) __attribute__((import_module("page"), import_name(#name))) name
#else /* for the linter */
#define EXPORT(name) name
#define IMPORT(name) name
#endif

#endif
