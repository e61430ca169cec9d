/* A part whose serial pins are on its bus takes frames only between scans. */
#include "afe_with_lm9810.h"
#include "pico/stdio.h"

static with_lm9810_pico board;

int main(void) {
    afe_pico_line line;
    const char results[] = {
        with_lm9810_pico_init(&board, pio0),
        afe_pico_try_line(&board.pico, &line),
        with_lm9810_pico_start(&board),
        afe_pico_next_line(&board.pico, &line),
        lm9810_resync(&board.afe),
        afe_pico_set_exposure(&board.pico, 1000, NULL),
        afe_pico_set_exposure(&board.pico, 40000000000, NULL),
        (afe_pico_stop(&board.pico), lm9810_resync(&board.afe)),
        with_lm9810_pico_init(&board, pio0),
    };
    stdio_put_string(results, sizeof results, false, false);
    stdio_put_string("       ", 16 - sizeof results, false, false);
    for (;;) {
    }
}
