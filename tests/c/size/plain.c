#include "plain.h"
#include "job.h"

plain_driver afe;

bool run(const afe_port *port, const job *job) {
    if (plain_open(&afe, port, 12000000) != AFE_OK || plain_init(&afe) != AFE_OK) {
        return false;
    }
    for (int channel = 0; channel < 3; channel++) {
        if (plain_set_gain(&afe, channel, job->boost[channel], job->pga[channel]) != AFE_OK ||
            plain_set_offset(&afe, channel, job->offset[channel]) != AFE_OK) {
            return false;
        }
    }
    return true;
}
