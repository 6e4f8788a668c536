//! What is wrong and where, before it is put into words with its source line.

/// A stretch of one file, in bytes of its decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Diagnostic {
    pub message: String,
    /// `None` where the fault is in the macro's arguments or a whole file.
    pub span: Option<Span>,
    pub help: Option<String>,
    /// Errors that were found after this one. They have none of their own.
    pub later: Vec<Diagnostic>,
}

pub(crate) type Result<T> = std::result::Result<T, Diagnostic>;

impl Diagnostic {
    pub fn at(span: Span, message: impl Into<String>) -> Self {
        Diagnostic { message: message.into(), span: Some(span), help: None, later: Vec::new() }
    }

    pub fn general(message: impl Into<String>) -> Self {
        Diagnostic { message: message.into(), span: None, help: None, later: Vec::new() }
    }

    /// All the errors as one, if there is any.
    pub fn all(errors: Vec<Diagnostic>) -> Result<()> {
        let mut all = errors.into_iter().flat_map(Diagnostic::each);
        all.next().map_or(Ok(()), |first| Err(Diagnostic { later: all.collect(), ..first }))
    }

    /// This error and the later ones.
    pub fn each(mut self) -> impl Iterator<Item = Diagnostic> {
        let later = std::mem::take(&mut self.later);
        std::iter::once(self).chain(later)
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Diagnostic { help: Some(help.into()), ..self }
    }

    /// Suggests the known name that is nearest to `written`, or lists the names if none is near.
    pub fn suggest<S: AsRef<str>>(self, written: &str, known: impl IntoIterator<Item = S>) -> Self {
        let known: Vec<S> = known.into_iter().collect();
        let written = written.to_lowercase();
        let allowed = (written.len() / 3).clamp(1, 8);
        let nearest = (known.iter().map(AsRef::as_ref))
            // The distance costs the product of the lengths, so rule out what cannot be near first.
            .filter(|name| name.len() <= 200 && name.len().abs_diff(written.len()) <= allowed)
            .map(|name| (strsim::osa_distance(&written, &name.to_lowercase()), name))
            .min_by_key(|&(distance, _)| distance);
        match nearest {
            Some((distance, name)) if distance <= allowed => self.help(format!("did you mean `{name}`?")),
            _ if known.is_empty() => self,
            _ => self.help(format!("the choices are {}", list(&known))),
        }
    }
}

/// Names in backticks, cut short after the first dozen.
pub(crate) fn list<S: AsRef<str>>(names: &[S]) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<String> = names.iter().take(SHOWN).map(|name| format!("`{}`", name.as_ref())).collect();
    match names.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
