/* simavr prints what goes to the UART, and ends at a sleep that nothing can wake from. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

void run(void);

void put(char letter) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)letter;
}

int main(void) {
    UCSR0B = 1 << TXEN0;
    run();
    cli();
    sleep_mode();
}
