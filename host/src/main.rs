fn main() -> std::process::ExitCode {
    paretino::main()
}
