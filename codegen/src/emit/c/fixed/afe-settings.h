/* Settings for the whole chip: their rules and locks, and choosing an output mode. No I/O happens
 * here. */
#include "afe_runtime.h"

#ifdef AFE_SLOTS

/* Output modes count from 1. Settings that were given a value which does not fit have the last. */
enum { AFE_NO_MODE = 0, AFE_SPOILT = 255 };

/* No slot, rule or lock. */
enum { AFE_NONE = -1 };

/* The value of a stored slot; 0 for any other. */
AFE_TINY afe_value afe_held(const afe_settings *settings, int slot) {
    return slot < AFE_STORED ? (afe_value)settings->registers[slot] : 0u;
}

AFE_LOCAL void afe_set_bits(afe_settings *settings, int slot, afe_value mask, afe_value bits) {
    if (slot < AFE_STORED) {
        settings->registers[slot] = (afe_cell)((afe_held(settings, slot) & ~mask) | (bits & mask));
    }
}

AFE_LOCAL void afe_copy(afe_settings *to, const afe_settings *from) {
    int slot;
    for (slot = 0; slot < AFE_STORED; slot++) {
        to->registers[slot] = from->registers[slot];
    }
    to->mode = from->mode;
}

AFE_TINY bool afe_has_row(AFE_ROM afe_rows *rows, int row) {
    return rows->first <= row && row < rows->end;
}

AFE_TINY bool afe_is_empty(AFE_ROM afe_rows *rows) {
    return rows->first == rows->end;
}

AFE_LOCAL bool afe_admits(AFE_ROM afe_test *test, afe_value value) {
    int row;
    value &= test->mask;
    for (row = test->spans.first; row < test->spans.end; row++) {
        if (afe_spans[row].lowest <= value && value <= afe_spans[row].highest) {
            return true;
        }
    }
    return false;
}

AFE_LOCAL bool afe_holds(const afe_settings *settings, AFE_ROM afe_rows *tests) {
    int row;
    for (row = tests->first; row < tests->end; row++) {
        if (!afe_admits(&afe_tests[row], afe_held(settings, afe_tests[row].slot))) {
            return false;
        }
    }
    return true;
}

/* Whether no field that has a bit in `mask` holds a reserved code. */
AFE_LOCAL bool afe_is_allowed(int slot, afe_value mask, afe_value value) {
    AFE_ROM afe_rows *tests = &afe_registers[slot].allowed;
    int row;
    for (row = tests->first; row < tests->end; row++) {
        if ((afe_tests[row].mask & mask) != 0 && !afe_admits(&afe_tests[row], value)) {
            return false;
        }
    }
    return true;
}

/* The slot of one element of a register. */
AFE_TINY int afe_element(int first, int count, int index) {
    return index >= 0 && index < count ? first + index : AFE_NONE;
}

/* Makes a register's value of its fields' bits. Its other bits may be given too, or left out. */
AFE_LOCAL afe_status afe_complete(int slot, afe_bits bits, afe_value *value) {
    afe_value settable;
    afe_value others;
    if (slot == AFE_NONE) {
        return AFE_ERROR_RANGE;
    }
    settable = afe_registers[slot].settable;
    others = afe_initial[slot] & ~settable;
    *value = (afe_value)bits | others;
    if ((bits & ~(afe_bits)(settable | others)) != 0 || !afe_is_allowed(slot, settable, *value)) {
        return AFE_ERROR_RANGE;
    }
    return AFE_OK;
}

AFE_LOCAL bool afe_has_mode(afe_modes modes, int mode) {
    return mode != AFE_NO_MODE && (modes >> (mode - 1) & 1u) != 0;
}

AFE_LOCAL bool afe_breaks(const afe_settings *settings, AFE_ROM afe_rule *rule) {
    const bool counts = rule->modes == 0 || afe_has_mode(rule->modes, settings->mode);
    if (!counts || !afe_holds(settings, &rule->when)) {
        return false;
    }
    return afe_is_empty(&rule->require) || !afe_holds(settings, &rule->require);
}

AFE_LOCAL int afe_first_broken(const afe_settings *settings) {
    int row;
    for (row = 0; row < AFE_RULES; row++) {
        if (afe_breaks(settings, &afe_rules[row])) {
            return row;
        }
    }
    return AFE_NONE;
}

/* The lock under which the chip owns a slot. */
AFE_TINY int afe_lock_on(const afe_settings *settings, int slot) {
    int row;
    for (row = 0; row < AFE_LOCKS; row++) {
        if (afe_has_row(&afe_locks[row].slots, slot) && afe_holds(settings, &afe_locks[row].when)) {
            return row;
        }
    }
    return AFE_NONE;
}

/* Sets the code of a field, from its lowest piece up. */
AFE_LOCAL void afe_set_field(afe_settings *settings, AFE_ROM afe_field *field, afe_bits raw) {
    int row;
    for (row = field->pieces.end - 1; row >= field->pieces.first; row--) {
        AFE_ROM afe_piece *piece = &afe_pieces[row];
        afe_set_bits(settings, piece->slot, piece->mask, (afe_value)raw << piece->shift);
        raw = raw >> (piece->width - 1) >> 1;
    }
}

AFE_LOCAL afe_bits afe_field_code(const afe_settings *settings, AFE_ROM afe_field *field) {
    afe_bits raw = 0;
    int row;
    for (row = field->pieces.first; row < field->pieces.end; row++) {
        AFE_ROM afe_piece *piece = &afe_pieces[row];
        const afe_value bits = afe_held(settings, piece->slot) & piece->mask;
        raw = raw << (piece->width - 1) << 1 | bits >> piece->shift;
    }
    return raw;
}

/* The number that a code in two's complement stands for. */
AFE_TINY afe_number afe_signed(afe_bits raw, afe_bits highest) {
    return raw > highest ? -(afe_number)(~raw & highest) - 1 : (afe_number)raw;
}

/* Sets the bits of a field in `touched`. */
AFE_LOCAL void afe_touch(afe_settings *touched, AFE_ROM afe_field *field) {
    afe_set_field(touched, field, ~(afe_bits)0);
}

AFE_LOCAL void afe_clear(afe_settings *settings) {
    int slot;
    for (slot = 0; slot < AFE_STORED; slot++) {
        settings->registers[slot] = 0;
    }
}

AFE_TINY void afe_fill_initial(afe_settings *settings) {
    int slot;
    for (slot = 0; slot < AFE_STORED; slot++) {
        settings->registers[slot] = afe_initial[slot];
    }
    settings->mode = AFE_NO_MODE;
}

void AFE_NAME(initial_settings)(afe_settings *settings) {
    afe_fill_initial(settings);
}

AFE_LOCAL void afe_stage(afe_settings *settings, int slot, afe_bits bits) {
    afe_value value;
    if (afe_complete(slot, bits, &value) == AFE_OK) {
        afe_set_bits(settings, slot, ~(afe_value)0, value);
    } else {
        settings->mode = AFE_SPOILT;
    }
}

#endif
