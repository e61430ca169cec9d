//! The `afe` command.

fn main() -> std::process::ExitCode {
    afe_cli::main()
}
