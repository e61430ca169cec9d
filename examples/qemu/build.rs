//! Shows the linker where `memory.x` is.

fn main() {
    // This one is never run, and has the lines of a board.
    println!("cargo::rustc-link-arg-bin=no-panic=--defsym=_ram_bytes=0x10000");
    println!("cargo::rustc-link-search={}", env!("CARGO_MANIFEST_DIR"));
    println!("cargo::rustc-link-arg-bins=-Tlink.x");
    println!("cargo::rerun-if-changed=memory.x");
}
