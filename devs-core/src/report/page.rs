//! Joins a page's markup, styles, scripts and data into one HTML file.

use std::io::{self, BufWriter, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// The parts of one kind of page. Its scripts share one scope, and the last of them starts the page.
pub(super) struct Page {
    pub body: &'static str,
    pub style: &'static str,
    pub scripts: &'static [&'static str],
}

const HEAD: &str = include_str!("assets/common/head.html");
const THEME: &str = include_str!("assets/common/theme.css");
const COMMON_SCRIPTS: [&str; 3] = [
    include_str!("assets/common/elements.js"),
    include_str!("assets/common/numbers.js"),
    include_str!("assets/common/header.js"),
];

impl Page {
    /// Users' text reaches the file through `data` alone, so this is the only place that has to escape it.
    pub fn write(&self, out: impl Write, data: &impl Serialize) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        write!(out, "{HEAD}<style>\n{THEME}{}</style>\n{}", self.style, self.body)?;
        out.write_all(br#"<script id="data" type="application/json">"#)?;
        data.serialize(&mut Serializer::with_formatter(&mut out, InsideScript))?;
        out.write_all(b"</script>\n<script type=\"module\">\n")?;
        for script in COMMON_SCRIPTS.iter().chain(self.scripts) {
            writeln!(out, "{script}")?;
        }
        out.write_all(b"</script>\n")?;
        out.flush()
    }
}

/// Writes JSON without a `<`, the only character that can end a script element or change how it is parsed.
struct InsideScript;

impl Formatter for InsideScript {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        for (position, piece) in fragment.split('<').enumerate() {
            if position > 0 {
                out.write_all(br"\u003c")?;
            }
            out.write_all(piece.as_bytes())?;
        }
        Ok(())
    }
}
