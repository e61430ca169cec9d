/* Whole frames: the latch around their bits, and pins that the pixel bus has at other times. */
#include "afe_runtime.h"

#ifdef AFE_SLOTS

/* Who may be driving shared pins. */
enum { AFE_UNSURE, AFE_HOST, AFE_CHIP };

AFE_TINY afe_status afe_set_latch(const afe_port *port, bool shifts) {
    return afe_set_pin(port, AFE_PIN_LATCH, shifts == AFE_SHIFTS_HIGH);
}

/* Brings the latch to its shifting level, from whatever a cut frame left. Where only the last bits
 * count, a select that is still held stays held: letting go would latch half a frame, while the
 * next whole frame pushes that half out. */
AFE_TINY afe_status afe_open_frame(afe_driver *afe, bool by_spi) {
    const afe_port *port = afe->port;
    if (!afe->is_settled) {
        if (!AFE_PADDING) {
            afe_wait(port, AFE_LATCH_SETUP_NS(afe));
            AFE_TRY(afe_set_latch(port, false));
        }
        afe_wait(port, AFE_LATCH_HOLD_NS(afe));
        AFE_TRY(afe_idle(afe, by_spi));
        afe_wait(port, AFE_LATCH_WIDTH_NS(afe));
    }
    afe->is_settled = false;
    AFE_TRY(afe_set_latch(port, true));
    afe_wait(port, AFE_SELECT_SETUP_NS(afe));
    return AFE_OK;
}

/* Latches the frame, and returns the pin to idle. */
AFE_TINY afe_status afe_close_frame(afe_driver *afe, bool by_spi) {
    const afe_port *port = afe->port;
    const uint32_t least_width = AFE_LATCH_IS_WIDE ? 0 : afe_half_period_ns(afe);
    afe_wait(port, AFE_LATCH_SETUP_NS(afe));
    AFE_TRY(afe_set_latch(port, false));
    afe_wait(port, AFE_LATCH_HOLD_NS(afe));
    if (AFE_LATCH_CLOCKS > 0) {
        AFE_TRY(afe_trail(afe, by_spi));
    }
    /* Where the datasheet gives no width, the pulse is at least as long as one of the clock. */
    afe_wait(port, afe_longer(AFE_LATCH_WIDTH_NS(afe), least_width));
    if (AFE_LATCH_IS_PULSE) {
        AFE_TRY(afe_set_latch(port, true));
    }
    afe->is_settled = true;
    return AFE_OK;
}

#if AFE_CAN_SHARE

AFE_LOCAL afe_status afe_drive_wires(const afe_driver *afe, bool are_outputs) {
    AFE_TRY(afe_drive_pin(afe->port, AFE_PIN_CLOCK, are_outputs));
    return afe_drive_pin(afe->port, AFE_PIN_DATA, are_outputs);
}

/* Makes the shared pins serial pins, or else pins of the pixel bus. */
AFE_LOCAL afe_status afe_set_gate(const afe_driver *afe, bool frees) {
    const bool is_high = frees == AFE_GATE_FREES_HIGH;
    return AFE_HAS_GATE ? afe_set_pin(afe->port, AFE_PIN_GATE, is_high) : AFE_OK;
}

/* Takes pins that a gate frees, and drives them. */
AFE_LOCAL afe_status afe_claim(afe_driver *afe) {
    const afe_port *port = afe->port;
    if (afe->owner == AFE_HOST) {
        return AFE_OK;
    }
    afe->owner = AFE_UNSURE;
    AFE_TRY(afe_set_gate(afe, true));
    afe_wait(port, AFE_BUS_RELEASE_NS(afe));
    if (AFE_SHARES_LATCH) {
        /* The level is set first, so that driving the pin cannot latch anything. */
        afe_wait(port, AFE_LATCH_WIDTH_NS(afe));
        AFE_TRY(afe_set_latch(port, AFE_LATCH_IS_PULSE));
        AFE_TRY(afe_drive_pin(port, AFE_PIN_LATCH, true));
    }
    AFE_TRY(afe_drive_wires(afe, true));
    afe->is_settled = false;
    afe->owner = AFE_HOST;
    return AFE_OK;
}

/* Lets go of the wires, and then of the select that frees them, upon which the chip drives them. */
AFE_LOCAL afe_status afe_deselect(afe_driver *afe, bool by_spi) {
    AFE_TRY(afe_drive_wires(afe, false));
    afe->owner = AFE_CHIP;
    return afe_close_frame(afe, by_spi);
}

/* Stops driving the shared pins, and lets the chip drive them. */
AFE_LOCAL afe_status afe_hand_over(afe_driver *afe) {
    const bool by_spi = afe_has_spi(afe);
    if (AFE_HAS_GATE && afe->owner != AFE_CHIP) {
        afe->owner = AFE_UNSURE;
        afe_wait(afe->port, AFE_GATE_HOLD_NS(afe));
        afe_wait(afe->port, AFE_LATCH_WIDTH_NS(afe));
        AFE_TRY(afe_drive_wires(afe, false));
        if (AFE_SHARES_LATCH) {
            AFE_TRY(afe_drive_pin(afe->port, AFE_PIN_LATCH, false));
        }
        afe->owner = AFE_CHIP;
    }
    if (!AFE_HAS_GATE && (afe->owner != AFE_CHIP || !afe->is_settled)) {
        AFE_TRY(afe_deselect(afe, by_spi));
        /* A cut frame may have left the clock away from idle, to be driven there again. */
        afe->is_settled = false;
        AFE_TRY(afe_idle(afe, by_spi));
        afe->is_settled = true;
    }
    return afe_set_gate(afe, false);
}

AFE_LOCAL afe_status afe_send_selected(afe_driver *afe, afe_frame frame) {
    const bool by_spi = afe_has_spi(afe);
    if (afe->owner != AFE_CHIP && !AFE_PADDING) {
        AFE_TRY(afe_hand_over(afe));
    }
    AFE_TRY(afe_open_frame(afe, by_spi));
    afe_wait(afe->port, AFE_BUS_RELEASE_NS(afe));
    afe->owner = AFE_UNSURE;
    AFE_TRY(afe_drive_wires(afe, true));
    AFE_TRY(afe_shift(afe, by_spi, frame));
    return afe_deselect(afe, by_spi);
}

afe_status AFE_NAME(stream)(afe_driver *afe) {
    return afe_shares(afe) ? afe_hand_over(afe) : AFE_ERROR_WIRING;
}

afe_status AFE_NAME(stop_stream)(afe_driver *afe) {
    return afe_shares(afe) ? afe_set_gate(afe, true) : AFE_ERROR_WIRING;
}

afe_status AFE_NAME(pulse_gate)(afe_driver *afe, uint32_t ns) {
    AFE_TRY(AFE_NAME(stop_stream)(afe));
    afe_wait(afe->port, ns);
    return afe_hand_over(afe);
}

#endif

/* Sends and latches one frame. The shadow is not touched. */
AFE_TINY afe_status afe_transmit(afe_driver *afe, bool by_spi, afe_frame frame) {
#if AFE_CAN_SHARE
    if (afe_shares(afe)) {
        if (!AFE_HAS_GATE) {
            return afe_send_selected(afe, frame);
        }
        AFE_TRY(afe_claim(afe));
    }
#endif
    AFE_TRY(afe_open_frame(afe, by_spi));
    AFE_TRY(afe_shift(afe, by_spi, frame));
    return afe_close_frame(afe, by_spi);
}

afe_status AFE_NAME(send_on_pins)(afe_driver *afe, afe_frame frame) AFE_CALLBACK {
    return afe_transmit(afe, false, frame);
}

#if AFE_TAKES_BYTES
afe_status AFE_NAME(send_by_spi)(afe_driver *afe, afe_frame frame) AFE_CALLBACK {
    return afe_transmit(afe, true, frame);
}
#endif

/* Whether a frame that is cut short can only reach the register that it was meant for. Giving
 * back a shared select ends such a frame, and the chip latches old and new bits together. */
AFE_TINY bool afe_contains_faults(const afe_driver *afe) {
    const bool keeps_select = AFE_HAS_GATE && (AFE_LATCH_IS_PULSE || !AFE_SHARES_LATCH);
    return AFE_PADDING && (!afe_shares(afe) || keeps_select);
}

#endif
