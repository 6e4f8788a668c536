//! The text of the files: reading, decoding, and quoting a line in a message.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;

/// Every file of one translation. A [`Span`] names one by its index.
#[derive(Default)]
pub(crate) struct Sources {
    files: Vec<Source>,
}

struct Source {
    path: PathBuf,
    text: String,
    line_starts: Vec<usize>,
    on_disk: bool,
}

impl Sources {
    /// Reads a file, unless it has been read already.
    pub fn read(&mut self, path: &Path) -> Result<usize> {
        if let Some(known) = self.files.iter().position(|file| file.on_disk && file.path == path) {
            return Ok(known);
        }
        let unreadable =
            |cause: std::io::Error| Diagnostic::general(format!("cannot read {}: {cause}", path.display()));
        // Opening a pipe would block the compiler.
        if !path.metadata().map_err(unreadable)?.is_file() {
            return Err(Diagnostic::general(format!("cannot read {}: it is not a file", path.display())));
        }
        let mut bytes = Vec::new();
        let file = File::open(path).map_err(unreadable)?;
        file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        let index = self.add(path, &bytes)?;
        self.files[index].on_disk = true;
        Ok(index)
    }

    /// Takes text that is not on disk.
    pub fn add(&mut self, path: &Path, bytes: &[u8]) -> Result<usize> {
        if bytes.len() > limits::FILE_BYTES {
            let limit = limits::FILE_BYTES >> 20;
            return Err(Diagnostic::general(format!("{} is larger than the limit of {limit} MiB", path.display())));
        }
        let text = decode(bytes).replace("\r\n", "\n").replace('\r', "\n");
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        self.files.push(Source { path: path.to_owned(), text, line_starts, on_disk: false });
        Ok(self.files.len() - 1)
    }

    pub fn text(&self, file: usize) -> &str {
        &self.files[file].text
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text(span.file)[span.start..span.end]
    }

    pub fn whole(&self, file: usize) -> Span {
        Span { file, start: 0, end: self.text(file).len() }
    }

    pub fn path(&self, file: usize) -> &Path {
        &self.files[file].path
    }

    pub fn paths_on_disk(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(|file| file.on_disk).map(|file| file.path.as_path())
    }

    /// `file.aadl:line`, with no folder, so that a built program does not hold paths of the machine that built it.
    pub fn site(&self, span: Span) -> String {
        let file = &self.files[span.file];
        let name = file.path.file_name().unwrap_or_default();
        format!("{}:{}", name.display(), file.line_starts.partition_point(|&start| start <= span.start))
    }

    /// The message, its file, line and column, and the source line with the place marked.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let mut text = diagnostic.message.chars().map(printable).collect::<String>();
        if let Some(span) = diagnostic.span {
            text += &self.files[span.file].quote(span);
        }
        if let Some(help) = &diagnostic.help {
            text += "\nhelp: ";
            text.extend(help.chars().map(printable));
        }
        text
    }
}

impl Source {
    fn quote(&self, span: Span) -> String {
        /// Characters shown before the place, and from it on.
        const WINDOW: usize = 100;
        let line = self.line_starts.partition_point(|&start| start <= span.start);
        let before = &self.text[self.line_starts[line - 1]..span.start];
        let column = before.chars().count() + 1;
        let lead: String = before.trim_start().chars().map(printable).collect();
        let lead: String = lead.chars().skip(lead.chars().count().saturating_sub(WINDOW)).collect();
        let rest = self.text[span.start..].chars().take_while(|&c| c != '\n').take(WINDOW);
        let rest: String = rest.map(printable).collect();
        let marked = self.text[span.start..span.end].chars().take(rest.chars().count()).count();
        let (gutter, indent) = (" ".repeat(line.to_string().len()), " ".repeat(lead.chars().count()));
        format!(
            "\n{gutter}--> {}:{line}:{column}\n{line} | {lead}{}\n{gutter} | {indent}{}",
            self.path.display(),
            rest.trim_end(),
            "^".repeat(marked.max(1)),
        )
    }
}

/// Keeps a file's control characters away from the terminal, and out of generated docs.
pub(crate) fn printable(character: char) -> char {
    let turns_text = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if character.is_control() || turns_text { ' ' } else { character }
}

/// Follows a byte-order mark. With none, a zero among the first two bytes means UTF-16, since AADL opens with an
/// ASCII character, and what is not UTF-8 is Latin-1.
fn decode(bytes: &[u8]) -> String {
    /// What Windows has for the bytes from 0x80 to 0x9f, which in Latin-1 are control characters.
    const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
    };
    let narrow = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS.chars().nth(usize::from(byte - 0x80)),
        _ => Some(char::from(byte)),
    };
    let text = match bytes {
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => wide(u16::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => wide(u16::from_le_bytes),
        [0xef, 0xbb, 0xbf, ..] => String::from_utf8_lossy(bytes).into_owned(),
        _ => String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| bytes.iter().filter_map(narrow).collect()),
    };
    text.strip_prefix('\u{feff}').unwrap_or(&text).to_owned()
}
