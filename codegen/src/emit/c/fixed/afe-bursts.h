/* Sending the registers at neighbouring addresses in one frame. */
#include "afe_runtime.h"

#if defined(AFE_SLOTS) && AFE_BURSTS

enum { AFE_MOST_BURST_BITS = 256 };

/* The first bit is the highest of the first byte. */
typedef struct {
    uint8_t bytes[AFE_MOST_BURST_BITS / 8];
    unsigned width;
} afe_burst;

AFE_LOCAL void afe_push_bit(afe_burst *burst, bool is_high) {
    uint8_t *last = &burst->bytes[burst->width / 8];
    const unsigned earlier = burst->width % 8 == 0 ? 0u : *last;
    *last = (uint8_t)(earlier << 1 | (is_high ? 1u : 0u));
    burst->width++;
}

/* How many places from `first` on go in one burst; 0 unless that is two or more. They must be in
 * `due`, unless that is NULL. Shared pins take single frames, and an SPI controller whole bytes. */
AFE_LOCAL int afe_burst_count(const afe_driver *afe, int first, int end, const uint16_t *due) {
    const uint32_t first_address = afe_address(afe_written_at(first));
    unsigned bits = AFE_HEAD_BITS;
    int best = 0;
    int earlier;
    for (earlier = 0; first + earlier < end && !afe_shares(afe); earlier++) {
        const int slot = afe_written_at(first + earlier);
        const bool is_open = (due == NULL || afe_has(due, slot)) && !afe_is_locked(afe, slot);
        const bool follows = afe_address(slot) == first_address + (unsigned)earlier;
        bits += afe_routes[slot].burst_width;
        if (!is_open || !follows || bits > AFE_MOST_BURST_BITS) {
            break;
        }
        if (earlier > 0 && (bits % 8 == 0 || !afe_has_spi(afe))) {
            best = earlier + 1;
        }
        if (!afe_routes[slot].runs_on) {
            break;
        }
    }
    return best;
}

/* A last byte that is not full has its bits at the bottom. */
AFE_LOCAL void afe_fill_burst(const afe_driver *afe, afe_burst *burst, int first, int end) {
    const afe_frame head = AFE_NAME(write_frame)(afe_address(afe_written_at(first)), 0);
    int bit;
    burst->width = 0;
    for (bit = 0; bit < AFE_HEAD_BITS; bit++) {
        afe_push_bit(burst, (head >> (AFE_FRAME_BITS - 1 - bit) & 1u) != 0);
    }
    for (; first < end; first++) {
        const int slot = afe_written_at(first);
        const int width = afe_routes[slot].burst_width;
        for (bit = 0; bit < width; bit++) {
            const int shift = AFE_LOWEST_FIRST ? bit : width - 1 - bit;
            afe_push_bit(burst, (afe_held(&afe->wanted, slot) >> shift & 1u) != 0);
        }
    }
}

AFE_LOCAL afe_status afe_transmit_burst(afe_driver *afe, afe_burst *burst) {
    const afe_port *port = afe->port;
    const bool by_spi = afe_has_spi(afe);
    unsigned sent;
    AFE_TRY(afe_open_frame(afe, by_spi));
    if (by_spi) {
        AFE_TRY(afe_outcome(port->transfer(port->context, burst->bytes, burst->width / 8)));
    }
    for (sent = 0; !by_spi && sent < burst->width; sent += 8) {
        const unsigned left = burst->width - sent;
        AFE_TRY(afe_shift_on_pins(afe, burst->bytes[sent / 8], left < 8 ? (int)left : 8));
    }
    return afe_close_frame(afe, by_spi);
}

/* Sends the wanted values of the places that afe_burst_count has counted. */
AFE_LOCAL afe_status afe_send_burst(afe_driver *afe, int first, int end) {
    const int last = afe_written_at(end - 1);
    afe_burst burst;
    int place;
    for (place = first; place < end; place++) {
        afe_mark(afe->known, afe_written_at(place), false);
    }
    /* A register that can power the chip down is the last of its burst. */
    afe_doubt_power(afe, last, last + 1);
    AFE_TRY(afe_turn_to(afe, last));
    afe_fill_burst(afe, &burst, first, end);
    AFE_TRY(afe_after_frame(afe, afe_transmit_burst(afe, &burst)));
    for (place = first; place < end; place++) {
        afe_mark(afe->known, afe_written_at(place), true);
    }
    afe_wake(afe);
    return AFE_OK;
}

#endif
