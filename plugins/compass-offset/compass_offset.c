/* Corrects a compass that is not mounted straight: `plugin compass-offset degrees=-3.5`. */
#include <stdlib.h>

#include "nmeamux_plugin.h"

static const nmeamux_option options[] = {
    {"degrees", NULL, "What to add to the heading in HDG, HDM, HDT and THS"},
};

static int32_t create(void **state, const nmeamux_host *host) {
    double degrees;
    if (!nmeamux_option_number(host, "degrees", &degrees) || degrees < -180 || degrees > 180)
        return host->fail(host, "it needs degrees=NUMBER, from -180 up to 180");
    double *offset = malloc(sizeof *offset);
    if (!offset) return host->fail(host, "out of memory");
    *offset = degrees;
    *state = offset;
    return NMEAMUX_OK;
}

static int32_t on_message(void *state, const nmeamux_host *host, const nmeamux_message *message) {
    nmeamux_text sentence = message->sentences[0];
    if (!nmeamux_is(sentence, "HDG") && !nmeamux_is(sentence, "HDM") &&
        !nmeamux_is(sentence, "HDT") && !nmeamux_is(sentence, "THS"))
        return NMEAMUX_PASS;

    nmeamux_text field = nmeamux_field(sentence, 1);
    double heading;
    if (field.len == 0) return NMEAMUX_PASS; /* No heading stays no heading. */
    if (!nmeamux_number(field, &heading) || heading < 0 || heading > 360) return NMEAMUX_DROP;

    /* Rounding comes before wrapping, so that 359.97 is written as 0.0 and not 360.0. */
    int tenths = (int)((heading + *(double *)state + 360) * 10 + 0.5) % 3600;
    int before = (int)(field.data - sentence.data);
    int after = (int)(sentence.len - field.len) - before;
    nmeamux_emitf(host, "%.*s%d.%d%.*s", before, sentence.data, tenths / 10, tenths % 10, after,
                  field.data + field.len);
    return NMEAMUX_REPLACE;
}

const nmeamux_descriptor nmeamux_plugin = {
    .abi_version = NMEAMUX_ABI_VERSION,
    .size = sizeof(nmeamux_descriptor),
    .name = "compass-offset",
    .version = "0.1.0",
    .description = "Corrects a compass that is not mounted straight",
    .options = options,
    .option_count = sizeof options / sizeof options[0],
    .create = create,
    .destroy = free,
    .on_message = on_message,
};
