/* The listing in docs/c.md. */
#include "afe_scanner.h"

static scanner_pico board; /* board.afe is the part's driver */

afe_status start(void) {
    AFE_TRY(scanner_pico_init(&board, pio0));
    return scanner_pico_start(&board);
}

afe_status take_line(uint16_t *samples) {
    afe_pico_line line;
    AFE_TRY(afe_pico_next_line(&board.pico, &line));
    scanner_decode_line(line.words, SCANNER_ELEMENTS, samples); /* or line.wide_words */
    return AFE_OK;
}
