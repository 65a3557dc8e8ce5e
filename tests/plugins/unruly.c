/* Misbehaves as each sentence's address, or a macro at build time, tells it to. */
#include <signal.h>
#include <unistd.h>

#include "nmeamux_plugin.h"

#ifndef ABI
#define ABI NMEAMUX_ABI_VERSION
#endif
#ifndef SIZE
#define SIZE sizeof(nmeamux_descriptor)
#endif
#ifndef OPTION
#define OPTION "mood"
#endif
#ifndef BUILD
#define BUILD 1
#endif

static const nmeamux_option options[] = {{OPTION, NULL, "Refused, whatever it is"}};
/* Global, to show whether the library was loaded afresh. */
static int asked;

static int32_t create(void **state, const nmeamux_host *host) {
    (void)state;
    return host->option(host, OPTION) ? host->fail(host, "not in that mood") : NMEAMUX_OK;
}

static int32_t on_message(void *state, const nmeamux_host *host, const nmeamux_message *message) {
    nmeamux_text sentence = message->sentences[0];
    (void)state;
#ifdef UNRESOLVED
    void no_such_function(void);
    if (nmeamux_is(sentence, "PNEVER")) no_such_function();
#endif
    if (nmeamux_is(sentence, "PFAIL")) return host->fail(host, "as told");
    if (nmeamux_is(sentence, "PODD")) return 42;
    if (nmeamux_is(sentence, "PCRASH")) raise(SIGKILL);
    if (nmeamux_is(sentence, "PSLOW")) usleep(30000);
    if (nmeamux_is(sentence, "PCHAT")) host->log(host, NMEAMUX_LOG_WARN, "one\nERROR \033[2Jtwo");
    if (nmeamux_is(sentence, "PFLOOD"))
        while (nmeamux_emitf(host, "$PMORE")) {}
    if (nmeamux_is(sentence, "PBUILD")) {
        nmeamux_emitf(host, "$PBUILT,%d,%d", BUILD, ++asked);
        return NMEAMUX_REPLACE;
    }
    if (nmeamux_is(sentence, "PJUNK")) {
        nmeamux_emitf(host, "no start");
        nmeamux_emitf(host, "$HEHDT,1\r\n$HEHDT,2");
        nmeamux_emitf(host, "$HEHDT,213.4,T*00");
        nmeamux_emitf(host, "$PLONG,%2000d", 1);
        host->emit(host, "$PNUL,\0", 7);
        host->emit(host, NULL, 5);
        host->emit(host, "$PSIZE", (size_t)-1);
        nmeamux_emitf(host, "$PGOOD");
        return NMEAMUX_REPLACE;
    }
    return NMEAMUX_PASS;
}

const nmeamux_descriptor nmeamux_plugin = {
    .abi_version = ABI,
    .size = SIZE,
    .name = "unruly",
    .options = options,
    .option_count = 1,
    .create = create,
    .on_message = on_message,
};
