/* The scanner with the Pico SDK. It sends lines to standard output, where `afe decode` reads them.
 * `+` and `-` change the exposure by 10 ms. */
#include "afe_scanner.h"
#include "pico/stdlib.h"

#define LAMP_PIN 22
#define LED_PIN 25
#define EXPOSURE_STEP_NS 10000000

static scanner_pico board;
static uint64_t exposure_ns;

static void set_output(uint pin, bool is_high) {
    gpio_init(pin);
    gpio_put(pin, is_high);
    gpio_set_dir(pin, GPIO_OUT);
}

static afe_status start(void) {
    AFE_TRY(scanner_pico_init(&board, pio0));
    AFE_TRY(afe_pico_set_exposure(&board.pico, 40000000, &exposure_ns));
    /* Put here what `afe calibrate` finds. */
    for (int channel = AD9826_CHANNEL_RED; channel <= AD9826_CHANNEL_GREEN; channel++) {
        AFE_TRY(ad9826_set_gain(&board.afe, channel, 2000000, NULL));
        AFE_TRY(ad9826_set_offset(&board.afe, channel, -20000, NULL));
    }
    AFE_TRY(ad9826_verify(&board.afe, NULL, 0, NULL));
    AFE_TRY(scanner_pico_start(&board));
    return afe_pico_settle(&board.pico);
}

static afe_status obey(int command) {
    if (command != '+' && command != '-') {
        return AFE_OK;
    }
    const uint64_t wanted = exposure_ns + (command == '+' ? EXPOSURE_STEP_NS : -EXPOSURE_STEP_NS);
    /* One that is out of range changes nothing. */
    afe_pico_set_exposure(&board.pico, wanted, &exposure_ns);
    return afe_pico_settle(&board.pico);
}

static void send(const afe_pico_line *line) {
    uint8_t header[AFE_LINK_HEADER_BYTES];
    afe_link_header(header, line->number, line->words, SCANNER_WORDS);
    stdio_put_string((const char *)header, sizeof header, false, false);
    stdio_put_string((const char *)line->words, SCANNER_WORDS, false, false);
}

static afe_status scan(void) {
    AFE_TRY(start());
    for (;;) {
        afe_pico_line line;
        const afe_status status = afe_pico_next_line(&board.pico, &line);
        /* The host sees a loss from the numbers of the lines. */
        if (status != AFE_ERROR_LOST) {
            AFE_TRY(status);
            send(&line);
            AFE_TRY(obey(stdio_getchar_timeout_us(0)));
        }
    }
}

int main(void) {
    set_sys_clock_khz(120000, true);
    stdio_init_all();
    set_output(LAMP_PIN, true);
    scan();
    set_output(LAMP_PIN, false);
    set_output(LED_PIN, true);
    for (;;) {
        tight_loop_contents();
    }
}
