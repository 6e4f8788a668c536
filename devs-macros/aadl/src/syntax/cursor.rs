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
}

impl Cursor {
    pub fn new(tokens: Vec<Token>, whole: &'static str) -> Self {
        Cursor { tokens, at: 0, depth: 0, whole }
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
        match &self.ahead(count).kind {
            Kind::Word(word) => word.eq_ignore_ascii_case(text),
            Kind::Symbol(symbol) => *symbol == text,
            _ => false,
        }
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
        if phrase == ";" {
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

    /// `a::b::c` as one name.
    pub fn package_name(&mut self, what: &str) -> Result<Name> {
        let parts = self.separated("::", |cursor| cursor.name(what))?;
        Ok(Name::join(&parts, "::"))
    }

    /// `a::b::c`, split into the package and the last name.
    pub fn qualified_name(&mut self, what: &str) -> Result<Reference> {
        let parts = self.separated("::", |cursor| cursor.name(what))?;
        let (package, name) = parts.split_at(parts.len() - 1);
        Ok(Reference { package: (!package.is_empty()).then(|| Name::join(package, "::")), name: name[0].clone() })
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
            Kind::Symbol(")" | "]" | "}") | Kind::End => return Err(self.expected("`;`")),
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
