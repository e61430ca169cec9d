#include "afe_lm9823.h"
#include "job.h"

lm9823_driver afe;

bool run(const afe_port *port, const job *job) {
    if (lm9823_open_spi(&afe, port, 12000000) != AFE_OK || lm9823_init(&afe) != AFE_OK) {
        return false;
    }
    for (int channel = 0; channel < 3; channel++) {
        const uint32_t boost = job->boost[channel] ? LM9823_GAIN_BOOST_X3 : LM9823_GAIN_BOOST_X1;
        const uint32_t gain = boost | LM9823_GAIN_PGA(job->pga[channel]);
        if (lm9823_write_gain(&afe, channel, gain) != AFE_OK ||
            lm9823_write_offset(&afe, channel, LM9823_OFFSET_DAC(job->offset[channel])) != AFE_OK) {
            return false;
        }
    }
    return true;
}
