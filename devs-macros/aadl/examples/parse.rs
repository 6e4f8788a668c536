//! Checks the syntax of the AADL files that are named on the command line.

use std::path::PathBuf;
use std::process::ExitCode;

fn main() -> ExitCode {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let errors: Vec<String> = paths.iter().filter_map(|path| devs_aadl::check_syntax(path).err()).collect();
    for error in &errors {
        eprintln!("error: {error}\n");
    }
    println!("{} of {} files parse", paths.len() - errors.len(), paths.len());
    if errors.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
