use afe_runtime::Clocks;
use afe_runtime::blocking::Transport;
use afe_runtime::transport::Spi;

fn a_chip_select_for_a_latch_pulse(clocks: Clocks<afe_wm8199::Spec>) {
    Spi::new((), (), clocks);
}

fn shared_pins_that_are_never_let_go(transport: impl Transport<afe_lm9810::Spec>) {
    afe_lm9810::Lm9810::new(transport);
}

fn main() {}
