/* What a program for the Pico SDK has around it in the emulator, which has no boot ROM and whose
 * clock is fixed. The SDK's own code serves for PIO, DMA and GPIO. */
#include "hardware/clocks.h"
#include "hardware/structs/uart.h"
#include "pico/stdio.h"

int main(void);

/* The emulator's RAM starts as zeros, and no program here has other data. */
__attribute__((section(".vectors"))) const void *const vectors[2] = {(void *)0x20040000, main};

uint32_t clock_get_hz(clock_handle_t clock) {
    return SYSTEM_HZ;
}

bool check_sys_clock_khz(uint32_t khz, uint *vco, uint *first, uint *second) {
    return khz * 1000 == SYSTEM_HZ;
}

void set_sys_clock_pll(uint32_t vco, uint first, uint second) {}

void panic(const char *format, ...) {
    __builtin_trap();
}

void hard_assertion_failure(void) {
    __builtin_trap();
}

bool stdio_init_all(void) {
    return true;
}

int stdio_put_string(const char *bytes, int count, bool newline, bool translates) {
    for (int index = 0; index < count; index++) {
        uart0_hw->dr = (uint8_t)bytes[index];
    }
    return count;
}

/* The host asks for a longer exposure after two lines. After three, it keeps the program away for
 * 150 ms. */
int stdio_getchar_timeout_us(uint32_t timeout) {
    static int lines;
    if (++lines == 3) {
        busy_wait_at_least_cycles(SYSTEM_HZ / 1000 * 150);
    }
    return lines == 2 ? '+' : PICO_ERROR_TIMEOUT;
}
