//! Writes the coupled models of DEVStone for xdevs-no-std, in which every component is a named field.
//!
//! A level's atomic models go into one coupled model, `Row`, that all levels share. Naming them afresh in every level
//! would mean forty thousand fields at the largest size.

#[path = "../src/workloads/devstone/wiring.rs"]
mod wiring;

use std::path::Path;

use wiring::{Kind, Wiring};

fn main() -> std::io::Result<()> {
    let (mut modules, mut arms) = (String::new(), String::new());
    for kind in Kind::ALL {
        for size in kind.standard_sizes() {
            let (name, module) = (kind.name(), format!("{}_{size}", kind.name()));
            modules += &format!("#[allow(clippy::all)]\nmod {module} {{\nuse super::*;\n{}}}\n", devstone(kind, size));
            arms += &format!("({name:?}, {size}, {size}) => Some(simulate({module}::root)),\n");
        }
    }
    let source = format!(
        "{modules}pub fn run(size: DevStone) -> Option<Sample> {{
            match (size.kind.name(), size.width, size.depth) {{\n{arms}_ => None }}
        }}\n"
    );
    println!("cargo::rerun-if-changed=build.rs");
    std::fs::write(Path::new(&std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("devstone.rs"), source)
}

fn devstone(kind: Kind, size: usize) -> String {
    let wiring = Wiring::new(kind, size);
    // The most messages that reach a level's feeding input, and an atomic model, in one step.
    let (fed, capacity) = if kind == Kind::HoMod { (size - 1, 2 * (size - 1)) } else { (1, 1) };
    let leaving = wiring.leaving.max(1);
    let (inputs, outputs, own_couplings): (_, _, &[&str]) = match kind {
        Kind::Li | Kind::Hi => ("first<u32, 1>".to_owned(), "out<u32, 1>".to_owned(), &["first -> row.first"]),
        Kind::Ho => (
            "first<u32, 1>, second<u32, 1>".to_owned(),
            format!("out<u32, 1>, second_out<u32, {leaving}>"),
            &["first -> inner.second", "second -> row.first", "row.out -> second_out"],
        ),
        Kind::HoMod => (
            format!("first<u32, 1>, second<u32, {fed}>"),
            "out<u32, 1>".to_owned(),
            &["second -> row.first", "row.out -> inner.second"],
        ),
    };
    let mut source = format!("stone!({capacity});\n");

    let stones: Vec<_> = (0..wiring.atomics).map(|index| (format!("stone{index}"), "Stone".to_owned())).collect();
    let couplings = (wiring.fed.iter().map(|to| format!("first -> stone{to}.first")))
        .chain(wiring.links.iter().map(|(from, to)| format!("stone{from}.out -> stone{to}.first")))
        .chain((0..wiring.leaving).map(|from| format!("stone{from}.out -> out")));
    let ports = format!("input = {{ first<u32, {fed}> }}, output = {{ out<u32, {leaving}> }},");
    source += &coupled("Row", &ports, &stones, &couplings.collect::<Vec<_>>().join(", "));

    let ports = format!("input = {{ {inputs} }}, output = {{ {outputs} }},");
    let through = "first -> inner.first, inner.out -> out";
    source += &coupled("Level1", &ports, &[("inner".into(), "Stone".into())], through);
    for depth in 2..=size {
        let components = [("inner".into(), format!("Level{}", depth - 1)), ("row".into(), "Row".into())];
        source += &coupled(
            &format!("Level{depth}"),
            &ports,
            &components,
            &format!("{through}, {}", own_couplings.join(", ")),
        );
    }

    let second = if inputs.contains("second") { ", starter.out -> inner.second" } else { "" };
    source
        + &format!(
            "xdevs::component!(ident = Root, components = {{ starter: Stone, inner: Level{size} }},
                couplings = {{ starter.out -> inner.first{second} }});
            pub fn root() -> Root {{ Root::new(Stone::new(State::due_in(0.0)), level{size}()) }}\n"
        )
}

/// A coupled model, and a function named after it in lower case that builds it.
fn coupled(name: &str, ports: &str, components: &[(String, String)], couplings: &str) -> String {
    let fields: Vec<_> = components.iter().map(|(field, model)| format!("{field}: {model}")).collect();
    let values: Vec<_> = components.iter().map(|(_, model)| model.to_lowercase() + "()").collect();
    let (fields, values, function) = (fields.join(", "), values.join(", "), name.to_lowercase());
    format!(
        "xdevs::component!(ident = {name}, {ports} components = {{ {fields} }}, couplings = {{ {couplings} }});
        #[inline(never)] fn {function}() -> {name} {{ {name}::new({values}) }}\n"
    )
}
