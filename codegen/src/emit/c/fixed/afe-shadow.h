/* The driver's copy of the registers. No I/O happens here.
 *
 * It has the value that each register is wanted to have, and whether the chip is known to hold
 * that. A register stops being known before its frame starts, and is known once the frame is done.
 * The flags after the slots' say which ways of powering down the chip is known to have woken from.
 * With pages, their last word is the known page plus one.
 */
#include "afe_runtime.h"

#ifdef AFE_SLOTS

#define AFE_FLAG_WORD(flag) (AFE_FLAG_WORDS == 1 ? 0u : (unsigned)(flag) / 16)
#define AFE_FLAG_MASK(flag) (1u << (AFE_FLAG_WORDS == 1 ? (unsigned)(flag) : (unsigned)(flag) % 16))

AFE_TINY bool afe_has(const uint16_t *flags, int flag) {
    return (flags[AFE_FLAG_WORD(flag)] & AFE_FLAG_MASK(flag)) != 0;
}

AFE_TINY void afe_mark(uint16_t *flags, int flag, bool is_set) {
    uint16_t *word_of_flag = &flags[AFE_FLAG_WORD(flag)];
    const unsigned mask = AFE_FLAG_MASK(flag);
    *word_of_flag = (uint16_t)(is_set ? *word_of_flag | mask : *word_of_flag & ~mask);
}

AFE_TINY void afe_unmark_all(uint16_t *flags) {
    int index;
    for (index = 0; index < AFE_FLAG_WORDS; index++) {
        flags[index] = 0;
    }
}

AFE_TINY uint32_t afe_address(int slot) {
    return AFE_IS_DENSE ? (unsigned)slot : afe_addresses[slot];
}

/* The stored slot that is written at this place in the order. */
AFE_TINY int afe_written_at(int place) {
    return AFE_IS_REORDERED ? afe_order[place] : place;
}

AFE_TINY bool afe_is_locked(const afe_driver *afe, int slot) {
    return afe_lock_on(&afe->wanted, slot) != AFE_NONE;
}

/* Fails with one of the messages: those of the rules, then of the locks, then of reads. */
AFE_LOCAL afe_status afe_refuse(afe_driver *afe, int message) {
    afe->cause = (uint32_t)message;
    return AFE_ERROR_RULE;
}

AFE_LOCAL afe_status afe_check_known(afe_driver *afe, int slot) {
    if (slot < AFE_STORED && afe_has(afe->known, slot)) {
        return AFE_OK;
    }
    afe->cause = afe_address(slot);
    return AFE_ERROR_UNKNOWN;
}

AFE_LOCAL afe_status afe_check_tested(afe_driver *afe, AFE_ROM afe_rows *tests) {
    int row;
    for (row = tests->first; row < tests->end; row++) {
        AFE_TRY(afe_check_known(afe, afe_tests[row].slot));
    }
    return AFE_OK;
}

/* A frame is sure to be stored only if the chip is known to be out of read-back mode, and known
 * not to own the slot. */
AFE_LOCAL afe_status afe_check_writable(afe_driver *afe, int slot) {
    int row;
    if (AFE_READS_ON_BUS && slot != AFE_READ_BACK_SLOT) {
        AFE_TRY(afe_check_known(afe, AFE_READ_BACK_SLOT));
    }
    for (row = 0; row < AFE_LOCKS; row++) {
        if (afe_has_row(&afe_locks[row].slots, slot)) {
            AFE_TRY(afe_check_tested(afe, &afe_locks[row].when));
            if (afe_holds(&afe->wanted, &afe_locks[row].when)) {
                return afe_refuse(afe, AFE_RULES + row);
            }
        }
    }
    return AFE_OK;
}

AFE_LOCAL afe_status afe_check_rules(afe_driver *afe, const afe_settings *settings) {
    const int broken = afe_first_broken(settings);
    return broken == AFE_NONE ? AFE_OK : afe_refuse(afe, broken);
}

/* Makes `next` what is wanted. What changes, and what the chip now owns, is not known. */
AFE_LOCAL void afe_want(afe_driver *afe, afe_settings *next) {
    int slot;
    for (slot = 0; slot < AFE_STORED; slot++) {
        const bool is_locked = afe_lock_on(next, slot) != AFE_NONE;
        if (is_locked) {
            next->registers[slot] = afe_initial[slot];
        }
        if (is_locked || next->registers[slot] != afe->wanted.registers[slot]) {
            afe_mark(afe->known, slot, false);
        }
    }
    afe_copy(&afe->wanted, next);
}

/* Prepares a change to the bits that are set in `touched`. The other bits of those registers must
 * be known. */
AFE_LOCAL afe_status afe_edit(afe_driver *afe, afe_settings *next, const afe_settings *touched) {
    int slot;
    for (slot = 0; slot < AFE_STORED; slot++) {
        const afe_value mask = touched->registers[slot];
        if (mask != 0) {
            AFE_TRY(afe_check_writable(afe, slot));
            if ((afe_registers[slot].stable_fields & ~mask) != 0) {
                AFE_TRY(afe_check_known(afe, slot));
            }
        }
    }
    AFE_TRY(afe_check_rules(afe, next));
    afe_want(afe, next);
    return AFE_OK;
}

/* Whether the chip is out of a power-down, once slots `first` to `end` hold what is wanted. */
AFE_LOCAL bool afe_is_up(const afe_driver *afe, AFE_ROM afe_rows *tests, int first, int end) {
    int row;
    for (row = tests->first; row < tests->end; row++) {
        const int slot = afe_tests[row].slot;
        const bool is_sure = afe_has(afe->known, slot) || (first <= slot && slot < end);
        if (is_sure && !afe_admits(&afe_tests[row], afe_held(&afe->wanted, slot))) {
            return true;
        }
    }
    return false;
}

/* Before a frame to those slots: forgets each waking that the frame may undo. */
AFE_TINY void afe_doubt_power(afe_driver *afe, int first, int end) {
    int row;
    for (row = 0; row < AFE_POWER_DOWNS; row++) {
        if (!afe_is_up(afe, &afe_power_downs[row].when, first, end)) {
            afe_mark(afe->known, AFE_STORED + row, false);
        }
    }
}

AFE_LOCAL afe_status afe_shadow(const afe_driver *afe, int slot, uint32_t *value) {
    if (slot == AFE_NONE) {
        return AFE_ERROR_RANGE;
    }
    if (!afe_has(afe->known, slot)) {
        return AFE_ERROR_UNKNOWN;
    }
    *value = afe_held(&afe->wanted, slot);
    return AFE_OK;
}

bool AFE_NAME(is_synced)(const afe_driver *afe) {
    int slot;
    for (slot = 0; slot < AFE_STORED; slot++) {
        if (!afe_has(afe->known, slot) && !afe_is_locked(afe, slot)) {
            return false;
        }
    }
    return true;
}

void AFE_NAME(wanted_settings)(const afe_driver *afe, afe_settings *settings) {
    afe_copy(settings, &afe->wanted);
}

#endif
