$about$
#ifndef $guard$
#define $guard$

#include "afe_runtime.h"

#ifdef __cplusplus
extern "C" {
#endif

$channels$

/* ---- The driver ---- */

/* A value for every register, and perhaps an output mode. Change it with the stage functions. It
 * may break the part's rules meanwhile. Once given a value that does not fit, it is refused. */
typedef struct {
    $cell$ registers[$stored$];
    uint8_t mode;
} part_settings;

/* Drives one chip, and keeps a shadow of its registers. Only `cause` is yours to read. */
typedef struct part_driver {
    part_settings wanted;
    bool is_settled;
    uint8_t owner;
    uint16_t known[$flag_words$];
    const afe_port *port;
    afe_status (*send)(struct part_driver *afe, $frame$ frame) AFE_CALLBACK;
    uint32_t times[$times$];
    /* What the last error was about, where afe_status says so. */
    uint32_t cause;
} part_driver;

/* Gives settings the values that init writes. */
void part_initial_settings(part_settings *settings);

/* These are not for you to call. They serve the open functions that follow them. */
afe_status part_send_on_pins(part_driver *afe, $frame$ frame) AFE_CALLBACK;
$if takes_bytes$
afe_status part_send_by_spi(part_driver *afe, $frame$ frame) AFE_CALLBACK;
$end$

AFE_INLINE afe_status part_open_port(part_driver *afe, const afe_port *port$rates$) {
    int index;
$check_rates$
    if (port->delay_ns == NULL || port->set_pin == NULL$lacks_drive$) {
        return AFE_ERROR_WIRING;
    }
    afe->is_settled = false;
    afe->owner = 0;
    for (index = 0; index < $flag_words$; index++) {
        afe->known[index] = 0;
    }
    afe->port = port;
$set_times$
    part_initial_settings(&afe->wanted);
    return AFE_OK;
}

$about_pins$
AFE_MUST_CHECK
AFE_INLINE afe_status part_open_pins(part_driver *afe, const afe_port *port$rates$) {
    afe->send = part_send_on_pins;
    return part_open_port(afe, port$passed_rates$);
}
$if takes_bytes$

$about_spi$
AFE_MUST_CHECK
AFE_INLINE afe_status part_open_spi(part_driver *afe, const afe_port *port$rates$) {
    if (port->transfer == NULL) {
        return AFE_ERROR_WIRING;
    }
    afe->send = part_send_by_spi;
    return part_open_port(afe, port$passed_rates$);
}

/* The mode for that controller, and its top rate at the rates that the driver was opened with.
 * The mode is from 0 to 3, which an Arduino's SPI_MODE0 to SPI_MODE3 need not be. */
#define PART_SPI_MODE $spi_mode$
uint32_t part_max_spi_hz(const part_driver *afe);
$end$

/* Runs the start-up sequence, and gives every register its initial value. */
afe_status part_init(part_driver *afe);

/* The same, with these settings and none before them. */
afe_status part_start(part_driver *afe, const part_settings *settings);

/* The same, with the present settings. This mends a failed frame, a reset or a loss of power. */
afe_status part_resync(part_driver *afe);

/* Sends each register of these settings that the chip is not known to hold already. */
afe_status part_apply(part_driver *afe, const part_settings *settings);

/* Copies the settings that were last asked for. The chip holds them if it is synced. */
void part_wanted_settings(const part_driver *afe, part_settings *settings);
bool part_is_synced(const part_driver *afe);

/* After AFE_ERROR_RULE: the rule, in words. */
const char *part_broken_rule(const part_driver *afe);
$if reads$

/* Reads back every register that the host sets. With AFE_ERROR_DIFFERS, `count` is how many differ
 * and `list` has the first of them, as many as there is `room` for. They now count as unknown.
 * `count` may be NULL, and so may `list` if there is no room. */
afe_status part_verify(part_driver *afe, afe_difference *list, size_t room, size_t *count);
$end$
$if shares$

/* Gives the shared pins to the chip, which then puts pixels on them. The next frame takes them
 * back. Start them as inputs, each with a resistor to its idle level. */
afe_status part_stream(part_driver *afe);

/* Ends a stream now, where a gate pin can. */
afe_status part_stop_stream(part_driver *afe);

/* Interrupts a stream for so long, with no one driving the shared pins. Where the gate also marks
 * lines, this ends one line and starts the next. */
afe_status part_pulse_gate(part_driver *afe, uint32_t ns);
$end$

$about_frame$
AFE_INLINE $sent_frame$ part_write_frame(uint32_t address, uint32_t value) {
$write_frame$
}

/* This is not for you to call. It serves the write functions that are inline. */
afe_status part_store(part_driver *afe, int slot, $cell$ value);

/* ---- Registers ----
 *
 * A register's `bits` are its fields' joined with `|`. A field that is left out is 0, and the
 * driver adds any fixed bits. A number that does not fit its field makes the call fail.
 * For a field with named values, OF gives one of those; for any other, its number.
 *
 *   write    sends a value, whatever the chip held before
 *   modify   replaces the bits of `mask` in the shadow's value, and sends the result
 *   shadow   gives the value that the chip is known to hold
 *   read     asks the chip
 *   stage    changes only some settings
 */
$registers$
$if amounts$

/* ---- Amounts ----
 *
 * `set` writes the codes that are nearest to a target, and gives their amount unless `actual` is
 * NULL. `get` gives the amount of the settings that were last asked for.
 */
$amounts$
$end$
$if modes$

/* ---- Output modes ----
 *
 * A decoder turns the words of whole pixels into samples. The bus's lowest pin is bit 0 of a word.
 * A mode's WORDS and SAMPLES are those of a pixel. Its LATENCY is the words before the first.
 */

/* Chooses a mode, and sets the fields that it and its rules need. From then on, a write that would
 * put the chip in another mode is refused. */
afe_status part_set_mode(part_driver *afe, int mode);
void part_stage_mode(part_settings *settings, int mode);
$modes$
$end$

#ifdef __cplusplus
}
#endif

#endif
