/* Reading registers, in each of the ways in which chips answer. */
#include "afe_runtime.h"

#if defined(AFE_SLOTS) && (AFE_READS_SERIALLY || AFE_READS_ON_BUS) && !defined(AFE_NO_READS)

#if AFE_READS_ON_BUS

AFE_LOCAL afe_status afe_check_wiring(const afe_driver *afe) {
    const int mode = afe->port->bus_mode;
    const bool has_mode = mode >= 1 && mode <= AFE_MODES;
    return afe->port->read_bus != NULL && has_mode ? AFE_OK : AFE_ERROR_WIRING;
}

/* Sends one frame, and takes what the chip then puts on its pixel bus. */
AFE_LOCAL afe_status afe_exchange(afe_driver *afe, afe_frame frame, afe_value *value) {
    AFE_ROM afe_mode *mode = &afe_output_modes[afe->port->bus_mode - 1];
    uint16_t words[AFE_MOST_READ_WORDS];
    int row;
    AFE_TRY(afe->send(afe, frame));
    afe_wait(afe->port, AFE_READ_DELAY_NS(afe));
    AFE_TRY(afe_outcome(afe->port->read_bus(afe->port->context, words, mode->read_words)));
    *value = 0;
    for (row = mode->read_pieces.first; row < mode->read_pieces.end; row++) {
        AFE_ROM afe_bus_piece *piece = &afe_bus_pieces[row];
        const afe_value levels = words[piece->word_index];
        *value |= (levels >> piece->pin & piece->ones) << piece->shift;
    }
    return AFE_OK;
}

#else

AFE_LOCAL afe_status afe_check_wiring(const afe_driver *afe) {
    const bool has_input = afe->port->get_pin != NULL && (!AFE_IS_TWO_WAY || afe_turns_data(afe));
    const bool is_selected = afe_shares(afe) && !AFE_HAS_GATE;
    return (afe_has_spi(afe) || has_input) && !is_selected ? AFE_OK : AFE_ERROR_WIRING;
}

#if AFE_IS_TWO_WAY
/* The chip drives from the edge after the last bit that it takes, so that bit is clocked by hand
 * and the pin is let go in between. */
AFE_LOCAL afe_status afe_listen_on_pins(const afe_driver *afe, afe_frame frame, afe_frame *heard) {
    const afe_frame taken = frame >> AFE_ANSWER_BITS;
    const uint32_t half = afe_half_period_ns(afe);
    AFE_TRY(afe_shift_on_pins(afe, taken >> 1, AFE_FRAME_BITS - AFE_ANSWER_BITS - 1));
    AFE_TRY(afe_set_pin(afe->port, AFE_PIN_CLOCK, !AFE_SAMPLES_HIGH));
    AFE_TRY(afe_set_pin(afe->port, AFE_PIN_DATA, (taken & 1u) != 0));
    afe_wait(afe->port, half);
    AFE_TRY(afe_set_pin(afe->port, AFE_PIN_CLOCK, AFE_SAMPLES_HIGH));
    afe_wait(afe->port, half);
    AFE_TRY(afe_drive_pin(afe->port, AFE_PIN_DATA, false));
    AFE_TRY(afe_set_pin(afe->port, AFE_PIN_CLOCK, AFE_CLOCK_IDLES_HIGH));
    return afe_clock(afe, 0, AFE_ANSWER_BITS, false, heard);
}
#else
AFE_LOCAL afe_status afe_listen_on_pins(const afe_driver *afe, afe_frame frame, afe_frame *heard) {
    AFE_TRY(afe_clock(afe, frame, AFE_FRAME_BITS, true, heard));
    /* As if it had come in whole bytes. */
    if (AFE_ANSWERS_NEXT && AFE_TAKES_BYTES) {
        *heard <<= 8 * AFE_FRAME_BYTES - AFE_FRAME_BITS;
    }
    return AFE_OK;
}
#endif

/* Sends one frame, and takes what the chip puts out meanwhile. Unless it `latches`, the frame only
 * fetches an answer: latching would ask for one more, which may take a pin from the pixel bus. */
AFE_LOCAL afe_status afe_exchange(afe_driver *afe, int slot, bool latches, afe_value *value) {
    const afe_frame frame = AFE_NAME(write_frame)(afe_address(slot), 0) ^ AFE_READ_FLAG;
    const bool by_spi = afe_has_spi(afe);
    afe_frame heard = 0;
    int place;
#if AFE_CAN_SHARE
    if (afe_shares(afe)) {
        AFE_TRY(afe_claim(afe));
    }
#endif
    AFE_TRY(afe_open_frame(afe, by_spi));
    if (by_spi) {
        AFE_TRY(afe_transfer(afe->port, frame, AFE_FRAME_BYTES, &heard));
    } else {
        AFE_TRY(afe_listen_on_pins(afe, frame, &heard));
    }
    heard >>= AFE_BITS_AFTER_ANSWER;
    if (latches || !AFE_LATCH_IS_PULSE || !AFE_PADDING) {
        AFE_TRY(afe_close_frame(afe, by_spi));
    }
    afe->is_settled = true;
    *value = 0;
    for (place = 0; place < AFE_ANSWER_BITS; place++) {
        if ((heard & 1u) != 0) {
            *value |= afe_answer_bits[place];
        }
        heard >>= 1;
    }
    return AFE_OK;
}

#endif

/* Whether verify looks at a stored slot. */
AFE_LOCAL bool afe_is_checked(const afe_driver *afe, int slot) {
    return (afe_registers[slot].traits & AFE_IS_READABLE) != 0 && !afe_is_locked(afe, slot);
}

/* Reads the slot `only` into found[0]; or, with AFE_NONE, each checked slot into its own place. */
AFE_LOCAL afe_status afe_read_each(afe_driver *afe, int only, afe_value *found) {
    const int first = only == AFE_NONE ? 0 : only;
    const int end = only == AFE_NONE ? AFE_STORED : only + 1;
    int slot;
#if AFE_READS_ON_BUS
    /* The chip may store the data bits of these frames, so they carry the wanted values. */
    const afe_value normal = afe_held(&afe->wanted, AFE_READ_BACK_SLOT);
    AFE_TRY(afe_check_known(afe, AFE_READ_BACK_SLOT));
    afe_mark(afe->known, AFE_READ_BACK_SLOT, false);
    AFE_TRY(afe_send(afe, AFE_READ_BACK_SLOT, normal | AFE_READ_BACK_MASK));
    for (slot = first; slot < end; slot++) {
        const afe_value flag = slot == AFE_READ_BACK_SLOT ? AFE_READ_BACK_MASK : 0u;
        const afe_value value = afe_held(&afe->wanted, slot) | flag;
        if (slot == only || afe_is_checked(afe, slot)) {
            const afe_frame frame = AFE_NAME(write_frame)(afe_address(slot), value);
            AFE_TRY(afe_after_frame(afe, afe_exchange(afe, frame, &found[slot - first])));
            found[slot - first] &= ~flag;
        }
    }
    return AFE_NAME(store)(afe, AFE_READ_BACK_SLOT, (afe_cell)normal);
#else
    int asked = AFE_NONE;
    for (slot = first; slot < end; slot++) {
        if (slot == only || afe_is_checked(afe, slot)) {
            int answered;
            /* The frame that turns the page would lose an answer that is still due. */
            if (AFE_ANSWERS_NEXT && asked != AFE_NONE && afe_needs_turn(afe, slot)) {
                afe_value *owed = &found[asked - first];
                AFE_TRY(afe_after_frame(afe, afe_exchange(afe, asked, false, owed)));
                asked = AFE_NONE;
            }
            AFE_TRY(afe_turn_to(afe, slot));
            /* The first answer of a chip that is a frame behind is replaced by the second. */
            answered = AFE_ANSWERS_NEXT && asked != AFE_NONE ? asked : slot;
            AFE_TRY(afe_after_frame(afe, afe_exchange(afe, slot, true, &found[answered - first])));
            asked = slot;
        }
    }
    if (AFE_ANSWERS_NEXT && asked != AFE_NONE) {
        return afe_after_frame(afe, afe_exchange(afe, asked, false, &found[asked - first]));
    }
    return AFE_OK;
#endif
}

/* The chip must be known to have the settings under which it answers. */
AFE_LOCAL afe_status afe_check_answers(afe_driver *afe) {
    AFE_TRY(afe_check_wiring(afe));
    AFE_TRY(afe_check_tested(afe, afe_read_needs));
    if (!afe_holds(&afe->wanted, afe_read_needs)) {
        return afe_refuse(afe, AFE_RULES + AFE_LOCKS);
    }
    return AFE_OK;
}

AFE_LOCAL bool afe_is_as_wanted(const afe_driver *afe, int slot, afe_value found) {
    return ((found ^ afe_held(&afe->wanted, slot)) & afe_registers[slot].stable) == 0;
}

AFE_LOCAL void afe_record_read(afe_driver *afe, int slot, afe_value found) {
    if (slot < AFE_STORED) {
        /* A register that the chip may own can change at any time after the read. */
        const bool is_same = afe_is_as_wanted(afe, slot, found);
        const bool is_known = is_same && afe_check_writable(afe, slot) == AFE_OK;
        afe_mark(afe->known, slot, is_known);
    }
    afe_doubt_power(afe, 0, 0);
}

AFE_LOCAL afe_status afe_read(afe_driver *afe, int slot, uint32_t *value) {
    afe_value found = 0;
    afe_value settable;
    bool has_fixed_bits;
    if (slot == AFE_NONE) {
        return AFE_ERROR_RANGE;
    }
    AFE_TRY(afe_check_answers(afe));
    AFE_TRY(afe_read_each(afe, slot, &found));
    afe_record_read(afe, slot, found);

    settable = afe_registers[slot].settable;
    has_fixed_bits = ((found ^ afe_initial[slot]) & afe_registers[slot].fixed & ~settable) == 0;
    if (!has_fixed_bits || !afe_is_allowed(slot, settable, found)) {
        afe->cause = afe_address(slot);
        *value = found;
        return AFE_ERROR_ANSWER;
    }
    *value = (found & settable) | (afe_initial[slot] & ~settable);
    return AFE_OK;
}

afe_status AFE_NAME(verify)(afe_driver *afe, afe_difference *list, size_t room, size_t *count) {
    afe_value found[AFE_STORED + 1];
    size_t differing = 0;
    int slot;
    int place;
    if (count != NULL) {
        *count = 0;
    }
    AFE_TRY(afe_check_answers(afe));
    AFE_TRY(afe_read_each(afe, AFE_NONE, found));
    for (slot = 0; slot < AFE_STORED; slot++) {
        if (afe_is_checked(afe, slot)) {
            afe_record_read(afe, slot, found[slot]);
        }
    }
    for (place = 0; place < AFE_STORED; place++) {
        slot = afe_written_at(place);
        if (afe_is_checked(afe, slot) && !afe_is_as_wanted(afe, slot, found[slot])) {
            if (differing < room) {
                list[differing].address = afe_address(slot);
                list[differing].wanted = afe->wanted.registers[slot];
                list[differing].found = found[slot];
            }
            differing++;
        }
    }
    if (count != NULL) {
        *count = differing;
    }
    return differing == 0 ? AFE_OK : AFE_ERROR_DIFFERS;
}

#endif
