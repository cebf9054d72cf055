//! The `selfsame` program.

fn main() -> std::process::ExitCode {
    selfsame::run()
}
