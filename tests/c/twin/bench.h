/* The C side: callbacks that print what a driver does, and answer as the Rust side's chip did. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "afe_runtime.h"

static FILE *script;
static FILE *answers;
static long long countdown, which, a, b, c;
static char shown[4096];
static afe_difference differences[64];

static bool fails(void) {
    if (--countdown == -1) {
        printf(" fails");
    }
    return countdown == -1;
}

static int answer(void) {
    int number = 0;
    if (fscanf(answers, "%d", &number) == 1) {
        printf(" %d", number);
    }
    return number;
}

static void delay_ns(void *context, uint32_t ns) {
    printf("\nwait %u", ns);
}

static int set_pin(void *context, afe_pin pin, bool is_high) {
    printf("\nset %d %d", pin, is_high);
    return fails();
}

static int drive_pin(void *context, afe_pin pin, bool is_output) {
    printf("\ndrive %d %d", pin, is_output);
    return -fails();
}

static int get_pin(void *context, afe_pin pin) {
    printf("\nget %d", pin);
    if (fails()) {
        return -1;
    }
    printf(" =");
    return answer();
}

static int transfer(void *context, uint8_t *bytes, size_t count) {
    printf("\ntransfer");
    for (size_t index = 0; index < count; index++) {
        printf(" %d", bytes[index]);
    }
    if (fails()) {
        return -1;
    }
    printf(" =");
    for (size_t index = 0; index < count; index++) {
        bytes[index] = answer();
    }
    return 0;
}

static int read_bus(void *context, uint16_t *words, size_t count) {
    printf("\nbus %zu", count);
    if (fails()) {
        return -1;
    }
    printf(" =");
    for (size_t index = 0; index < count; index++) {
        words[index] = answer();
    }
    return 0;
}

static afe_port port = {NULL, delay_ns, set_pin, transfer, get_pin, drive_pin, read_bus, 1, false};

static void show(long long number) {
    sprintf(shown + strlen(shown), " %lld", number);
}

static void show_differences(size_t count) {
    for (size_t index = 0; index < count; index++) {
        show(differences[index].address);
        show(differences[index].wanted);
        show(differences[index].found & 0xFF);
    }
}

static bool next_call(void) {
    shown[0] = 0;
    if (fscanf(script, "%lld %lld %lld %lld %lld %*d", &which, &a, &b, &c, &countdown) != 5) {
        return false;
    }
    printf("\ncall %lld %lld %lld %lld", which, a, b, c);
    return true;
}

static void report(afe_status status, uint32_t cause, uint32_t value, const char *rule, bool synced) {
    const char *names[] = {"ok", "port", "unknown", "rule", "range", "clock", "answer", "differs", "wiring"};
    if (status == AFE_ERROR_UNKNOWN || status == AFE_ERROR_ANSWER) {
        show(cause);
    }
    if (status == AFE_ERROR_ANSWER) {
        show(value);
    }
    for (; status == AFE_ERROR_RULE && *rule != 0; rule++) {
        show((unsigned char)*rule);
    }
    printf("\n-> %s%s, synced %d", names[status], shown, synced);
}

/* Decodes three pixels of random words. Each array is just long enough, and bytes are at an odd
 * address. */
#define DECODE(decoder, type, word_count, sample_count, seed)   \
    do {                                                        \
        type words[3 * word_count + 1];                         \
        uint16_t samples[3 * sample_count];                     \
        uint32_t state = seed;                                  \
        for (int index = 1; index <= 3 * word_count; index++) { \
            state = state * 69069 + 1;                          \
            words[index] = state >> 16;                         \
        }                                                       \
        decoder(words + 1, 3, samples);                         \
        for (int index = 0; index < 3 * sample_count; index++) { \
            show(samples[index]);                               \
        }                                                       \
    } while (0)

static void play(int twin);

int main(int count, char **arguments) {
    script = fopen(arguments[2], "r");
    answers = fopen(arguments[3], "r");
    play(atoi(arguments[1]));
    return fclose(script) | fclose(answers);
}
