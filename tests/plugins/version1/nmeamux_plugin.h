/* The nmeamux plugin interface, version 1.        SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * A plugin is a shared library that exports one symbol, `nmeamux_plugin`, and links against
 * nothing of nmeamux's:
 *
 *     cc -O2 -shared -fPIC -o libmine.so mine.c
 *
 * Life     `create` runs once for each `plugin` line that names the library. `on_message` and
 *          `on_tick` follow in any order, and `destroy` comes last. `nmeamux check` creates and
 *          destroys an instance too, and a reload creates the new instance before it destroys
 *          the old one. Instances share the library's globals, so keep state in `*state`.
 * Threads  Calls for one instance never overlap, but need not all come from one thread. Routing
 *          waits for each call: do not block.
 * Pointers Whatever the host passes in or returns, `host` itself included, lasts until the call
 *          returns, and is for the calling thread only. The host copies whatever it is given.
 *          No memory changes owner.
 * Failure  No exception or longjmp may leave a call. A crash is the router's crash.
 * Growth   A struct that has a `size` only ever grows at its end, and the others never change.
 *          A plugin built against this header loads in every later release.
 */
#ifndef NMEAMUX_PLUGIN_H
#define NMEAMUX_PLUGIN_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#define NMEAMUX_ABI_VERSION 1

/* The longest sentence, in bytes from its start character to the end of its checksum. */
#define NMEAMUX_MAX_SENTENCE 1024
/* The most sentences that one call may emit. */
#define NMEAMUX_MAX_EMITTED 128

/* What calls return. Any other value counts as NMEAMUX_ERROR. */
enum {
    NMEAMUX_OK = 0,      /* create, on_tick: it worked */
    NMEAMUX_PASS = 0,    /* on_message: the message goes on, and then what was emitted */
    NMEAMUX_DROP = 1,    /* on_message: the message is dropped; what was emitted goes on */
    NMEAMUX_REPLACE = 2, /* on_message: what was emitted takes its place, TAG block and STN */
    NMEAMUX_ERROR = -1   /* what was emitted is discarded, and `on-error` rules the message */
};

enum { NMEAMUX_LOG_WARN = 1, NMEAMUX_LOG_INFO = 2, NMEAMUX_LOG_DEBUG = 3 };

/* For `flags`: the plugin is useless without a running `time_ns`, so `nmeamux pipe` should refuse
 * data that has no time in it. Asking for ticks in `create` says the same. */
enum { NMEAMUX_USES_TIME = 1 };

/* Bytes that do NOT end in NUL. Print them with "%.*s". `data` is never NULL. */
typedef struct nmeamux_text {
    const char *data;
    size_t len;
} nmeamux_text;

/* One sentence, or a whole group such as the fragments of an AIS message. */
typedef struct nmeamux_message {
    size_t size;
    /* At least one, each from its `$` or `!`, without checksum or line end. */
    const nmeamux_text *sentences;
    size_t count;
    /* The name of the port that it came in by. */
    nmeamux_text source;
    /* The `key:value,...` of the first sentence's TAG block. It may be empty. */
    nmeamux_text tag;
    /* Nanoseconds on a clock that never goes back. Only differences have a meaning. */
    uint64_t time_ns;
} nmeamux_message;

/* What a plugin may ask for. Pass the table itself as each function's first argument. */
typedef struct nmeamux_host nmeamux_host;
struct nmeamux_host {
    size_t size;
    void *context; /* The host's own. */

    /* In create: the value of a declared option, else its default, else NULL. Later: NULL. */
    const char *(*option)(const nmeamux_host *host, const char *name);
    /* In on_message and on_tick: sends one sentence, from its `$` or `!`. The host adds the
     * checksum. It returns false, and counts the loss, for a malformed sentence or one too many.
     * Inside a field, write the characters $ ! * \ as ^24 ^21 ^2A ^5C. */
    bool (*emit)(const nmeamux_host *host, const char *sentence, size_t len);
    /* In any call: asks for on_tick this often from now on (10 ms at least); 0 stops it. Asking
     * for the interval that is running changes nothing. */
    void (*tick_every)(const nmeamux_host *host, uint32_t milliseconds);
    /* In any call: writes a line to the host's log. A flood is thinned. */
    void (*log)(const nmeamux_host *host, int32_t level, const char *text);
    /* In any call: says what went wrong, and returns NMEAMUX_ERROR for the call to return. */
    int32_t (*fail)(const nmeamux_host *host, const char *reason);
};

/* A `key=value` that the stage accepts. The host refuses every other key. */
typedef struct nmeamux_option {
    const char *name;
    const char *default_value; /* May be NULL. */
    const char *help;
} nmeamux_option;

/* What a plugin exports. It and all that it points to must be constant. Only the first three
 * members are required. Texts are UTF-8. */
typedef struct nmeamux_descriptor {
    uint32_t abi_version; /* NMEAMUX_ABI_VERSION */
    uint32_t size;        /* sizeof(nmeamux_descriptor) */
    const char *name;
    const char *version;
    const char *description;
    const nmeamux_option *options;
    size_t option_count;
    uint32_t flags;

    /* Makes an instance, and may store a pointer in `*state` for the other calls. To refuse the
     * options, free what was made and return host->fail(...): destroy is then not called. */
    int32_t (*create)(void **state, const nmeamux_host *host);
    void (*destroy)(void *state);
    /* Sees each message that the stage's selector matches. The others pass by. */
    int32_t (*on_message)(void *state, const nmeamux_host *host, const nmeamux_message *message);
    /* `time_ns` is on the messages' clock. Ticks that were missed are not made up for. */
    int32_t (*on_tick)(void *state, const nmeamux_host *host, uint64_t time_ns);
} nmeamux_descriptor;

#if defined(_WIN32)
#define NMEAMUX_EXPORT __declspec(dllexport)
#define NMEAMUX_PRINTF
#else
#define NMEAMUX_EXPORT __attribute__((visibility("default")))
#define NMEAMUX_PRINTF __attribute__((format(printf, 2, 3)))
#endif

extern NMEAMUX_EXPORT const nmeamux_descriptor nmeamux_plugin;

/* The rest is convenience, compiled into the plugin. */

/* Whether `text` is exactly `string`. */
static inline bool nmeamux_equals(nmeamux_text text, const char *string) {
    return text.len == strlen(string) && memcmp(text.data, string, text.len) == 0;
}

/* A field, counting from 1. Number 0 is the address, and a missing field is empty. */
static inline nmeamux_text nmeamux_field(nmeamux_text sentence, size_t number) {
    nmeamux_text field;
    size_t at = sentence.len > 0 ? 1 : 0;
    while (number > 0 && at < sentence.len)
        if (sentence.data[at++] == ',') number--;
    field.data = sentence.data + at;
    field.len = 0;
    while (at + field.len < sentence.len && field.data[field.len] != ',') field.len++;
    return field;
}

/* Whether the sentence has this type from any talker ("RMC"), or this address ("PGRME"). */
static inline bool nmeamux_is(nmeamux_text sentence, const char *type) {
    nmeamux_text address = nmeamux_field(sentence, 0);
    bool has_talker = address.len == 5 && address.data[0] != 'P';
    return nmeamux_equals(address, type) ||
           (has_talker && strlen(type) == 3 && memcmp(address.data + 2, type, 3) == 0);
}

/* Reads a decimal number. For an empty field or other text it returns false, not zero. */
static inline bool nmeamux_number(nmeamux_text text, double *number) {
    double value = 0, scale = 1;
    size_t digits = 0;
    bool negative = text.len > 0 && text.data[0] == '-', in_decimals = false;
    size_t at = negative || (text.len > 0 && text.data[0] == '+') ? 1 : 0;
    for (; at < text.len; at++) {
        if (text.data[at] == '.' && !in_decimals) {
            in_decimals = true;
        } else if (text.data[at] >= '0' && text.data[at] <= '9' && ++digits <= 30) {
            value = value * 10 + (text.data[at] - '0');
            if (in_decimals) scale *= 10;
        } else {
            return false;
        }
    }
    if (digits > 0) *number = (negative ? -value : value) / scale;
    return digits > 0;
}

/* In create: reads an option as a number. It returns false if there is none. */
static inline bool nmeamux_option_number(const nmeamux_host *host, const char *name,
                                         double *number) {
    nmeamux_text text;
    text.data = host->option(host, name);
    text.len = text.data ? strlen(text.data) : 0;
    return nmeamux_number(text, number);
}

/* host->emit with the manners of printf. */
NMEAMUX_PRINTF static inline bool nmeamux_emitf(const nmeamux_host *host, const char *format, ...) {
    /* What this cuts short is still too long for the host, so half a sentence is never sent. */
    char text[NMEAMUX_MAX_SENTENCE + 2];
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(text, sizeof text, format, arguments) < 0) text[0] = '\0';
    va_end(arguments);
    return host->emit(host, text, strlen(text));
}

#ifdef __cplusplus
}
#endif

#endif
