/* Uses every part of version 1 of the interface, which every release must go on honouring.
 * Neither this file nor the header beside it may ever be changed. */
#include <stdlib.h>

#include "nmeamux_plugin.h"

static const nmeamux_option options[] = {
    {"given", NULL, "Has no default"},
    {"preset", "7", "Has one"},
};

static int32_t create(void **state, const nmeamux_host *host) {
    const char *given = host->option(host, "given");
    if (!given) return host->fail(host, "given is missing");
    if (host->size < sizeof *host || !(*state = malloc(64))) return NMEAMUX_ERROR;
    snprintf(*state, 64, "%s,%s", given, host->option(host, "preset"));
    host->log(host, NMEAMUX_LOG_WARN, "witness is ready");
    host->tick_every(host, 1500);
    return NMEAMUX_OK;
}

static void destroy(void *state) {
    fputs("witness is gone\n", stderr);
    free(state);
}

static int32_t on_message(void *state, const nmeamux_host *host, const nmeamux_message *message) {
    nmeamux_text last = message->sentences[message->count - 1];
    if (message->size < sizeof *message) return NMEAMUX_ERROR;
    if (nmeamux_is(last, "HDT")) return NMEAMUX_PASS;
    if (nmeamux_is(last, "TXT")) return NMEAMUX_DROP;
    nmeamux_emitf(host, "$PSEEN,%s,%d,%.*s,%d,%.*s,%.*s", (char *)state, (int)message->count,
                  (int)message->source.len, message->source.data,
                  (int)(message->time_ns / 1000000), (int)message->tag.len, message->tag.data,
                  (int)last.len - 1, last.data + 1);
    return NMEAMUX_REPLACE;
}

static int32_t on_tick(void *state, const nmeamux_host *host, uint64_t time_ns) {
    (void)state;
    nmeamux_emitf(host, "$PTICK,%d", (int)(time_ns / 1000000));
    return NMEAMUX_OK;
}

const nmeamux_descriptor nmeamux_plugin = {
    1, sizeof(nmeamux_descriptor), "witness", "1.2.3", "Tells what it sees", options, 2,
    NMEAMUX_USES_TIME, create, destroy, on_message, on_tick,
};
