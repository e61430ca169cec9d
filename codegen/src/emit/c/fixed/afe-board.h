/* What all boards share: the runs of a table of port values, PIO programs, and lines on a link. */
#ifndef AFE_BOARD_SHARED_H
#define AFE_BOARD_SHARED_H

#include "afe_runtime.h"

/* A pattern, so many times over. That may be none. */
typedef struct {
    uint16_t pattern;
    uint32_t repeats;
    /* Whether more repeats here lengthen the exposure. */
    bool stretches;
} afe_run;

/* How one state machine is set up. */
typedef struct {
    bool is_used;
    /* The addresses at which it starts, to which it wraps, and from which. */
    uint8_t start;
    uint8_t wrap_target;
    uint8_t wrap;
    /* The lowest pin that it sets or reads, and how many it sets. */
    uint8_t first_pin;
    uint8_t pins;
    /* What X, Y, the ISR and the OSR hold at first. */
    uint32_t registers[4];
} afe_pio_machine;

typedef struct {
    bool exists;
    uint8_t gpio;
    bool inverts;
    bool idles_high;
    /* Whether it is a pin of the pixel bus too. */
    bool is_shared;
} afe_serial_pin;

/* All that one PIO block does. A cycle is one instruction's time. */
typedef struct {
    uint32_t cycle_hz;
    /* The instructions from address 0, and those that run while the part is programmed. */
    uint16_t instructions[32];
    uint16_t standby_instructions[32];
    /* They make the signals that never stop, make those that pause, read the bus, and carry out
     * the script. The last replaces the first in standby. */
    afe_pio_machine machines[5];
    /* The cycles for which standby must go on after the last frame. */
    uint32_t lead_in_cycles;
    /* A bit for each GPIO that is an output, for its first level, and for each of the bus. */
    uint32_t outputs;
    uint32_t levels;
    uint32_t inputs;
    /* In the order of afe_pin. */
    afe_serial_pin serial[4];
    /* The words of the script, and how many of them lengthen the exposure. Their places follow
     * the script. */
    uint32_t script_length;
    uint32_t stretch_count;
    /* The cycles by which the exposure can grow at a time, and how often the board has it do so. */
    uint32_t pattern_cycles;
    uint32_t added_patterns;
    uint64_t shortest_exposure_cycles;
    /* The turns of the reader's loop in a line, and the 32-bit words that it fills. */
    uint32_t turns;
    uint32_t line_cells;
} afe_pio_program;

#define AFE_LINK_HEADER_BYTES 16

AFE_INLINE uint32_t afe_link_check(uint32_t check, const uint8_t *bytes, size_t count) {
    static const uint32_t of_nibble[16] = {
        0x00000000u, 0x1DB71064u, 0x3B6E20C8u, 0x26D930ACu, 0x76DC4190u, 0x6B6B51F4u,
        0x4DB26158u, 0x5005713Cu, 0xEDB88320u, 0xF00F9344u, 0xD6D6A3E8u, 0xCB61B38Cu,
        0x9B64C2B0u, 0x86D3D2D4u, 0xA00AE278u, 0xBDBDF21Cu,
    };
    for (; count > 0; count--) {
        check ^= *bytes++;
        check = check >> 4 ^ of_nibble[check & 15];
        check = check >> 4 ^ of_nibble[check & 15];
    }
    return check;
}

AFE_INLINE void afe_link_number(uint8_t *bytes, uint32_t number) {
    bytes[0] = (uint8_t)number;
    bytes[1] = (uint8_t)(number >> 8);
    bytes[2] = (uint8_t)(number >> 16);
    bytes[3] = (uint8_t)(number >> 24);
}

/* Makes the header to send before the words of a line, so that `afe decode` finds the line from any
 * byte on. Words of 16 bits must have their lowest byte first. */
AFE_INLINE void afe_link_header(uint8_t *header, uint32_t number, const void *words, size_t bytes) {
    uint32_t check;
    afe_link_number(header, 0x454641A5u);
    afe_link_number(header + 4, number);
    afe_link_number(header + 8, (uint32_t)bytes);
    check = afe_link_check(0xFFFFFFFFu, header, 12);
    afe_link_number(header + 12, ~afe_link_check(check, (const uint8_t *)words, bytes));
}

#endif
