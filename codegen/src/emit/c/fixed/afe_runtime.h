/* What the drivers of all parts share: their results, and the callbacks that reach a chip. */
#ifndef AFE_RUNTIME_H
#define AFE_RUNTIME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* SDCC compiles each static function whether it is used or not. It also needs AFE_CALLBACK after
 * the parameters of each function that is called through a pointer, yours too. The warnings are
 * those for a condition that constants decide, as in each inline call here. */
#ifdef __SDCC
#pragma disable_warning 110
#pragma disable_warning 126
#define AFE_INLINE inline
#define AFE_CALLBACK __reentrant
#else
#define AFE_INLINE static inline
#define AFE_CALLBACK
#endif

#ifdef __GNUC__
#define AFE_MUST_CHECK __attribute__((warn_unused_result))
#else
#define AFE_MUST_CHECK
#endif

/* It grows whenever the files of parts that were generated earlier no longer suit these. */
#define AFE_SHARED_REVISION 1

#ifdef __cplusplus
extern "C" {
#endif

/* What came of a call. Only PORT, ANSWER and DIFFERS come after something was sent. Later releases
 * may add to these. */
typedef enum {
    AFE_OK = 0,
    /* A callback failed. The driver no longer trusts what the frame may have reached; resync
     * mends that. */
    AFE_ERROR_PORT = 1,
    /* The call rests on a register whose value in the chip is not known. The driver's `cause` is
     * its address. Call init or resync, or write the whole register. */
    AFE_ERROR_UNKNOWN = 2,
    /* The settings would break a rule of the part. broken_rule says which. */
    AFE_ERROR_RULE = 3,
    /* A value, an amount, a channel or a mode does not fit, or a code is reserved. */
    AFE_ERROR_RANGE = 4,
    /* A clock is outside its limits, or too fast for the output mode. */
    AFE_ERROR_CLOCK = 5,
    /* The chip answered with a value that the register cannot hold. `cause` is its address. */
    AFE_ERROR_ANSWER = 6,
    /* Some registers do not hold what was written. */
    AFE_ERROR_DIFFERS = 7,
    /* The port lacks something that this call needs. */
    AFE_ERROR_WIRING = 8,
    /* Lines were passed over, since both buffers were full. */
    AFE_ERROR_LOST = 9,
    /* DMA was kept from the bus until the timing slipped, so the lines have been stopped. */
    AFE_ERROR_STALLED = 10,
    /* The lines have not been started. */
    AFE_ERROR_STOPPED = 11,
    /* The next line is not whole yet. */
    AFE_NOT_YET = 12
} afe_status;

/* Returns from the calling function unless `call` gives AFE_OK. */
#define AFE_TRY(call)                        \
    do {                                     \
        const afe_status afe_tried = (call); \
        if (afe_tried != AFE_OK) {           \
            return afe_tried;                \
        }                                    \
    } while (0)

/* The pins of a serial port. Each part's header has the datasheet's names for them. */
typedef enum {
    AFE_PIN_CLOCK,
    /* The chip's input. */
    AFE_PIN_DATA,
    /* The select, or the latch. */
    AFE_PIN_LATCH,
    /* The chip's output. */
    AFE_PIN_DATA_OUT,
    /* The pin that frees serial pins which are on the pixel bus. */
    AFE_PIN_GATE
} afe_pin;

/* How a driver reaches its chip. Leave what you do not need as 0. A callback returns 0, and anything
 * else is a failure. Later releases may add members at the end. */
typedef struct {
    /* Goes to each callback. */
    void *context;
    /* Waits at least this long. */
    void (*delay_ns)(void *context, uint32_t ns) AFE_CALLBACK;
    /* Sets the level of a pin. With SPI, that is only the latch or the gate. */
    int (*set_pin)(void *context, afe_pin pin, bool is_high) AFE_CALLBACK;
    /* For SPI: sends bytes, highest bit first, and returns once the last bit is out. For reads,
     * it replaces each with the one that came in. It leaves the select alone. */
    int (*transfer)(void *context, uint8_t *bytes, size_t count) AFE_CALLBACK;
    /* For reads on pins: returns 0 for low, more for high, and less for a failure. */
    int (*get_pin)(void *context, afe_pin pin) AFE_CALLBACK;
    /* For a pin that the chip drives at times: makes it an output, with the level that it was last
     * set to, or else an input. */
    int (*drive_pin)(void *context, afe_pin pin, bool is_output) AFE_CALLBACK;
    /* For a part that answers on its pixel bus: samples the words of one register. */
    int (*read_bus)(void *context, uint16_t *words, size_t count) AFE_CALLBACK;
    /* With `read_bus`: any output mode of the width that the bus is strapped for. */
    uint8_t bus_mode;
    /* For a part that can be strapped either way: whether its serial pins are on the bus. */
    bool shares_bus;
} afe_port;

/* A register that does not hold what was written. */
typedef struct {
    uint32_t address;
    uint32_t wanted;
    uint32_t found;
} afe_difference;

/* The rest serves the parts' headers. */

typedef enum {
    AFE_UNSIGNED,
    AFE_TWOS_COMPLEMENT,
    AFE_SIGN_MAGNITUDE,
    AFE_OFFSET_BINARY
} afe_coding;

/* afe_put gives the bits of a number in a field, and afe_get is its inverse. A number that does not
 * fit gives all ones, which no register takes: the type is wider than any. */
#define AFE_DEFINE_FIELDS(put, get, bits_type, number_type)                                  \
    AFE_INLINE bits_type put(number_type number, int shift, int width, afe_coding coding) {  \
        const bits_type half = (bits_type)1 << (width - 1);                                  \
        const bits_type ones = half + (half - 1);                                            \
        bits_type raw = (bits_type)number;                                                   \
        if (coding == AFE_SIGN_MAGNITUDE) {                                                  \
            raw = number < 0 ? 0 - raw : raw;                                                \
            return raw < half ? (number < 0 ? raw + half : raw) << shift : ~(bits_type)0;    \
        }                                                                                    \
        raw += coding == AFE_UNSIGNED ? 0 : half;                                            \
        if (raw > ones) {                                                                    \
            return ~(bits_type)0;                                                            \
        }                                                                                    \
        return (coding == AFE_TWOS_COMPLEMENT ? raw ^ half : raw) << shift;                  \
    }                                                                                        \
                                                                                             \
    AFE_INLINE number_type get(uint32_t value, int shift, int width, afe_coding coding) {    \
        const bits_type half = (bits_type)1 << (width - 1);                                  \
        const number_type top = (number_type)(value >> shift & half);                        \
        const number_type rest = (number_type)(value >> shift & (half - 1));                 \
        if (coding == AFE_SIGN_MAGNITUDE) {                                                  \
            return top != 0 ? -rest : rest;                                                  \
        }                                                                                    \
        if (coding == AFE_TWOS_COMPLEMENT) {                                                 \
            return rest - top;                                                               \
        }                                                                                    \
        return coding == AFE_UNSIGNED ? rest + top : rest + top - (number_type)half;         \
    }

AFE_DEFINE_FIELDS(afe_put, afe_get, uint32_t, int32_t)
AFE_DEFINE_FIELDS(afe_put_wide, afe_get_wide, uint64_t, int64_t)

/* The lowest `count` bits, the other way round. */
AFE_INLINE uint32_t afe_reversed(uint32_t bits, int count) {
    uint32_t reversed = 0;
    for (; count > 0; count--) {
        reversed = reversed << 1 | (bits & 1);
        bits >>= 1;
    }
    return reversed;
}

/* The period of a clock of 1 kHz or more, in sixteenths of a nanosecond and rounded up. It is found
 * in 32 bits, and a constant rate costs no code. */
AFE_INLINE uint32_t afe_period(uint32_t hz) {
    const uint32_t quarters = 4000000000u / hz;
    const uint32_t rest = 4000000000u % hz;
    const uint32_t three_quarters = hz / 4 * 3 + hz % 4 * 3 / 4;
    const int more = (rest > 0) + (rest > hz / 4) + (rest > hz / 2) + (rest > three_quarters);
    return 4 * quarters + (uint32_t)more;
}

/* Some periods of a clock in nanoseconds, rounded up. */
AFE_INLINE uint32_t afe_cycles(uint32_t period, uint32_t count) {
    const uint32_t each = period / 16 + 1;
    if (count <= 255) {
        return period * count / 16 + 1;
    }
    return each > UINT32_MAX / count ? UINT32_MAX : each * count;
}

#ifdef __cplusplus
}
#endif

#endif
