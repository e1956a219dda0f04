fn main() -> std::process::ExitCode {
    popcast::main()
}
