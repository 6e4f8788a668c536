//! Runs [`devs_partitioned::phold`].

fn main() -> std::process::ExitCode {
    devs_partitioned::phold::program().run()
}
