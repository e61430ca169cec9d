//! Prints the JSON Schema of a description, which `cargo xtask gen` keeps in `chips/schema.json`.

fn main() {
    print!("{}", afe_codegen::schema());
}
