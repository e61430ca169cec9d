/* The job that both size programs do. */
#include "afe_runtime.h"

typedef struct {
    bool boost[3];
    uint8_t pga[3];
    int8_t offset[3];
} job;

/* Starts an LM9823 at 12 MHz and sets its gains and offsets. Returns whether it could. */
bool run(const afe_port *port, const job *job);
