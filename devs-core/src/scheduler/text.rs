//! The text in an error: a `String`, or a short buffer where there is no allocator.

use core::fmt::{self, Write};

#[cfg(feature = "alloc")]
pub(super) type Text = alloc::string::String;

#[cfg(not(feature = "alloc"))]
pub(super) use bounded::Text;

pub(super) fn text(content: fmt::Arguments<'_>) -> Text {
    let mut text = Text::default();
    // Neither kind of text fails.
    let _ = text.write_fmt(content);
    text
}

#[cfg(not(feature = "alloc"))]
mod bounded {
    use core::fmt;

    const CAPACITY: usize = 95;
    const CUT: &str = "...";

    /// Text that ends in dots if it has been cut short.
    #[derive(Clone)]
    pub(in crate::scheduler) struct Text {
        bytes: [u8; CAPACITY],
        len: u8,
    }

    impl Text {
        pub(in crate::scheduler) fn as_str(&self) -> &str {
            str::from_utf8(&self.bytes[..self.len.into()]).unwrap_or_default()
        }

        fn push(&mut self, piece: &str) {
            self.bytes[self.len.into()..][..piece.len()].copy_from_slice(piece.as_bytes());
            self.len += piece.len() as u8;
        }
    }

    impl Default for Text {
        fn default() -> Self {
            Self { bytes: [0; CAPACITY], len: 0 }
        }
    }

    impl fmt::Write for Text {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            if !self.as_str().ends_with(CUT) {
                let fits = piece.floor_char_boundary(CAPACITY - CUT.len() - usize::from(self.len));
                self.push(&piece[..fits]);
                if fits < piece.len() {
                    self.push(CUT);
                }
            }
            Ok(())
        }
    }
}
