/* Starting the chip, and writing its registers. */
#include "afe_runtime.h"

#ifdef AFE_SLOTS

/* Makes `value` the wanted value of a stored slot, and sends it. */
afe_status AFE_NAME(store)(afe_driver *afe, int slot, afe_cell value) {
    afe->wanted.registers[slot] = value;
    afe_mark(afe->known, slot, false);
    afe_doubt_power(afe, slot, slot + 1);
    AFE_TRY(afe_send(afe, slot, value));
    afe_mark(afe->known, slot, true);
    afe_wake(afe);
    return AFE_OK;
}

AFE_LOCAL afe_status afe_reset(afe_driver *afe, int slot, afe_value value) {
    AFE_TRY(afe_turn_to(afe, slot));
    afe_unmark_all(afe->known);
    AFE_TRY(afe_send_here(afe, slot, value));
    for (slot = 0; slot < AFE_STORED; slot++) {
        afe->wanted.registers[slot] = afe_registers[slot].after_reset;
    }
    afe->wanted.mode = AFE_NO_MODE;
    for (slot = 0; slot < AFE_STORED; slot++) {
        const bool is_sure = (afe_registers[slot].traits & AFE_HAS_DEFAULT) != 0;
        afe_mark(afe->known, slot, is_sure && !afe_is_locked(afe, slot));
    }
    return AFE_OK;
}

AFE_LOCAL afe_status afe_replace(afe_driver *afe, int slot, afe_value value) {
    AFE_ROM afe_rows *targets = &afe_registers[slot].targets;
    const afe_value kept = value & ~(afe_value)afe_registers[slot].self_clearing;
    afe_settings next;
    int target;
    afe_copy(&next, &afe->wanted);
    for (target = targets->first; target < targets->end; target++) {
        AFE_TRY(afe_check_writable(afe, target));
        if (afe_lock_on(&next, target) == AFE_NONE) {
            afe_set_bits(&next, target, ~(afe_value)0, kept);
        }
    }
    AFE_TRY(afe_check_rules(afe, &next));
    afe_want(afe, &next);
    for (target = targets->first; target < targets->end; target++) {
        afe_mark(afe->known, target, false);
    }
    afe_doubt_power(afe, targets->first, targets->end);
    AFE_TRY(afe_send(afe, slot, value));
    for (target = targets->first; target < targets->end; target++) {
        afe_mark(afe->known, target, true);
    }
    return AFE_OK;
}

/* A write with everything that it can bring: rules, locks, broadcasts and resets. */
AFE_LOCAL afe_status afe_perform(afe_driver *afe, int slot, afe_value value) {
    AFE_TRY(afe_check_writable(afe, slot));
    if (afe_is_reset_by(slot, value)) {
        AFE_TRY(afe_reset(afe, slot, value));
    } else {
        AFE_TRY(afe_replace(afe, slot, value));
    }
    afe_wake(afe);
    return AFE_OK;
}

AFE_LOCAL afe_status afe_write_value(afe_driver *afe, int slot, afe_value value) {
    if (slot < AFE_STORED && (afe_registers[slot].traits & AFE_IS_PLAIN) != 0) {
        return AFE_NAME(store)(afe, slot, (afe_cell)value);
    }
    return afe_perform(afe, slot, value);
}

AFE_LOCAL afe_status afe_write(afe_driver *afe, int slot, afe_bits bits) {
    afe_value value;
    AFE_TRY(afe_complete(slot, bits, &value));
    return afe_write_value(afe, slot, value);
}

AFE_LOCAL afe_status afe_modify(afe_driver *afe, int slot, afe_bits mask, afe_bits bits) {
    afe_value value;
    if (slot == AFE_NONE || (mask & ~(afe_bits)afe_registers[slot].settable) != 0) {
        return AFE_ERROR_RANGE;
    }
    if ((bits & ~mask) != 0) {
        return AFE_ERROR_RANGE;
    }
    AFE_TRY(afe_check_writable(afe, slot));
    AFE_TRY(afe_check_known(afe, slot));
    value = (afe_held(&afe->wanted, slot) & ~(afe_value)mask) | (afe_value)bits;
    if (!afe_is_allowed(slot, (afe_value)mask, value)) {
        return AFE_ERROR_RANGE;
    }
    return afe_write_value(afe, slot, value);
}

/* Writes a register that has nothing to choose. */
AFE_LOCAL afe_status afe_command(afe_driver *afe, int slot) {
    return slot == AFE_NONE ? AFE_ERROR_RANGE : afe_perform(afe, slot, afe_initial[slot]);
}

/* Sets self-clearing bits, and leaves the rest of their register as it is. */
AFE_LOCAL afe_status afe_trigger(afe_driver *afe, int slot, afe_value bits) {
    if (slot == AFE_NONE) {
        return AFE_ERROR_RANGE;
    }
    if (afe_is_reset_by(slot, bits)) {
        return afe_perform(afe, slot, slot < AFE_STORED ? afe_initial[slot] | bits : bits);
    }
    AFE_TRY(afe_check_known(afe, slot));
    return afe_perform(afe, slot, afe_held(&afe->wanted, slot) | bits);
}

/* Sends the registers at some places in the order of writing, unless the chip owns them: those in
 * `due`, or all if that is NULL. */
AFE_TINY afe_status afe_send_places(afe_driver *afe, int place, int end, const uint16_t *due) {
    for (; place < end && place < AFE_STORED; place++) {
        const int slot = afe_written_at(place);
#if AFE_BURSTS
        const int count = afe_burst_count(afe, place, end, due);
        if (count > 0) {
            AFE_TRY(afe_send_burst(afe, place, place + count));
            place += count - 1;
            continue;
        }
#endif
        if ((due == NULL || afe_has(due, slot)) && !afe_is_locked(afe, slot)) {
            AFE_TRY(AFE_NAME(store)(afe, slot, afe->wanted.registers[slot]));
        }
    }
    return AFE_OK;
}

/* Sends a register's wanted value again, with some self-clearing bits set. */
AFE_LOCAL afe_status afe_strobe(afe_driver *afe, int slot, afe_value bits) {
    const bool was_known = afe_has(afe->known, slot);
    afe_mark(afe->known, slot, false);
    AFE_TRY(afe_send(afe, slot, afe_held(&afe->wanted, slot) | bits));
    afe_mark(afe->known, slot, was_known);
    return AFE_OK;
}

afe_status AFE_NAME(resync)(afe_driver *afe) {
    int stored = 0;
    int row;
    afe_unmark_all(afe->known);
    for (row = 0; row < AFE_STEPS; row++) {
        AFE_ROM afe_step *step = &afe_steps[row];
        if (step->kind == AFE_WAITS) {
            afe_wait(afe->port, afe_time_ns(afe, &step->time));
        } else if (step->kind == AFE_SENDS) {
            AFE_TRY(afe_after_frame(afe, afe->send(afe, step->bits)));
        } else if (AFE_HAS_PAGES && step->kind == AFE_WRITES) {
            AFE_TRY(afe_send(afe, step->index, (afe_value)step->bits));
        } else if (step->kind == AFE_TRIGGERS) {
            AFE_TRY(afe_strobe(afe, step->index, (afe_value)step->bits));
        } else {
            AFE_TRY(afe_send_places(afe, stored, step->index, NULL));
            stored = step->index;
        }
    }
    return afe_send_places(afe, stored, AFE_STORED, NULL);
}

afe_status AFE_NAME(init)(afe_driver *afe) {
    AFE_NAME(initial_settings)(&afe->wanted);
    return AFE_NAME(resync)(afe);
}

#endif
