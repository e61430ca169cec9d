//! Prints the JSON Schema of one kind of file: `parts`, `sensor` or `board`.

use std::process::ExitCode;

use afe_codegen::FileKind;

fn main() -> ExitCode {
    let kind = match std::env::args().nth(1).as_deref() {
        Some("parts") => FileKind::Parts,
        Some("sensor") => FileKind::Sensor,
        Some("board") => FileKind::Board,
        _ => {
            eprintln!("error: give `parts`, `sensor` or `board`");
            return ExitCode::from(2);
        }
    };
    print!("{}", afe_codegen::schema(kind));
    ExitCode::SUCCESS
}
