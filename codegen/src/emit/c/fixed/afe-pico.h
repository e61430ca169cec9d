/* A board's clocks and capture on an RP2040 or RP2350, with the Pico SDK. Link hardware_dma and
 * hardware_pio.
 *
 * The reader takes a line only if it has been given a token for a free buffer. It counts every
 * line, and writes that count after the words. So a buffer is full once its count changes, and a
 * gap in the counts is the lines that were lost. */
#ifndef AFE_PICO_SHARED_H
#define AFE_PICO_SHARED_H

#include "afe-board.h"

#if defined(PICO_ON_DEVICE) && PICO_ON_DEVICE
#define AFE_HAS_PICO_SDK 1
#else
#define AFE_HAS_PICO_SDK 0
#endif

#if AFE_HAS_PICO_SDK

#include "hardware/clocks.h"
#include "hardware/dma.h"
#include "hardware/gpio.h"
#include "hardware/pio.h"

enum { AFE_SM_STEADY, AFE_SM_PAUSING, AFE_SM_READER, AFE_SM_CONDUCTOR, AFE_SM_STANDBY };

/* Each channel that moves data has one that gives it its next address whenever it ends. */
enum { AFE_DMA_FEED, AFE_DMA_REFEED, AFE_DMA_DRAIN, AFE_DMA_REDRAIN };

/* Makes the clocks of one board, and captures its lines. Only `port` is yours to use. */
typedef struct {
    /* DMA reads these as a ring, which must be aligned to its size. */
    volatile uint32_t *buffers[2] __attribute__((aligned(8)));
    volatile uint32_t *script;
    const uint32_t *shortest_script;
    const afe_pio_program *program;
    PIO pio;
    uint channels[4];
    uint16_t divider;
    bool is_running;
    /* The buffer that the next line will be in, and whether the program has the other. */
    uint8_t next;
    bool holds_other;
    /* The next line's number if none is lost, and each buffer's count when it was last taken. */
    uint32_t expected;
    uint32_t taken[2];
    /* The board's serial pins. */
    afe_port port;
} afe_pico;

/* One line. Its buffer is filled again once another is asked for. */
typedef struct {
    /* It counts from 0 at the start, lost lines too. With lamps, it says whose turn it shows. */
    uint32_t number;
    /* The same words, as for a bus of up to 8 pins and as for a wider one. */
    const uint8_t *words;
    const uint16_t *wide_words;
    /* With AFE_ERROR_LOST, how many were. Nothing else is set then. */
    uint32_t lost;
} afe_pico_line;

/* ---- The serial port ---- */

static inline void afe_pico_delay_ns(void *context, uint32_t ns) {
    const afe_pico *pico = (const afe_pico *)context;
    const uint32_t mhz = pico->program->cycle_hz * pico->divider / 1000000 + 1;
    busy_wait_at_least_cycles(ns / 1000 * mhz + ns % 1000 * mhz / 1000 + 1);
}

/* A gate is the clocks' to move. Pins of the bus take no frame while they carry pixels. */
static inline int afe_pico_set_pin(void *context, afe_pin pin, bool is_high) {
    const afe_pico *pico = (const afe_pico *)context;
    const afe_serial_pin *serial = pico->program->serial;
    if (pico->is_running && serial[AFE_PIN_CLOCK].is_shared) {
        return -1;
    }
    if (pin != AFE_PIN_GATE) {
        gpio_put(serial[pin].gpio, is_high != serial[pin].inverts);
    }
    return 0;
}

static inline int afe_pico_get_pin(void *context, afe_pin pin) {
    const afe_serial_pin *serial = &((const afe_pico *)context)->program->serial[pin];
    return serial->exists ? gpio_get(serial->gpio) != serial->inverts : -1;
}

static inline int afe_pico_drive_pin(void *context, afe_pin pin, bool is_output) {
    gpio_set_dir(((const afe_pico *)context)->program->serial[pin].gpio, is_output);
    return 0;
}

static inline void afe_pico_init_port(afe_pico *pico) {
    const afe_serial_pin *serial = pico->program->serial;
    /* A data pin that goes through an inverter cannot be turned round. */
    const bool can_turn = serial[AFE_PIN_DATA].is_shared || !serial[AFE_PIN_DATA].inverts;
    int pin;
    for (pin = AFE_PIN_CLOCK; pin <= AFE_PIN_DATA_OUT && serial[pin].exists; pin++) {
        gpio_init(serial[pin].gpio);
        gpio_disable_pulls(serial[pin].gpio);
        gpio_put(serial[pin].gpio, serial[pin].idles_high != serial[pin].inverts);
        gpio_set_dir(serial[pin].gpio, pin != AFE_PIN_DATA_OUT && !serial[pin].is_shared);
    }
    pico->port.context = pico;
    pico->port.delay_ns = afe_pico_delay_ns;
    pico->port.set_pin = afe_pico_set_pin;
    pico->port.transfer = NULL;
    pico->port.get_pin = afe_pico_get_pin;
    pico->port.drive_pin = can_turn ? afe_pico_drive_pin : NULL;
    pico->port.read_bus = NULL;
    pico->port.bus_mode = 0;
    pico->port.shares_bus = false;
}

/* ---- State machines and DMA ---- */

/* As a generated .pio.h has one for each program. */
static inline pio_sm_config afe_pico_get_config(const afe_pio_machine *machine, uint16_t divider) {
    pio_sm_config config = pio_get_default_sm_config();
    sm_config_set_clkdiv_int_frac(&config, divider, 0);
    sm_config_set_wrap(&config, machine->wrap_target, machine->wrap);
    sm_config_set_out_pins(&config, machine->first_pin, machine->pins);
    sm_config_set_set_pins(&config, machine->first_pin, machine->pins < 5 ? machine->pins : 5);
    sm_config_set_in_pins(&config, machine->first_pin);
    return config;
}

/* Makes a machine that is stopped ready for its first instruction. */
static inline void afe_pico_sm_init(const afe_pico *pico, uint sm, const afe_pio_machine *machine) {
    const enum pio_src_dest registers[3] = {pio_x, pio_y, pio_isr};
    pio_sm_config config = afe_pico_get_config(machine, pico->divider);
    PIO pio = pico->pio;
    int index;
    pio_sm_init(pio, sm, machine->start, &config);
    for (index = 0; index < 4; index++) {
        pio_sm_put(pio, sm, machine->registers[index]);
        pio_sm_exec(pio, sm, pio_encode_pull(false, true));
        if (index < 3) {
            pio_sm_exec(pio, sm, pio_encode_mov(registers[index], pio_osr));
        }
    }
    if (sm == AFE_SM_READER) {
        sm_config_set_in_shift(&config, true, true, 32);
    }
    if (sm == AFE_SM_CONDUCTOR) {
        pio_sm_exec(pio, sm, pio_encode_out(pio_null, 32));
        sm_config_set_out_shift(&config, true, true, 32);
        sm_config_set_fifo_join(&config, PIO_FIFO_JOIN_TX);
    }
    pio_sm_set_config(pio, sm, &config);
    pio_sm_exec(pio, sm, pio_encode_jmp(machine->start));
}

/* Stops all machines, and replaces the whole of their memory. */
static inline void afe_pico_load(const afe_pico *pico, const uint16_t *instructions) {
    int address;
    pio_set_sm_mask_enabled(pico->pio, 0xF, false);
    pio_restart_sm_mask(pico->pio, 0xF);
    for (address = 0; address < 32; address++) {
        pico->pio->instr_mem[address] = instructions[address];
    }
}

static inline dma_channel_config afe_pico_dma_config(uint channel, bool reads_on, bool writes_on) {
    dma_channel_config config = dma_channel_get_default_config(channel);
    channel_config_set_high_priority(&config, true);
    channel_config_set_irq_quiet(&config, true);
    channel_config_set_read_increment(&config, reads_on);
    channel_config_set_write_increment(&config, writes_on);
    return config;
}

/* Sends the script to the conductor, again and again. */
static inline void afe_pico_feed(afe_pico *pico) {
    const uint feed = pico->channels[AFE_DMA_FEED];
    const uint refeed = pico->channels[AFE_DMA_REFEED];
    volatile void *fifo = &pico->pio->txf[AFE_SM_CONDUCTOR];
    volatile void *trigger = &dma_channel_hw_addr(feed)->al3_read_addr_trig;
    dma_channel_config config = afe_pico_dma_config(feed, true, false);
    channel_config_set_dreq(&config, pio_get_dreq(pico->pio, AFE_SM_CONDUCTOR, true));
    channel_config_set_chain_to(&config, refeed);
    dma_channel_configure(feed, &config, fifo, NULL, pico->program->script_length, false);
    config = afe_pico_dma_config(refeed, false, false);
    dma_channel_configure(refeed, &config, trigger, &pico->script, 1, true);
}

/* Fills the two buffers in turn from the reader, again and again. */
static inline void afe_pico_drain(afe_pico *pico) {
    const uint drain = pico->channels[AFE_DMA_DRAIN];
    const uint redrain = pico->channels[AFE_DMA_REDRAIN];
    const volatile void *fifo = &pico->pio->rxf[AFE_SM_READER];
    volatile void *trigger = &dma_channel_hw_addr(drain)->al2_write_addr_trig;
    dma_channel_config config = afe_pico_dma_config(drain, false, true);
    channel_config_set_dreq(&config, pio_get_dreq(pico->pio, AFE_SM_READER, false));
    channel_config_set_chain_to(&config, redrain);
    dma_channel_configure(drain, &config, NULL, fifo, pico->program->line_cells + 1, false);
    config = afe_pico_dma_config(redrain, true, false);
    channel_config_set_ring(&config, false, 3);
    dma_channel_configure(redrain, &config, trigger, pico->buffers, 1, true);
}

static inline void afe_pico_stop_dma(const afe_pico *pico) {
    int index;
    /* A channel that is still enabled could be started again by its partner. */
    for (index = 3; index >= 0; index--) {
        dma_channel_config config = afe_pico_dma_config(pico->channels[index], false, false);
        channel_config_set_enable(&config, false);
        dma_channel_set_config(pico->channels[index], &config, false);
    }
    for (index = 3; index >= 0; index--) {
        dma_channel_abort(pico->channels[index]);
    }
}

static inline void afe_pico_stretch(const afe_pico *pico, uint32_t patterns) {
    const afe_pio_program *program = pico->program;
    uint32_t index;
    for (index = 0; index < program->stretch_count; index++) {
        const uint32_t place = pico->shortest_script[program->script_length + index];
        pico->script[place] = pico->shortest_script[place] + patterns * program->pattern_cycles;
    }
}

/* ---- Lines ---- */

/* Ends the lines at once, and stands by: the part's clock runs, so that it can be programmed. */
static inline void afe_pico_stop(afe_pico *pico) {
    const afe_pio_program *program = pico->program;
    afe_pico_load(pico, program->standby_instructions);
    afe_pico_stop_dma(pico);
    pio_sm_set_pins_with_mask(pico->pio, AFE_SM_STEADY, program->levels, program->outputs);
    pio_sm_set_pindirs_with_mask(pico->pio, AFE_SM_STEADY, program->outputs, program->outputs);
    afe_pico_sm_init(pico, AFE_SM_STEADY, &program->machines[AFE_SM_STANDBY]);
    pio_sm_set_enabled(pico->pio, AFE_SM_STEADY, true);
    pico->is_running = false;
}

/* Claims all machines of a block and four channels, or else nothing. */
static inline afe_status afe_pico_claim(afe_pico *pico) {
    uint count;
    for (count = 0; count < 4; count++) {
        if (pio_sm_is_claimed(pico->pio, count)) {
            return AFE_ERROR_WIRING;
        }
    }
    for (count = 0; count < 4; count++) {
        const int channel = dma_claim_unused_channel(false);
        if (channel < 0) {
            while (count > 0) {
                dma_channel_unclaim(pico->channels[--count]);
            }
            return AFE_ERROR_WIRING;
        }
        pico->channels[count] = (uint)channel;
    }
    pio_claim_sm_mask(pico->pio, 0xF);
    return AFE_OK;
}

/* A board's own pico_init calls this. `memory` has room for the script and two lines. */
static inline afe_status afe_pico_init(afe_pico *pico, PIO pio, const afe_pio_program *program,
                                       const uint32_t *script, uint32_t *memory) {
    const uint32_t system_hz = clock_get_hz(clk_sys);
    const uint32_t divider = system_hz / program->cycle_hz;
    uint32_t index;
    if (divider == 0 || divider > UINT16_MAX || system_hz % program->cycle_hz != 0) {
        return AFE_ERROR_CLOCK;
    }
    pico->pio = pio;
    AFE_TRY(afe_pico_claim(pico));
    pico->program = program;
    pico->divider = (uint16_t)divider;
    pico->shortest_script = script;
    pico->script = memory;
    pico->buffers[0] = memory + program->script_length;
    pico->buffers[1] = pico->buffers[0] + program->line_cells + 1;
    for (index = 0; index < program->script_length; index++) {
        pico->script[index] = script[index];
    }
    afe_pico_stretch(pico, program->added_patterns);
    afe_pico_stop(pico);
    for (index = 0; index < 30; index++) {
        if ((program->inputs >> index & 1) != 0) {
            gpio_init(index);
            gpio_disable_pulls(index);
        }
        if ((program->outputs >> index & 1) != 0) {
            gpio_set_slew_rate(index, GPIO_SLEW_RATE_FAST);
            pio_gpio_init(pio, index);
        }
    }
    afe_pico_init_port(pico);
    return AFE_OK;
}

/* A board's own pico_start calls this. The part's clock rests for some microseconds meanwhile. The
 * first line shows whatever light the sensor has gathered until now. */
static inline void afe_pico_start(afe_pico *pico) {
    const afe_pio_program *program = pico->program;
    const uint last = program->machines[AFE_SM_STANDBY].wrap;
    PIO pio = pico->pio;
    uint32_t enabled = 0;
    uint index;
    if (pico->is_running) {
        return;
    }
    busy_wait_at_least_cycles(program->lead_in_cycles * pico->divider);
    /* Once it repeats its last instruction, it can be stopped with no pulse cut short. */
    pio_sm_set_wrap(pio, AFE_SM_STEADY, last, last);
    busy_wait_at_least_cycles(program->lead_in_cycles * pico->divider);
    afe_pico_load(pico, program->instructions);
    for (index = 0; index < 4; index++) {
        if (program->machines[index].is_used) {
            afe_pico_sm_init(pico, index, &program->machines[index]);
            enabled |= 1u << index;
        }
    }
    for (index = 0; index < 2; index++) {
        pico->buffers[index][program->line_cells] = 0;
        pico->taken[index] = 0;
        pio_sm_put(pio, AFE_SM_READER, ~program->turns);
    }
    __compiler_memory_barrier();
    afe_pico_feed(pico);
    afe_pico_drain(pico);

    /* The bus changes in step with our own clock, so it needs no synchroniser, and a read is then
     * of the very cycle that the schedule means. Flag 4 keeps the machine that pauses idle. */
    pio->input_sync_bypass = UINT32_MAX;
    pio->irq = 0xFF;
    pio->irq_force = 1u << 4;
    pio->fdebug = UINT32_MAX;
    pico->next = 0;
    pico->holds_other = false;
    pico->expected = 0;
    pico->is_running = true;
    pio_enable_sm_mask_in_sync(pio, enabled);
}

/* Gives back the last line's buffer, and takes the next line, or returns AFE_NOT_YET. To lose none,
 * call this again before the line after next begins. */
static inline afe_status afe_pico_try_line(afe_pico *pico, afe_pico_line *line) {
    const uint32_t reader_is_full = 1u << (PIO_FDEBUG_RXSTALL_LSB + AFE_SM_READER);
    const uint32_t conductor_is_empty = 1u << (PIO_FDEBUG_TXSTALL_LSB + AFE_SM_CONDUCTOR);
    volatile uint32_t *buffer;
    uint32_t count;
    if (!pico->is_running) {
        return AFE_ERROR_STOPPED;
    }
    __compiler_memory_barrier();
    if (pico->holds_other) {
        pico->holds_other = false;
        pio_sm_put(pico->pio, AFE_SM_READER, ~pico->program->turns);
    }
    buffer = pico->buffers[pico->next];
    count = buffer[pico->program->line_cells];
    __compiler_memory_barrier();
    if ((pico->pio->fdebug & (reader_is_full | conductor_is_empty)) != 0) {
        afe_pico_stop(pico);
        return AFE_ERROR_STALLED;
    }
    if (count == pico->taken[pico->next]) {
        return AFE_NOT_YET;
    }
    /* The reader counts down. */
    line->lost = ~count - pico->expected;
    pico->expected = ~count;
    if (line->lost > 0) {
        return AFE_ERROR_LOST;
    }
    line->number = pico->expected++;
    line->words = (const uint8_t *)(uintptr_t)buffer;
    line->wide_words = (const uint16_t *)(uintptr_t)buffer;
    pico->taken[pico->next] = count;
    pico->next ^= 1;
    pico->holds_other = true;
    return AFE_OK;
}

/* The same, but it waits. */
static inline afe_status afe_pico_next_line(afe_pico *pico, afe_pico_line *line) {
    afe_status status;
    do {
        status = afe_pico_try_line(pico, line);
    } while (status == AFE_NOT_YET);
    return status;
}

/* Passes over the lines that may show the past, after a change of light, exposure or gain. Two may
 * be in the buffers and one being exposed, and the next one's exposure may have been read. */
static inline afe_status afe_pico_settle(afe_pico *pico) {
    afe_pico_line line;
    int passed = 0;
    while (passed < 4) {
        const afe_status status = afe_pico_next_line(pico, &line);
        if (status == AFE_OK) {
            passed++;
        } else if (status != AFE_ERROR_LOST) {
            return status;
        }
    }
    return AFE_OK;
}

/* Sets the exposure of the lines to come, to the nearest pixel period, and gives it unless
 * `actual_ns` is NULL. It is from that of the shortest line up to 2^32 cycles. */
static inline afe_status afe_pico_set_exposure(afe_pico *pico, uint64_t ns, uint64_t *actual_ns) {
    const afe_pio_program *program = pico->program;
    const uint64_t second = 1000000000u;
    const uint64_t hz = program->cycle_hz;
    uint64_t cycles = ns / second * hz + ns % second * hz / second + program->pattern_cycles / 2;
    uint64_t patterns;
    uint32_t index;
    if (cycles < program->shortest_exposure_cycles) {
        return AFE_ERROR_RANGE;
    }
    patterns = (cycles - program->shortest_exposure_cycles) / program->pattern_cycles;
    cycles = patterns * program->pattern_cycles;
    for (index = 0; index < program->stretch_count; index++) {
        const uint32_t place = pico->shortest_script[program->script_length + index];
        if (cycles > UINT32_MAX - pico->shortest_script[place]) {
            return AFE_ERROR_RANGE;
        }
    }
    afe_pico_stretch(pico, (uint32_t)patterns);
    if (actual_ns != NULL) {
        *actual_ns = (program->shortest_exposure_cycles + cycles) * second / hz;
    }
    return AFE_OK;
}

#endif
#endif
