fn program(afe: &mut afe_lm9810::Lm9810<impl afe_runtime::blocking::Shares<afe_lm9810::Spec>>) {
    let _streaming = afe.stream().ok();
    let _ = afe.init();
}

fn main() {}
