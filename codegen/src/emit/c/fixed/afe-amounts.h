/* Gains and offsets, in millionths of their unit.
 *
 * Products and quotients are made by doubling, since some compilers for small processors have
 * neither in 64 bits, and the others link a large routine for them. */
#include "afe_runtime.h"

#if defined(AFE_SLOTS) && AFE_QUANTITIES > 0 && !defined(AFE_NO_AMOUNTS)

#define AFE_MILLION 1000000
#define AFE_MOST_TERMS 4

AFE_LOCAL uint64_t afe_magnitude(int64_t number) {
    return number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
}

/* It stops at the largest number that there is. */
AFE_LOCAL int64_t afe_product(int64_t one, int64_t other) {
    const uint64_t most = INT64_MAX;
    const uint64_t added = afe_magnitude(one);
    uint64_t times = afe_magnitude(other);
    uint64_t product = 0;
    uint8_t left;
    for (left = 64; left > 0 && product <= most; left--) {
        product += product;
        if (times > most && product <= most) {
            product += added;
        }
        times += times;
    }
    product = product > most ? most : product;
    return (one < 0) == (other < 0) ? (int64_t)product : -(int64_t)product;
}

/* To the nearest whole number, with halves away from zero. */
AFE_LOCAL int64_t afe_quotient(int64_t top, int64_t bottom) {
    const uint64_t most = INT64_MAX;
    const uint64_t by = afe_magnitude(bottom);
    uint64_t bits = afe_magnitude(top);
    uint64_t rest = 0;
    uint8_t left;
    for (left = 64; left > 0; left--) {
        rest += rest;
        if (bits > most) {
            rest++;
        }
        bits += bits;
        if (rest >= by) {
            rest -= by;
            bits++;
        }
    }
    if (rest + rest >= by) {
        bits++;
    }
    return (top < 0) == (bottom < 0) ? (int64_t)bits : -(int64_t)bits;
}

AFE_LOCAL AFE_ROM afe_field *afe_field_of(AFE_ROM afe_term *term, int channel) {
    const bool is_for_all = term->fields.end - term->fields.first == 1;
    return &afe_fields[term->fields.first + (is_for_all ? 0 : channel)];
}

AFE_LOCAL int64_t afe_number_at(AFE_ROM afe_term *term, uint32_t step) {
    if (afe_is_empty(&term->entries)) {
        return (int64_t)term->lowest_number + (int64_t)step;
    }
    return afe_entries[term->entries.first + (int)step].number;
}

/* The inverse of that. Returns false for a number that the term's entries leave out. */
AFE_LOCAL bool afe_find_step(AFE_ROM afe_term *term, afe_number number, uint32_t *step) {
    int row;
    *step = (uint32_t)number - (uint32_t)term->lowest_number;
    for (row = term->entries.first; row < term->entries.end; row++) {
        if (afe_entries[row].number == number) {
            *step = (uint32_t)(row - term->entries.first);
            return true;
        }
    }
    return afe_is_empty(&term->entries);
}

AFE_LOCAL int64_t afe_term_amount(AFE_ROM afe_term *term, uint32_t step) {
    const int64_t number = afe_number_at(term, step);
    int64_t top;
    if (!afe_is_empty(&term->entries)) {
        return afe_entries[term->entries.first + (int)step].amount;
    }
    top = afe_product(term->a, number) + term->b;
    return afe_quotient(top, afe_product(term->c, number) + term->d);
}

AFE_LOCAL int32_t afe_amount_at(AFE_ROM afe_quantity *quantity, const uint32_t *steps) {
    const int end = quantity->terms.end;
    int64_t total = quantity->is_product ? AFE_MILLION : 0;
    int row;
    for (row = quantity->terms.first; row < end; row++) {
        const int law = quantity->is_switched && row == end - 1 ? end + (int)steps[0] : row;
        const int64_t amount = afe_term_amount(&afe_terms[law], steps[row - quantity->terms.first]);
        if (quantity->is_product) {
            total = afe_quotient(afe_product(total, amount), AFE_MILLION);
        } else {
            total += amount;
        }
    }
    return (int32_t)total;
}

/* Finds the two neighbouring fine steps that have `target` between them, or else are nearest. */
AFE_LOCAL void afe_bracket(AFE_ROM afe_quantity *quantity, uint32_t *steps, int32_t target,
                           uint32_t *ends) {
    const int fine = quantity->terms.first + quantity->coarse_terms;
    uint32_t *step = &steps[quantity->coarse_terms];
    int32_t at_first;
    bool rises;
    ends[0] = 0;
    ends[1] = fine < quantity->terms.end ? afe_terms[fine].last_step : 0;
    *step = 0;
    at_first = afe_amount_at(quantity, steps);
    *step = ends[1];
    rises = afe_amount_at(quantity, steps) >= at_first;
    while (ends[1] - ends[0] > 1) {
        *step = ends[0] + (ends[1] - ends[0]) / 2;
        ends[(afe_amount_at(quantity, steps) <= target) == rises ? 0 : 1] = *step;
    }
}

/* Moves to the next combination of the coarse terms; false after the last. */
AFE_LOCAL bool afe_next_coarse(AFE_ROM afe_quantity *quantity, uint32_t *steps) {
    int index;
    for (index = 0; index < quantity->coarse_terms; index++) {
        if (steps[index]++ < afe_terms[quantity->terms.first + index].last_step) {
            return true;
        }
        steps[index] = 0;
    }
    return false;
}

/* Finds the steps whose amount is nearest to `target`. Of equals, the lowest coarse codes win. */
AFE_LOCAL void afe_nearest(AFE_ROM afe_quantity *quantity, int32_t target, uint32_t *best) {
    uint32_t steps[AFE_MOST_TERMS + 1];
    uint32_t ends[2];
    uint32_t best_miss = UINT32_MAX;
    int side;
    int index;
    for (index = 0; index < AFE_MOST_TERMS; index++) {
        steps[index] = 0;
        best[index] = 0;
    }
    do {
        afe_bracket(quantity, steps, target, ends);
        for (side = 0; side < 2; side++) {
            uint32_t miss;
            steps[quantity->coarse_terms] = ends[side];
            miss = (uint32_t)afe_magnitude((int64_t)afe_amount_at(quantity, steps) - target);
            for (index = 0; miss < best_miss && index < AFE_MOST_TERMS; index++) {
                best[index] = steps[index];
            }
            best_miss = miss < best_miss ? miss : best_miss;
        }
    } while (afe_next_coarse(quantity, steps));
}

AFE_LOCAL afe_status afe_set_amount(afe_driver *afe, AFE_ROM afe_quantity *quantity, int channel,
                                    int32_t target, int32_t *actual) {
    uint32_t steps[AFE_MOST_TERMS];
    afe_settings next;
    afe_settings touched;
    int row;
    if (channel < 0 || channel >= quantity->channels) {
        return AFE_ERROR_RANGE;
    }
    if (target < quantity->lowest || target > quantity->highest) {
        return AFE_ERROR_RANGE;
    }
    afe_nearest(quantity, target, steps);
    afe_copy(&next, &afe->wanted);
    afe_clear(&touched);
    for (row = quantity->terms.first; row < quantity->terms.end; row++) {
        AFE_ROM afe_field *field = afe_field_of(&afe_terms[row], channel);
        const int64_t number = afe_number_at(&afe_terms[row], steps[row - quantity->terms.first]);
        const afe_coding coding = (afe_coding)field->coding;
        afe_set_field(&next, field, AFE_PUT((afe_number)number, 0, field->width, coding));
        afe_touch(&touched, field);
    }
    AFE_TRY(afe_edit(afe, &next, &touched));
    AFE_TRY(afe_flush(afe, &touched));
    if (actual != NULL) {
        *actual = afe_amount_at(quantity, steps);
    }
    return AFE_OK;
}

AFE_LOCAL afe_status afe_get_amount(const afe_driver *afe, AFE_ROM afe_quantity *quantity,
                                    int channel, int32_t *amount) {
    uint32_t steps[AFE_MOST_TERMS];
    int row;
    if (channel < 0 || channel >= quantity->channels) {
        return AFE_ERROR_RANGE;
    }
    for (row = quantity->terms.first; row < quantity->terms.end; row++) {
        AFE_ROM afe_field *field = afe_field_of(&afe_terms[row], channel);
        const uint32_t raw = (uint32_t)afe_field_code(&afe->wanted, field);
        const afe_number number = AFE_GET(raw, 0, field->width, (afe_coding)field->coding);
        if (!afe_find_step(&afe_terms[row], number, &steps[row - quantity->terms.first])) {
            return AFE_ERROR_RANGE;
        }
    }
    *amount = afe_amount_at(quantity, steps);
    return AFE_OK;
}

#endif
