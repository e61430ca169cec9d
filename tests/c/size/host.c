/* Runs a size program with each callback failing in turn, and prints what it does. */
#include <stdio.h>

#include "job.h"

static int countdown;

static void delay_ns(void *context, uint32_t ns) {
    printf("wait %s\n", ns >= 250 && ns < 255 ? "3 MCLK" : "some other time");
}

static int set_pin(void *context, afe_pin pin, bool is_high) {
    printf("set %d %d\n", pin, is_high);
    return -(countdown-- == 0);
}

static int transfer(void *context, uint8_t *bytes, size_t count) {
    printf("%zu bytes %02X %02X\n", count, bytes[0], bytes[1]);
    return -(countdown-- == 0);
}

int main(void) {
    const afe_port port = {.delay_ns = delay_ns, .set_pin = set_pin, .transfer = transfer};
    const job jobs[] = {
        {{true, false, true}, {0, 17, 31}, {-31, 0, 31}},
        {{0}, {1, 32, 3}, {0}},
        {{0}, {0}, {5, 6, -32}},
    };
    for (int trial = 0; trial < 3 * 60; trial++) {
        countdown = trial / 3;
        printf("gives %d\n", run(&port, &jobs[trial % 3]));
    }
}
