#include "plain.h"

static const uint8_t reset[11] = {0x62, 0, 0, 0, 0, 0, 0, 0, 0, 0x10, 0};

static afe_status write(plain_driver *afe, int address, unsigned value) {
    const afe_port *port = afe->port;
    uint8_t bytes[2] = {(uint8_t)address, (uint8_t)value};
    afe->shadow[address] = (uint8_t)value;
    afe->known = (uint16_t)(afe->known & ~(1u << address));
    if (!afe->is_settled) {
        port->delay_ns(port->context, afe->gap_ns);
    }
    afe->is_settled = false;
    if (port->set_pin(port->context, AFE_PIN_LATCH, false) != 0 ||
        port->transfer(port->context, bytes, 2) != 0 ||
        port->set_pin(port->context, AFE_PIN_LATCH, true) != 0) {
        return AFE_ERROR_PORT;
    }
    port->delay_ns(port->context, afe->gap_ns);
    afe->is_settled = true;
    afe->known = (uint16_t)(afe->known | 1u << address);
    return AFE_OK;
}

afe_status plain_resync(plain_driver *afe) {
    afe->known = 0;
    for (int address = 0; address < 11; address++) {
        AFE_TRY(write(afe, address, afe->shadow[address]));
    }
    return AFE_OK;
}

void plain_reset_shadow(plain_driver *afe) {
    for (int address = 0; address < 11; address++) {
        afe->shadow[address] = reset[address];
    }
}

afe_status plain_init(plain_driver *afe) {
    plain_reset_shadow(afe);
    return plain_resync(afe);
}

afe_status plain_set_gain(plain_driver *afe, int channel, bool boost, int pga) {
    if (channel < 0 || channel > 2 || pga < 0 || pga > 31) {
        return AFE_ERROR_RANGE;
    }
    return write(afe, 4 + channel, (boost ? 0x20u : 0) | (unsigned)pga);
}

afe_status plain_set_offset(plain_driver *afe, int channel, int steps) {
    if (channel < 0 || channel > 2 || steps < -31 || steps > 31) {
        return AFE_ERROR_RANGE;
    }
    return write(afe, 1 + channel, (unsigned)(steps < 0 ? 0x20 - steps : steps));
}
