//! A script for the console.
#![no_main]

use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, time::Duration};

use devs_core::console::Console;
use devs_core::realtime::{Clock, Pacer};

/// Never sleeps, and presses Ctrl-C if a script asks for more time than anybody has.
struct Impatient<'a>(Duration, &'a AtomicBool);

impl Clock for Impatient<'_> {
    fn now(&mut self) -> Duration {
        self.0
    }

    fn sleep_until(&mut self, _: Option<Duration>) {
        self.0 += Duration::from_secs(1);
        self.1.store(self.0.as_secs() > 100, Ordering::Relaxed);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // `save` would write wherever the fuzzer says. The zero bytes are those of UTF-16.
    let letters: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
    if letters.windows(4).any(|word| word.eq_ignore_ascii_case(b"save")) {
        return;
    }
    let pressed = AtomicBool::new(false);
    let pacer = Pacer::new(Impatient(Duration::ZERO, &pressed), 0.0).unwrap();
    let console = Console::new().pacer(pacer).interrupt(&pressed).replies(io::sink());
    _ = console.script(io::Cursor::new(bytes.to_vec())).run(&mut devs_core_fuzz::office());
});
