/* Changes that can span registers: whole settings, and a joined value. */
#include "afe_runtime.h"

#ifdef AFE_SLOTS

/* A chip may act on a joined value when its last piece is written, so all go out with any. */
AFE_LOCAL void afe_add_partners(const afe_driver *afe, const uint16_t *unknown, uint16_t *due) {
    int field;
    int row;
    for (field = 0; field < AFE_JOINED; field++) {
        AFE_ROM afe_rows *pieces = &afe_fields[field].pieces;
        bool is_due = false;
        for (row = pieces->first; row < pieces->end; row++) {
            is_due = is_due || afe_has(unknown, afe_pieces[row].slot);
        }
        for (row = pieces->first; is_due && row < pieces->end; row++) {
            if (afe_has(afe->known, afe_pieces[row].slot)) {
                afe_mark(due, afe_pieces[row].slot, true);
            }
        }
    }
}

/* Sends each register that the chip is not known to hold: of those with a bit in `touched`, or of
 * all if that is NULL. */
AFE_LOCAL afe_status afe_flush(afe_driver *afe, const afe_settings *touched) {
    uint16_t unknown[AFE_FLAG_WORDS];
    uint16_t due[AFE_FLAG_WORDS];
    int place;
    afe_unmark_all(unknown);
    afe_unmark_all(due);
    for (place = 0; place < AFE_STORED; place++) {
        const bool is_asked = touched == NULL || touched->registers[place] != 0;
        if (is_asked && !afe_has(afe->known, place)) {
            afe_mark(unknown, place, true);
            afe_mark(due, place, true);
        }
    }
    afe_add_partners(afe, unknown, due);
    AFE_TRY(afe_send_places(afe, 0, AFE_STORED, due));
    afe_wake(afe);
    return AFE_OK;
}

AFE_LOCAL afe_status afe_check_clock(const afe_driver *afe, int mode) {
    AFE_ROM afe_mode *row = &afe_output_modes[mode - 1];
    if (row->shortest_period == 0 || afe->times[row->period] >= row->shortest_period) {
        return AFE_OK;
    }
    return AFE_ERROR_CLOCK;
}

/* Makes whole settings what is wanted, unless the part does not allow them. */
AFE_LOCAL afe_status afe_want_all(afe_driver *afe, const afe_settings *settings) {
    afe_settings next;
    int slot;
    if (settings->mode > AFE_MODES) {
        return AFE_ERROR_RANGE;
    }
    AFE_TRY(afe_check_rules(afe, settings));
    for (slot = 0; slot < AFE_STORED; slot++) {
        const int lock = afe_lock_on(settings, slot);
        if (lock != AFE_NONE && settings->registers[slot] != afe_initial[slot]) {
            return afe_refuse(afe, AFE_RULES + lock);
        }
    }
    if (AFE_MODES > 0 && settings->mode != AFE_NO_MODE) {
        AFE_TRY(afe_check_clock(afe, settings->mode));
    }
    afe_copy(&next, settings);
    afe_want(afe, &next);
    return AFE_OK;
}

afe_status AFE_NAME(apply)(afe_driver *afe, const afe_settings *settings) {
    AFE_TRY(afe_want_all(afe, settings));
    return afe_flush(afe, NULL);
}

afe_status AFE_NAME(start)(afe_driver *afe, const afe_settings *settings) {
    AFE_TRY(afe_want_all(afe, settings));
    return AFE_NAME(resync)(afe);
}

/* `bits` are those of the number, as if it were in one field. Every piece is written, in order. */
AFE_LOCAL afe_status afe_set_joined(afe_driver *afe, AFE_ROM afe_field *field, afe_bits bits) {
    afe_settings next;
    afe_settings touched;
    int row;
    afe_copy(&next, &afe->wanted);
    afe_set_field(&next, field, bits);
    afe_clear(&touched);
    afe_touch(&touched, field);
    AFE_TRY(afe_edit(afe, &next, &touched));
    for (row = field->pieces.first; row < field->pieces.end; row++) {
        const int slot = afe_pieces[row].slot;
        if (slot < AFE_STORED) {
            AFE_TRY(AFE_NAME(store)(afe, slot, afe->wanted.registers[slot]));
        }
    }
    return AFE_OK;
}

#endif
