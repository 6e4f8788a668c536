//! Runs [`devs_partitioned::torus`].

fn main() -> std::process::ExitCode {
    devs_partitioned::torus::program().run()
}
