//! No file may make the front end panic or hang. From `devs-macros/aadl`:
//!
//! ```sh
//! mkdir -p fuzz/corpus/translate
//! cargo +nightly fuzz run translate fuzz/corpus/translate tests/front_end/seeds -- -max_total_time=120 -timeout=5
//! ```
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = devs_aadl::Options::default();
    for standard in [false, true] {
        options.standard = standard;
        let _ = devs_aadl::translate_bytes(bytes, &options);
    }
});
