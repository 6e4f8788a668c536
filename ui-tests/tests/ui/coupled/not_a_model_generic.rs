use devs_core::prelude::*;

coupled! {
    struct Shop<S> {
        server: S,
    }
}

fn main() {}
