//! Puts the type stubs where maturin can take them into the user's wheel.

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=stubs/module.pyi");
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo names it"));
    fs::write(folder.join("__init__.pyi"), include_str!("stubs/module.pyi"))?;
    fs::write(folder.join("py.typed"), "")
}
