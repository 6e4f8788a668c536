//! The diagrams, as text. `.ci/checks/diagram` gives the samples to Graphviz and Mermaid.
#![cfg(feature = "diagram")]

mod models;

use std::path::Path;
use std::{env, fs};

use devs_core::diagram::{dot, mermaid};
use devs_core::prelude::*;
use models::{Awkward, Pair, Plant, Ring, Server, Tree};

/// After a deliberate change, run with `UPDATE_SAMPLES=1` and look at the drawings.
#[test]
fn the_samples_are_current() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/diagram/samples");
    for (name, model) in [("plant", Plant::DESCRIPTION), ("tree", Tree::DESCRIPTION), ("awkward", Awkward::DESCRIPTION)]
    {
        for (extension, text) in [("dot", dot(model)), ("mmd", mermaid(model))] {
            let path = folder.join(name).with_extension(extension);
            if env::var_os("UPDATE_SAMPLES").is_some() {
                fs::write(&path, &text).unwrap();
            }
            assert_eq!(fs::read_to_string(&path).unwrap().replace("\r\n", "\n"), text, "{}", path.display());
        }
    }
}

#[test]
fn an_atomic_model_is_its_state_machine() {
    let expected = r#"flowchart LR
  subgraph n0["States of Server"]
    direction LR
    n1((" "))
    n2("<b>Idle</b><br>passive")
    n3("<b>Busy</b><br>after self.service<br>done! if self.healthy<br>job? / refuse(), resume")
    n4("<b>Reset</b><br>at once<br>job? / refuse(), resume")
    n5(["<i>any state</i>"])
    n6(["<i>chosen at run time</i>"])
  end
  n1 --> n2
  n2 -->|"job? / take()"| n3
  n5 -->|"stop? / decide()"| n6
  n3 -.->|"if self.healthy / rest()"| n2
  n3 -.->|"fail()"| n4
  n4 -.->|"recover()"| n2
  n3 ==>|"job? / take_next()"| n3
"#;
    assert_eq!(mermaid(Server::DESCRIPTION), expected);
}

#[test]
fn an_array_is_one_box_whatever_its_size() {
    let (small, large) = (dot(Ring::<Server, 2>::DESCRIPTION), dot(Ring::<Server, 10_000>::DESCRIPTION));
    assert!(large.contains("Server × 10000"));
    assert_eq!(large.replace("× 10000", "× 2"), small);
}

#[test]
fn a_recursive_model_is_drawn_once() {
    let text = mermaid(Tree::DESCRIPTION);
    assert_eq!(text.matches("<b>leaf</b>").count(), 1);
    assert_eq!(text.matches("Tree × n (as drawn)").count(), 1);
}

#[test]
fn types_are_told_apart_by_what_they_hold_and_not_by_name() {
    type Small = Ring<Server, 2>;
    let count = |text: String, what: &str| text.matches(what).count();
    assert_eq!(count(mermaid(Pair::<Small, Small>::DESCRIPTION), "<b>members</b>"), 1);
    assert_eq!(count(mermaid(Pair::<Small, Ring<Server, 3>>::DESCRIPTION), "<b>members</b>"), 2);
    assert_eq!(count(mermaid(Pair::<Small, Ring<Server, 3>>::DESCRIPTION), "States of Server"), 1);
    let nested = Pair::<Pair<Small, Small>, Pair<Small, Ring<Server, 3>>>::DESCRIPTION;
    assert_eq!(count(mermaid(nested), "Server × 3"), 1);
}

#[test]
fn couplings_between_the_same_ports_share_an_arrow() {
    coupled! {
        struct Twice {
            server: Server,
        }
        in(job: u32);
        self.job -> server.job;
        self.job.map(|job| job + 1) -> server.job;
    }
    assert!(mermaid(Twice::DESCRIPTION).contains(r#"n1 -->|"job<br>unchanged<br>map(#124;job#124; job + 1)"| n2"#));
}

#[test]
fn delays_grids_and_enums_are_marked() {
    #[one_of(in(job: u32))]
    #[expect(dead_code, reason = "a diagram needs only the type")]
    enum Node {
        Server(Server),
    }
    coupled! {
        struct Net { cells: [[Server; 2]; 3], nodes: Vec<Node>, #[param] latency: f64 }
        in(job: u32);
        for y in 0..3 { self.job.map(|job| job + 1).after(self.latency) -> cells[y][1].job; }
    }
    let text = mermaid(Net::DESCRIPTION);
    assert!(text.contains("to [y][1] map(#124;job#124; job + 1) after self.latency"), "{text}");
    assert!(text.contains("<b>cells</b><br>Server × n × n"), "{text}");
    assert!(text.contains("Node × n, one of"), "{text}");
}

#[test]
fn source_text_is_escaped() {
    assert!(dot(Awkward::DESCRIPTION).contains(r"&quot;&lt;b&gt;&amp;lt;\\\\N&quot;"));
    assert!(mermaid(Awkward::DESCRIPTION).contains("#34;#60;b#62;#38;lt#59;#92;#92;N#34;"));
}
