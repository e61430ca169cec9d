/* An LM9823 driver by hand, from the datasheet, that does what the generated one does in this job.
 * It checks ranges, keeps SEN high for 3 MCLK, and has a shadow that it stops trusting for a
 * register whose frame fails. */
#include "afe_runtime.h"

typedef struct {
    uint8_t shadow[11];
    bool is_settled;
    uint16_t known;
    const afe_port *port;
    uint32_t gap_ns;
} plain_driver;

void plain_reset_shadow(plain_driver *afe);

static inline afe_status plain_open(plain_driver *afe, const afe_port *port, uint32_t mclk_hz) {
    if (mclk_hz < 1000 || mclk_hz > 12000000) {
        return AFE_ERROR_CLOCK;
    }
    if (port->transfer == NULL || port->set_pin == NULL || port->delay_ns == NULL) {
        return AFE_ERROR_WIRING;
    }
    afe->is_settled = false;
    afe->known = 0;
    afe->port = port;
    afe->gap_ns = 3000000000u / mclk_hz + 1;
    plain_reset_shadow(afe);
    return AFE_OK;
}

afe_status plain_init(plain_driver *afe);
afe_status plain_resync(plain_driver *afe);
afe_status plain_set_gain(plain_driver *afe, int channel, bool boost, int pga);
afe_status plain_set_offset(plain_driver *afe, int channel, int steps);
