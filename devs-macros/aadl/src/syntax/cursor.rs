//! A position in a list of tokens, with the steps that all three parsers take.

use super::ast::{Name, Reference};
use super::lexer::{Kind, Token};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;

pub(crate) struct Cursor {
    /// Never empty: the last is [`Kind::End`].
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
    /// What the end of the tokens is the end of.
    whole: &'static str,
    /// Those that the parser has stepped over.
    errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl Kind {
    fn is(&self, text: &str) -> bool {
        match self {
            Kind::Word(word) => word.eq_ignore_ascii_case(text),
            Kind::Symbol(symbol) => *symbol == text,
            _ => false,
        }
    }
}

impl Cursor {
    pub fn new(tokens: Vec<Token>, whole: &'static str) -> Self {
        Cursor { tokens, at: 0, depth: 0, whole, errors: Vec::new(), warnings: Vec::new() }
    }

    /// Parses one declaration. After an error it keeps that for [`Cursor::finish`], and moves on to the first place
    /// at or after the error where `resumes` holds. That is told the number of open brackets.
    pub fn recover(&mut self, parse: impl FnOnce(&mut Self) -> Result<()>, resumes: impl Fn(&Self, usize) -> bool) {
        let start = self.at;
        let Err(error) = parse(self) else { return };
        // The end of the text comes too soon if an earlier error made the parser skip something.
        if self.errors.is_empty() || !self.is_at_end() {
            self.errors.push(error);
        }
        let (fault, mut open) = (self.at.max(start + 1), 0usize);
        self.at = if self.errors.len() < limits::ERRORS { start } else { self.tokens.len() - 1 };
        while !self.is_at_end() && (self.at < fault || !resumes(self, open)) {
            match self.kind() {
                Kind::Symbol("(" | "[" | "{") => open += 1,
                Kind::Symbol(")" | "]" | "}") => open = open.saturating_sub(1),
                _ => {}
            }
            self.advance();
        }
    }

    /// Every error that [`Cursor::recover`] has met.
    pub fn finish(&mut self) -> Result<()> {
        Diagnostic::all(std::mem::take(&mut self.errors))
    }

    /// Parses something, and takes no token if that fails.
    pub fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let start = self.at;
        parse(self).inspect_err(|_| self.at = start)
    }

    /// Whether the token `count` back is this symbol or word.
    pub fn is_behind(&self, count: usize, text: &str) -> bool {
        self.at.checked_sub(count).is_some_and(|at| self.tokens[at].kind.is(text))
    }

    pub fn ahead(&self, count: usize) -> &Token {
        &self.tokens[(self.at + count).min(self.tokens.len() - 1)]
    }

    pub fn kind(&self) -> &Kind {
        &self.ahead(0).kind
    }

    pub fn span(&self) -> Span {
        self.ahead(0).span
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: Span) -> Span {
        let end = self.tokens[self.at.saturating_sub(1)].span.end;
        Span { end: end.max(start.start), ..start }
    }

    pub fn is_at_end(&self) -> bool {
        *self.kind() == Kind::End
    }

    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    /// Whether the token `count` ahead is this symbol, or this word in any letter case.
    pub fn is_ahead(&self, count: usize, text: &str) -> bool {
        self.ahead(count).kind.is(text)
    }

    /// Whether these words and symbols, separated by spaces, come next.
    pub fn is(&self, phrase: &str) -> bool {
        phrase.split(' ').enumerate().all(|(count, text)| self.is_ahead(count, text))
    }

    pub fn is_word(&self) -> bool {
        matches!(self.kind(), Kind::Word(_))
    }

    /// Whether `name :` comes next, as it does at the start of a declaration and never at the start of a section.
    pub fn is_declaration(&self) -> bool {
        self.is_word() && self.is_ahead(1, ":")
    }

    pub fn eat(&mut self, phrase: &str) -> bool {
        let found = self.is(phrase);
        if found {
            self.at += phrase.split(' ').count();
        }
        found
    }

    /// Takes the first of these phrases that comes next.
    pub fn eat_any(&mut self, phrases: &[&'static str]) -> Option<&'static str> {
        phrases.iter().copied().find(|phrase| self.eat(phrase))
    }

    pub fn expect(&mut self, phrase: &str) -> Result<()> {
        if self.eat(phrase) {
            return Ok(());
        }
        let mut error = self.expected(&format!("`{phrase}`"));
        if phrase == ";" && !matches!(self.kind(), Kind::Invalid(_)) {
            // What follows a missing semicolon is usually on a later line, and not at fault.
            let end = self.tokens[self.at.saturating_sub(1)].span;
            error.span = Some(Span { start: end.end, ..end });
        }
        Err(error)
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.kind() {
            Kind::Word(word) => format!("`{word}`"),
            Kind::Symbol(symbol) => format!("`{symbol}`"),
            Kind::Integer(_) | Kind::Real(_) => "a number".to_owned(),
            Kind::Text(_) => "a string".to_owned(),
            Kind::Annex => "an annex".to_owned(),
            Kind::Invalid(error) => return (**error).clone(),
            Kind::End => format!("the end of the {}", self.whole),
        };
        Diagnostic::at(self.span(), format!("expected {what}, found {found}"))
    }

    /// As [`Cursor::expected`], suggesting one of the keywords that could stand here.
    pub fn expected_keyword(&self, what: &str, keywords: &[&str]) -> Diagnostic {
        match self.kind() {
            Kind::Word(word) => self.expected(what).suggest(word, keywords),
            _ => self.expected(what),
        }
    }

    pub fn name(&mut self, what: &str) -> Result<Name> {
        let Kind::Word(text) = self.kind() else { return Err(self.expected(what)) };
        Ok(Name { text: text.clone(), span: self.advance() })
    }

    /// One or more items with a separator between them.
    pub fn separated<T>(&mut self, by: &str, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(by) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `group.port` or `ports[2]` as one name.
    pub fn port_name(&mut self) -> Result<Name> {
        let parts = self.separated(".", |cursor| {
            let mut name = cursor.name("the name of a port")?;
            if let (true, &Kind::Integer(index)) = (cursor.is("["), &cursor.ahead(1).kind) {
                (0..2).for_each(|_| _ = cursor.advance());
                cursor.expect("]")?;
                name = Name { text: format!("{name}[{index}]"), span: cursor.since(name.span) };
            }
            Ok(name)
        })?;
        Ok(Name::join(&parts, "."))
    }

    /// `a::b::c` as one name.
    pub fn package_name(&mut self, what: &str) -> Result<Name> {
        let parts = self.separated("::", |cursor| cursor.name(what))?;
        Ok(Name::join(&parts, "::"))
    }

    /// `a::b::c`, split into the package and the last name.
    pub fn qualified_name(&mut self, what: &str) -> Result<Reference> {
        let parts = self.separated("::", |cursor| cursor.name(what))?;
        let (package, name) = parts.split_at(parts.len() - 1);
        let package = (!package.is_empty()).then(|| Name::join(package, "::"));
        Ok(Reference { package, ..Reference::bare(name[0].clone()) })
    }

    /// `package::type` or `package::type.implementation`, the package being optional.
    pub fn classifier_reference(&mut self) -> Result<Reference> {
        let mut reference = self.qualified_name("the name of a classifier")?;
        if self.eat(".") {
            reference.name = Name::join(&[reference.name, self.name("the name of an implementation")?], ".");
        }
        Ok(reference)
    }

    /// Parses something that may hold its own kind, within the limit on nesting.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth;
        self.check_depth(depth + 1)?;
        self.depth += 1;
        let parsed = parse(self);
        self.depth = depth;
        parsed
    }

    pub fn check_depth(&self, depth: usize) -> Result<()> {
        if depth > limits::NESTING {
            let message = format!("this is nested deeper than the limit of {} levels", limits::NESTING);
            return Err(Diagnostic::at(self.span(), message));
        }
        Ok(())
    }

    /// Skips one token, or a bracket with all that it holds.
    pub fn skip_tree(&mut self) -> Result<()> {
        let close = match self.kind() {
            Kind::Symbol("(") => ")",
            Kind::Symbol("[") => "]",
            Kind::Symbol("{") => "}",
            Kind::Symbol(")" | "]" | "}") | Kind::End | Kind::Invalid(_) => return Err(self.expected("`;`")),
            _ => {
                self.advance();
                return Ok(());
            }
        };
        self.advance();
        while !self.eat(close) {
            if matches!(self.kind(), Kind::Symbol(")" | "]" | "}") | Kind::End) {
                return Err(self.expected(&format!("`{close}`")));
            }
            self.nested(Self::skip_tree)?;
        }
        Ok(())
    }
}
