#include "$header$"

#if AFE_SHARED_REVISION != 1
#error "The shared headers are from another version of afe. Generate every part again."
#endif

const $afe$_settings part_afe_settings = {
    {
$settings$
    },
    $mode$,
};

afe_status part_start_afe($afe$_driver *afe, const afe_port *port) {
    AFE_TRY($afe$_open_pins(afe, port$passed_rates$));
    return $afe$_start(afe, &part_afe_settings);
}
$decoding$

const part_pattern part_patterns[$pattern_count$] = {
$patterns$
};

const afe_run part_lead_in[PART_LEAD_IN_RUNS] = {
$lead_in$
};

const afe_run part_lines[PART_LINE_TURNS][PART_LINE_RUNS] = {
$lines$
};
$if pio$

const afe_pio_program part_pio_program = {
$pio$
};

/* Instructions for the conductor are in hexadecimal, and its waits in decimal. */
const uint32_t part_pio_script[] = {
$script$
    /* The places of the waits that lengthen the exposure. */
$stretches$
};

#if AFE_HAS_PICO_SDK

afe_status part_pico_init(part_pico *board, PIO pio) {
    AFE_TRY(afe_pico_init(&board->pico, pio, &part_pio_program, part_pio_script, board->memory));
    return part_start_afe(&board->afe, &board->pico.port);
}

afe_status part_pico_start(part_pico *board) {
$hand_over$
    afe_pico_start(&board->pico);
    return AFE_OK;
}

#endif
$end$
