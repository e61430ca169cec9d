#include "$header$"

/* Call this after init. Registers that the capture does not show are as init writes them. */
afe_status part_apply_captured(part_driver *afe) {
    part_settings settings;
    part_initial_settings(&settings);
$statements$
    return part_apply(afe, &settings);
}
