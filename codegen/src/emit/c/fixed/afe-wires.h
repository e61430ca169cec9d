/* Moving the bits of a frame: by an SPI controller, or on two pins. */
#include "afe_runtime.h"

#ifdef AFE_SLOTS

AFE_TINY uint32_t afe_longer(uint32_t one, uint32_t other) {
    return one > other ? one : other;
}

AFE_LOCAL uint32_t afe_time_ns(const afe_driver *afe, AFE_ROM afe_time *time) {
    return time->is_of_clock ? afe->times[time->ns_or_index] : time->ns_or_index;
}

/* The shortest half period of an even serial clock that keeps the limits on each bit. */
AFE_LOCAL uint32_t afe_half_period_ns(const afe_driver *afe) {
    const uint32_t period = AFE_CLOCK_PERIOD_NS(afe);
    const uint32_t levels = afe_longer(AFE_CLOCK_HIGH_NS(afe), AFE_CLOCK_LOW_NS(afe));
    const uint32_t written = afe_longer(AFE_DATA_SETUP_NS(afe), AFE_DATA_HOLD_NS(afe));
    /* The host is left 20 ns to take a bit that is read. */
    const uint32_t heard = AFE_READS_SERIALLY ? AFE_READ_DELAY_NS(afe) + 20 : 0;
    const uint32_t least = afe_longer(AFE_LEAST_HALF_PERIOD_NS, afe_longer(levels, written));
    (void)afe;
    return afe_longer((period + 1) / 2, afe_longer(least, heard));
}

AFE_TINY void afe_wait(const afe_port *port, uint32_t ns) {
    if (ns != 0) {
        port->delay_ns(port->context, ns);
    }
}

AFE_TINY afe_status afe_outcome(int returned) {
    return returned != 0 ? AFE_ERROR_PORT : AFE_OK;
}

AFE_TINY afe_status afe_set_pin(const afe_port *port, afe_pin pin, bool is_high) {
    return afe_outcome(port->set_pin(port->context, pin, is_high));
}

AFE_LOCAL afe_status afe_drive_pin(const afe_port *port, afe_pin pin, bool is_output) {
    return afe_outcome(port->drive_pin(port->context, pin, is_output));
}

/* Whether the serial pins are on the pixel bus. */
AFE_TINY bool afe_shares(const afe_driver *afe) {
    return AFE_CAN_SHARE && (AFE_MUST_SHARE || afe->port->shares_bus);
}

/* Whether the data pin is turned round for reads. */
AFE_TINY bool afe_turns_data(const afe_driver *afe) {
    return AFE_IS_TWO_WAY && !afe_shares(afe) && afe->port->drive_pin != NULL;
}

/* Makes a clock for each of the lowest `count` bits. A pin is read just before the chip samples. */
AFE_LOCAL afe_status afe_clock(const afe_driver *afe, afe_frame frame, int count, bool sets_data,
                               afe_frame *heard) {
    const afe_port *port = afe->port;
    const afe_pin input = AFE_IS_TWO_WAY ? AFE_PIN_DATA : AFE_PIN_DATA_OUT;
    const uint32_t half = afe_half_period_ns(afe);
    while (count-- > 0) {
        if (!AFE_SAMPLES_FIRST) {
            AFE_TRY(afe_set_pin(port, AFE_PIN_CLOCK, !AFE_SAMPLES_HIGH));
        }
        if (sets_data) {
            const bool is_high = count < 8 * AFE_FRAME_BYTES && (frame >> count & 1u) != 0;
            AFE_TRY(afe_set_pin(port, AFE_PIN_DATA, is_high));
        }
        afe_wait(port, half);
        if (AFE_READS_SERIALLY && heard != NULL) {
            const int level = port->get_pin(port->context, input);
            if (level < 0) {
                return AFE_ERROR_PORT;
            }
            *heard = *heard << 1 | (level > 0 ? 1u : 0u);
        }
        AFE_TRY(afe_set_pin(port, AFE_PIN_CLOCK, AFE_SAMPLES_HIGH));
        afe_wait(port, half);
        if (AFE_SAMPLES_FIRST) {
            AFE_TRY(afe_set_pin(port, AFE_PIN_CLOCK, !AFE_SAMPLES_HIGH));
        }
    }
    return AFE_OK;
}

AFE_LOCAL afe_status afe_shift_on_pins(const afe_driver *afe, afe_frame frame, int count) {
    if (afe_turns_data(afe)) {
        AFE_TRY(afe_drive_pin(afe->port, AFE_PIN_DATA, true));
    }
    return afe_clock(afe, frame, count, true, NULL);
}

/* Sends the lowest bits as whole bytes, with zeros before them. */
AFE_TINY afe_status afe_transfer(const afe_port *port, afe_frame frame, int count,
                                 afe_frame *heard) {
    uint8_t bytes[AFE_LATCH_BYTES > AFE_FRAME_BYTES ? AFE_LATCH_BYTES : AFE_FRAME_BYTES];
    int index;
    for (index = count - 1; index >= 0; index--) {
        bytes[index] = (uint8_t)frame;
        frame >>= 8;
    }
    AFE_TRY(afe_outcome(port->transfer(port->context, bytes, (size_t)count)));
    for (index = 0; heard != NULL && index < count; index++) {
        *heard = *heard << 8 | bytes[index];
    }
    return AFE_OK;
}

/* `by_spi` is a constant on the way of a write, so firmware links only the wires that it has. */
AFE_TINY afe_status afe_shift(const afe_driver *afe, bool by_spi, afe_frame frame) {
    if (by_spi) {
        return afe_transfer(afe->port, frame, AFE_FRAME_BYTES, NULL);
    }
    return afe_shift_on_pins(afe, frame, AFE_FRAME_BITS);
}

/* Makes the clocks that follow the latching edge. */
AFE_TINY afe_status afe_trail(const afe_driver *afe, bool by_spi) {
    if (by_spi) {
        return afe_transfer(afe->port, 0, AFE_LATCH_BYTES, NULL);
    }
    return afe_shift_on_pins(afe, 0, AFE_LATCH_CLOCKS);
}

/* Brings the clock to its idle level. After a cut frame that is an edge, so it too keeps its
 * distance from the others. */
AFE_TINY afe_status afe_idle(const afe_driver *afe, bool by_spi) {
    if (!by_spi) {
        afe_wait(afe->port, afe_half_period_ns(afe));
        AFE_TRY(afe_set_pin(afe->port, AFE_PIN_CLOCK, AFE_CLOCK_IDLES_HIGH));
        afe_wait(afe->port, afe_half_period_ns(afe));
    }
    return AFE_OK;
}

AFE_TINY bool afe_has_spi(const afe_driver *afe) {
    return AFE_TAKES_BYTES && afe->send != AFE_NAME(send_on_pins);
}

#if AFE_TAKES_BYTES
uint32_t AFE_NAME(max_spi_hz)(const afe_driver *afe) {
    return 500000000u / afe_half_period_ns(afe);
}
#endif

#endif
