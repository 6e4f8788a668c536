//! The text in an error: a `String`, or a short buffer where there is no allocator.

use core::fmt::{self, Write};

#[cfg(feature = "alloc")]
pub(crate) type Text = alloc::string::String;

#[cfg(not(feature = "alloc"))]
pub(crate) use bounded::Text;

pub(crate) fn text(content: fmt::Arguments<'_>) -> Text {
    let mut text = Text::default();
    // Neither kind of text fails.
    let _ = text.write_fmt(content);
    text
}

#[cfg(not(feature = "std"))]
pub(crate) mod bounded {
    use core::fmt;

    pub(crate) const CAPACITY: usize = 95;
    const CUT: &str = "...";

    /// Text that ends in dots if it has been cut short.
    #[derive(Clone)]
    pub(crate) struct Text {
        bytes: [u8; CAPACITY],
        len: u8,
    }

    impl Text {
        pub(crate) fn as_str(&self) -> &str {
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
