/* Sending one write, on the page of its register. */
#include "afe_runtime.h"

#ifdef AFE_SLOTS

#define AFE_KNOWN_PAGE(afe) ((afe)->known[AFE_FLAG_WORDS - 1])

/* A frame that failed may have reached any register, unless the port contains faults. */
AFE_TINY afe_status afe_after_frame(afe_driver *afe, afe_status status) {
    if (status != AFE_OK && !afe_contains_faults(afe)) {
        afe_unmark_all(afe->known);
    }
    if (status != AFE_OK && AFE_HAS_PAGES) {
        AFE_KNOWN_PAGE(afe) = 0;
    }
    return status;
}

AFE_LOCAL bool afe_is_reset_by(int slot, afe_value value) {
    AFE_ROM afe_register *row = &afe_registers[slot];
    return (row->traits & AFE_CAN_RESET) != 0 && (value & row->resets_on) == row->resets_on;
}

/* Sends a write to whatever page the chip is on. */
AFE_TINY afe_status afe_send_here(afe_driver *afe, int slot, afe_value value) {
    return afe_after_frame(afe, afe->send(afe, AFE_NAME(write_frame)(afe_address(slot), value)));
}

#if AFE_HAS_PAGES

AFE_LOCAL bool afe_needs_turn(const afe_driver *afe, int slot) {
    return afe_routes[slot].page != 0 && afe_routes[slot].page != AFE_KNOWN_PAGE(afe);
}

/* Selects a slot's page, unless the chip is known to be on it. */
AFE_LOCAL afe_status afe_turn_to(afe_driver *afe, int slot) {
    if (afe_needs_turn(afe, slot)) {
        const afe_value number = (afe_value)(afe_routes[slot].page - 1u) << AFE_PAGE_SHIFT;
        const afe_value rest = afe_initial[AFE_PAGE_SLOT] & ~(afe_value)AFE_PAGE_MASK;
        AFE_TRY(afe_send_here(afe, AFE_PAGE_SLOT, rest | number));
        AFE_KNOWN_PAGE(afe) = afe_routes[slot].page;
    }
    return AFE_OK;
}

/* Its caller sees to the slots that the frame is meant for. */
AFE_LOCAL afe_status afe_send(afe_driver *afe, int slot, afe_value value) {
    AFE_TRY(afe_turn_to(afe, slot));
    AFE_TRY(afe_send_here(afe, slot, value));
    if (slot == AFE_PAGE_SLOT) {
        AFE_KNOWN_PAGE(afe) = (uint8_t)(((value & AFE_PAGE_MASK) >> AFE_PAGE_SHIFT) + 1u);
    } else if (afe_is_reset_by(slot, value)) {
        AFE_KNOWN_PAGE(afe) = 0;
    }
    return AFE_OK;
}

#else

#define afe_needs_turn(afe, slot) false
#define afe_turn_to(afe, slot) AFE_OK
#define afe_send afe_send_here

#endif

/* Waits for the chip to wake, if the frames so far may have ended a power-down. */
AFE_TINY void afe_wake(afe_driver *afe) {
    int row;
    for (row = 0; row < AFE_POWER_DOWNS; row++) {
        AFE_ROM afe_power_down *state = &afe_power_downs[row];
        if (!afe_has(afe->known, AFE_STORED + row) && afe_is_up(afe, &state->when, 0, 0)) {
            afe_wait(afe->port, afe_time_ns(afe, &state->wake));
            afe_mark(afe->known, AFE_STORED + row, true);
        }
    }
}

#endif
