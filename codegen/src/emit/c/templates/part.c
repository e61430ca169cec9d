/* The tables of one part, and its functions. The logic is in the headers that this includes. */
#include "$header$"

#if AFE_SHARED_REVISION != 1
#error "The shared headers are from another version of afe. Generate every part again."
#endif

#ifndef AFE_NO_DRIVER

#define AFE_NAME(name) part_##name

typedef part_driver afe_driver;
typedef part_settings afe_settings;
$types$

$constants$

#include "afe-tables.h"

$tables$

#include "afe-wires.h"
#include "afe-frames.h"
#include "afe-settings.h"
#include "afe-shadow.h"
#include "afe-send.h"
#include "afe-bursts.h"
#include "afe-write.h"
#include "afe-apply.h"
#include "afe-modes.h"
#include "afe-read.h"
#include "afe-amounts.h"

const char *part_broken_rule(const part_driver *afe) {
    switch (afe->cause) {
$messages$
    default:
        return "";
    }
}
$functions$

#endif
$decoders$
