/* Choosing an output mode: setting what it selects, and then what its rules need. */
#include "afe_runtime.h"

#if defined(AFE_SLOTS) && AFE_MODES > 0

/* How many times the rules are gone through. Rules that undo each other stay broken. */
enum { AFE_MOST_PASSES = 8 };

/* Whether a mode needs what a rule requires, whatever the other settings are. */
AFE_LOCAL bool afe_selects(AFE_ROM afe_rule *rule, int mode) {
    return afe_has_mode(rule->modes, mode) && afe_is_empty(&rule->when);
}

/* The bits of a slot that a mode always needs at some value, and whether `value` suits them. */
AFE_LOCAL afe_value afe_mode_mask(int mode, int slot, afe_value value, bool *suits) {
    afe_value mask = 0;
    int rule;
    int row;
    *suits = true;
    for (rule = 0; rule < AFE_RULES; rule++) {
        AFE_ROM afe_rows *tests = &afe_rules[rule].require;
        for (row = tests->first; afe_selects(&afe_rules[rule], mode) && row < tests->end; row++) {
            if (afe_tests[row].slot == slot) {
                mask |= afe_tests[row].mask;
                *suits = *suits && afe_admits(&afe_tests[row], value);
            }
        }
    }
    return mask;
}

/* Gives a field the test's first code, unless it passes already, or unless that would leave the
 * mode and it `must_stay`. Returns whether it changed. */
AFE_LOCAL bool afe_meet(afe_settings *settings, AFE_ROM afe_test *test, bool must_stay) {
    afe_value value = afe_held(settings, test->slot);
    bool suits;
    if (afe_is_empty(&test->spans) || afe_admits(test, value)) {
        return false;
    }
    value = (value & ~(afe_value)test->mask) | afe_spans[test->spans.first].lowest;
    afe_mode_mask(settings->mode, test->slot, value, &suits);
    if (must_stay && !suits) {
        return false;
    }
    afe_set_bits(settings, test->slot, test->mask, value);
    return true;
}

/* Changes fields for the sake of a broken rule, and returns whether it could. */
AFE_LOCAL bool afe_mend(afe_settings *settings, AFE_ROM afe_rule *rule) {
    bool has_changed = false;
    bool suits;
    int row;
    for (row = rule->require.first; row < rule->require.end; row++) {
        has_changed = afe_meet(settings, &afe_tests[row], true) || has_changed;
    }
    if (!afe_is_empty(&rule->require) || !afe_has_mode(rule->modes, settings->mode)) {
        return has_changed;
    }
    /* What a rule forbids comes last among its conditions. */
    for (row = rule->when.end - 1; row >= rule->when.first; row--) {
        AFE_ROM afe_test *test = &afe_tests[row];
        const afe_value selected = afe_mode_mask(settings->mode, test->slot, 0, &suits);
        if (test->can_fail && (selected & test->mask) == 0) {
            afe_set_bits(settings, test->slot, test->mask, test->failing);
            return true;
        }
    }
    return false;
}

AFE_LOCAL void afe_select_mode(afe_settings *settings, int mode) {
    bool has_changed = true;
    int pass;
    int rule;
    int row;
    settings->mode = (uint8_t)mode;
    for (rule = 0; rule < AFE_RULES; rule++) {
        AFE_ROM afe_rows *tests = &afe_rules[rule].require;
        for (row = tests->first; afe_selects(&afe_rules[rule], mode) && row < tests->end; row++) {
            afe_meet(settings, &afe_tests[row], false);
        }
    }
    /* Mending one rule can break another. */
    for (pass = 0; has_changed && pass < AFE_MOST_PASSES; pass++) {
        has_changed = false;
        for (rule = 0; rule < AFE_RULES; rule++) {
            AFE_ROM afe_rule *one = &afe_rules[rule];
            if (afe_has_mode(one->mended, mode) && afe_breaks(settings, one)) {
                has_changed = afe_mend(settings, one) || has_changed;
            }
        }
    }
}

void AFE_NAME(stage_mode)(afe_settings *settings, int mode) {
    if (mode < 1 || mode > AFE_MODES) {
        settings->mode = AFE_SPOILT;
    } else if (settings->mode != AFE_SPOILT) {
        afe_select_mode(settings, mode);
    }
}

afe_status AFE_NAME(set_mode)(afe_driver *afe, int mode) {
    afe_settings next;
    afe_settings touched;
    bool suits;
    int slot;
    if (mode < 1 || mode > AFE_MODES) {
        return AFE_ERROR_RANGE;
    }
    AFE_TRY(afe_check_clock(afe, mode));
    afe_copy(&next, &afe->wanted);
    afe_select_mode(&next, mode);
    afe_clear(&touched);
    for (slot = 0; slot < AFE_STORED; slot++) {
        const afe_value changed = afe_held(&next, slot) ^ afe_held(&afe->wanted, slot);
        touched.registers[slot] = (afe_cell)(afe_mode_mask(mode, slot, 0, &suits) | changed);
    }
    AFE_TRY(afe_edit(afe, &next, &touched));
    return afe_flush(afe, &touched);
}

#endif
