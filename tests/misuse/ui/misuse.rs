use afe_runtime::blocking::{Readable, Shares};

fn a_read_of_a_write_only_part(afe: &mut afe_lm9810::Lm9810<impl Shares<afe_lm9810::Spec>>) {
    afe.verify();
    afe.power().read();
}

fn a_write_to_a_read_only_register(afe: &mut afe_wm8199::Wm8199<impl Readable<afe_wm8199::Spec>>) {
    afe.revision().write(afe_wm8199::registers::Revision::RESET);
}

fn one_parts_register_on_another(afe: &mut afe_lm9820::Lm9820<impl Shares<afe_lm9820::Spec>>) {
    afe.power().write(afe_lm9810::registers::Power::INIT);
}

fn a_reserved_code() {
    afe_lm9810::registers::Sampler::INIT.with_color_mode(2);
}

fn a_reset_value_that_is_not_known() {
    afe_lm9810::registers::Gain::RESET;
}

fn main() {}
