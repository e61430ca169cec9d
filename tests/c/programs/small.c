/* For an AVR or an 8051, where `int` has 16 bits. It prints what some calls give. */
#include "afe_ad9826.h"
#include "afe_wide.h"

void put(char letter);

static void show(const char *name, uint32_t number) {
    int shift;
    while (*name != 0) {
        put(*name++);
    }
    put('=');
    for (shift = 28; shift >= 0; shift -= 4) {
        put("0123456789ABCDEF"[number >> shift & 15]);
    }
    put('\n');
}

/* The last 32 bits that were clocked in. */
static uint32_t shifted;
static bool level;

static void delay_ns(void *context, uint32_t ns) AFE_CALLBACK {
    (void)context;
    (void)ns;
}

static int set_pin(void *context, afe_pin pin, bool is_high) AFE_CALLBACK {
    (void)context;
    if (pin == AFE_PIN_DATA) {
        level = is_high;
    }
    if (pin == AFE_PIN_CLOCK && is_high) {
        shifted = shifted << 1 | level;
    }
    return 0;
}

static const afe_port port = {NULL, delay_ns, set_pin, NULL, NULL, NULL, NULL, 0, false};
static const uint8_t words[6] = {0xFE, 0xDC, 0x80, 0x01, 0x12, 0x34};
static ad9826_driver afe;
static uint16_t samples[3];
static uint32_t value;

static void try_ad9826(void) {
    show("open", ad9826_open_pins(&afe, &port, 15000000));
    show("init", ad9826_init(&afe));
    show("mode", ad9826_set_mode(&afe, AD9826_MODE_COLOR_BGR));
    show("mux", ad9826_shadow_mux(&afe, &value) == AFE_OK ? value : 0);
    ad9826_write_offset(&afe, AD9826_CHANNEL_BLUE, AD9826_OFFSET_DAC(-85));
    show("offset", shifted & 0xFFFF);
    show("too much", ad9826_write_gain(&afe, AD9826_CHANNEL_RED, 0x10001));
    show("frame", ad9826_write_frame(7, 0x1FF));
    ad9826_decode_color_bgr(words, 1, samples);
    show("red", samples[0]);
    show("blue", samples[2]);
}

#ifndef __SDCC
static void try_amounts(void) {
    int32_t amount = 0;
    ad9826_set_gain(&afe, AD9826_CHANNEL_GREEN, 2000000, &amount);
    show("gain", (uint32_t)amount);
    show("gain frame", shifted & 0xFFFF);
    ad9826_set_offset(&afe, AD9826_CHANNEL_RED, -100000, &amount);
    show("offset frame", shifted & 0xFFFF);
}

static void try_wide(void) {
    static wide_driver wide;
    show("open", wide_open_pins(&wide, &port));
    wide_init(&wide);
    wide_write_position(&wide, WIDE_POSITION_STEPS(-0x12345678));
    show("steps", shifted);
    wide_write_gains(&wide, WIDE_GAINS_D(0xAB) | WIDE_GAINS_A(0xCD));
    wide_modify_gains(&wide, WIDE_GAINS_C_MASK, WIDE_GAINS_C(0x80));
    show("gains", shifted);
}
#endif

void run(void) {
    try_ad9826();
#ifndef __SDCC
    try_amounts();
    try_wide();
#endif
}
