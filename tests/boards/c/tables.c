/* Prints a board's constants, its port values, and a line that it decodes. */
#include <stdio.h>

static void play(const afe_run *runs, int count) {
    for (const afe_run *run = runs; run < runs + count; run++) {
        const board_pattern *pattern = &board_patterns[run->pattern];
        /* Three patterns are added to the exposure. */
        const uint32_t repeats[2] = {run->repeats, run->stretches ? 3 : 0};
        for (int half = 0; half < 2; half++) {
            if (repeats[half] == 0) {
                continue;
            }
            printf("%u", repeats[half]);
            for (int tick = 0; tick < BOARD_PATTERN_TICKS; tick++) {
                printf(" %u", pattern->values[tick]);
            }
            for (int read = 0; read < pattern->read_count; read++) {
                printf(" %u", pattern->reads[read]);
            }
            printf("\n");
        }
    }
}

int main(void) {
    static WORD words[BOARD_WORDS];
    static uint16_t samples[BOARD_SAMPLES];
    printf("%u %u %d %d %d %d\n", BOARD_TICK_HZ, BOARD_OUTPUT_MASK, BOARD_FIRST_ACTIVE,
           BOARD_ACTIVE_COUNT, BOARD_FIRST_SHIELDED, BOARD_SHIELDED_COUNT);
    play(board_lead_in, BOARD_LEAD_IN_RUNS);
    for (int line = 0; line < 3; line++) {
        play(board_lines[line % BOARD_LINE_TURNS], BOARD_LINE_RUNS);
    }
    for (uint32_t index = 0; index < BOARD_WORDS; index++) {
        words[index] = (WORD)(index * 2654435761u >> 11);
    }
    board_decode_line(words, BOARD_ELEMENTS, samples);
    for (int index = 0; index < BOARD_SAMPLES; index++) {
        printf("%d ", samples[index]);
    }
}
