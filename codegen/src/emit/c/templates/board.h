$about$
#ifndef $guard$
#define $guard$

#include "afe-board.h"
#include "$afe_header$"
$if pio$
#include "afe-pico.h"
$end$

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Pins ---- */

$pins$

/* ---- The part ---- */

/* The rates at which the board clocks it, for a driver that you open yourself. */
$rates$

$about_settings$
extern const $afe$_settings part_afe_settings;

/* Opens a driver on the serial pins, and starts the part up with those settings. Its clock should
 * be running. */
afe_status part_start_afe($afe$_driver *afe, const afe_port *port);

/* ---- A line ---- */

/* Its elements, dummies too; their words, which leave out the latency; and their samples. */
#define PART_ELEMENTS $elements$
#define PART_WORDS $words$
#define PART_SAMPLES $samples$

/* The samples that make the picture, and those that are shielded from light. */
#define PART_FIRST_ACTIVE $first_active$
#define PART_ACTIVE_COUNT $active_count$
#define PART_FIRST_SHIELDED $first_shielded$
#define PART_SHIELDED_COUNT $shielded_count$

$decoder$

/* ---- Port values ----
 *
 * The clocks, for a timer with DMA or a USB bridge. Bit n of a value is the level of pin n, before
 * any inverting driver. A pattern has a value for each tick of a pixel or two, and a run repeats a
 * pattern. Play the lead-in once, and then the lines in turn. While the part is programmed, repeat
 * the lead-in's first pattern.
 */

#define PART_TICK_HZ $tick_hz$
#define PART_OUTPUT_MASK $mask$
#define PART_PATTERN_TICKS $pattern_ticks$
#define PART_PATTERN_PIXELS $pattern_pixels$
#define PART_LEAD_IN_RUNS $lead_in_runs$
#define PART_LINE_TURNS $turns$
#define PART_LINE_RUNS $line_runs$

typedef struct {
    $value$ values[PART_PATTERN_TICKS];
    /* The ticks at which to read the bus, just before that tick's value goes out. */
    uint16_t read_count;
    uint16_t reads[$most_reads$];
} part_pattern;

extern const part_pattern part_patterns[$pattern_count$];
extern const afe_run part_lead_in[PART_LEAD_IN_RUNS];
extern const afe_run part_lines[PART_LINE_TURNS][PART_LINE_RUNS];
$if pio$

/* ---- RP2040 and RP2350 ---- */

extern const afe_pio_program part_pio_program;
extern const uint32_t part_pio_script[];

#if AFE_HAS_PICO_SDK

/* It holds two lines, and DMA writes to it, so make it static. */
typedef struct {
    afe_pico pico;
    $afe$_driver afe;
    uint32_t memory[$cells$];
} part_pico;

/* Claims a whole PIO block and four DMA channels, takes the pins, starts the part's clock, and
 * programs the part. The system clock must be a whole multiple of $cycle_rate$. */
afe_status part_pico_init(part_pico *board, PIO pio);

/* Starts the lines. Take them from `pico`, with afe_pico_next_line. */
afe_status part_pico_start(part_pico *board);

#endif
$end$

#ifdef __cplusplus
}
#endif

#endif
