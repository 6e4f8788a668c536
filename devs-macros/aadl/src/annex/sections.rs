//! Parses the sections of a DEVS annex.

use super::ast::{Annex, External, Output, State, Statement, Test, Transition, Variable};
use super::java;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::source::Sources;
use crate::syntax::ast::Name;
use crate::syntax::cursor::Cursor;
use crate::syntax::lexer::{self, Dialect, Kind};

const SECTIONS: &[&str] = &["variables", "states", "behavior", "entities"];
/// `delttext` and `infn` are other spellings, from the annex's report and from its first version.
const FUNCTIONS: &[&str] = &["deltint", "deltext", "outfn", "intest", "delttext", "infn"];

/// Parses the text at `body`, which lies between `{**` and `**}`.
pub(crate) fn parse(sources: &Sources, body: Span) -> Result<Annex> {
    let mut cursor = Cursor::new(lexer::tokens_at(sources.slice(body), Dialect::Annex, body), "annex");
    let (mut annex, mut section, mut declarations) = (Annex::default(), None, 0);
    while !cursor.is_at_end() {
        let ended = Parser { cursor: &mut cursor, sources, annex: &mut annex }.is_section_end();
        let starts = |cursor: &Cursor, words: &[&str]| words.iter().any(|word| cursor.is(word));
        if let Some(section) = section.filter(|_| !ended) {
            declarations += 1;
            cursor.recover(
                |cursor| Parser { cursor, sources, annex: &mut annex }.declaration(section),
                |cursor, open| (open == 0 && cursor.is_behind(1, ";")) || starts(cursor, FUNCTIONS),
            );
        } else {
            section = cursor.eat_any(SECTIONS);
            if section.is_none() {
                let error = cursor.expected_keyword("`variables`, `states` or `behavior`", &SECTIONS[..3]);
                cursor.recover(|_| Err(error), |cursor, _| starts(cursor, SECTIONS));
            }
        }
        if declarations > limits::MEMBERS {
            let message = format!("this annex has more than the limit of {} declarations", limits::MEMBERS);
            return Err(Diagnostic::at(cursor.span(), message));
        }
    }
    cursor.finish().map(|()| annex)
}

struct Parser<'a> {
    cursor: &'a mut Cursor,
    sources: &'a Sources,
    annex: &'a mut Annex,
}

impl Parser<'_> {
    fn declaration(&mut self, section: &str) -> Result<()> {
        match section {
            "variables" => self.variable()?,
            "states" => self.state()?,
            "behavior" => self.function()?,
            _ => {
                self.cursor.name("the type of an entity")?;
                self.cursor.name("the name of an entity")?;
            }
        }
        self.cursor.expect(";")
    }

    fn is_section_end(&self) -> bool {
        let cursor = &self.cursor;
        // A misspelt section is a word with a declaration or a function after it.
        let is_misspelt =
            matches!(cursor.ahead(1).kind, Kind::Word(_)) && (cursor.is_ahead(2, ":") || cursor.is_ahead(2, "["));
        cursor.is_at_end() || is_misspelt || (!cursor.is_declaration() && SECTIONS.iter().any(|word| cursor.is(word)))
    }

    fn variable(&mut self) -> Result<()> {
        let name = self.cursor.name("the name of a variable")?;
        self.cursor.expect(":")?;
        let classifier = self.cursor.classifier_reference()?;
        if !self.cursor.eat("=>") {
            return Err(self.cursor.expected(&format!("`=>` and the initial value of `{name}`")));
        }
        let value = self.cursor.expression(Dialect::Annex)?;
        self.annex.variables.push(Variable { name, classifier, value });
        Ok(())
    }

    fn state(&mut self) -> Result<()> {
        let name = self.cursor.name("the name of a state")?;
        self.cursor.expect(":")?;
        let initial = self.cursor.eat("initial");
        let deadline = self.cursor.expression(Dialect::Annex)?;
        self.annex.states.push(State { name, initial, deadline });
        Ok(())
    }

    fn function(&mut self) -> Result<()> {
        let Some(function) = self.cursor.eat_any(FUNCTIONS) else {
            return Err(self.cursor.expected_keyword("`deltint`, `deltext`, `outfn` or `intest`", &FUNCTIONS[..4]));
        };
        self.cursor.expect("[")?;
        match function {
            "deltint" => {
                let from = self.cursor.name("the name of a state")?;
                let transition = self.transition(from)?;
                self.annex.internals.push(transition);
            }
            "deltext" | "delttext" => self.external()?,
            "outfn" => self.output()?,
            _ => {
                let port = self.port()?;
                let value = self.cursor.eat(",").then(|| self.cursor.expression(Dialect::Annex)).transpose()?;
                self.cursor.expect("]")?;
                self.annex.tests.push(Test { port, value });
            }
        }
        Ok(())
    }

    fn port(&mut self) -> Result<Name> {
        self.cursor.port_name()
    }

    fn external(&mut self) -> Result<()> {
        let from = self.cursor.name("the name of a state")?;
        self.cursor.expect(",")?;
        let port = self.port()?;
        let stores = self.cursor.eat("?") && !self.cursor.is("]");
        if self.cursor.is("!") {
            return Err(self.cursor.expected("`?`").help("`deltext` receives with `?`; `outfn` sends with `!`"));
        }
        let variable = stores.then(|| self.cursor.selection(Dialect::Annex)).transpose()?;
        let transition = self.transition(from)?;
        self.annex.externals.push(External { transition, port, variable });
        Ok(())
    }

    /// From the closing bracket on.
    fn transition(&mut self, from: Name) -> Result<Transition> {
        if self.cursor.is(",") {
            let error = Diagnostic::at(self.cursor.span(), "a transition takes no condition");
            return Err(error.help("in the DEVS annex only `outfn` has one"));
        }
        self.cursor.expect("]")?;
        self.cursor.expect("->")?;
        Ok(Transition { from, to: self.cursor.name("the name of a state")?, action: self.action()? })
    }

    fn output(&mut self) -> Result<()> {
        let state = self.cursor.name("the name of a state")?;
        let guard = self.cursor.eat(",").then(|| self.cursor.expression(Dialect::Annex)).transpose()?;
        self.cursor.expect("]")?;
        self.cursor.expect("->")?;
        let port = self.port()?;
        if self.cursor.is("?") {
            return Err(self.cursor.expected("`!`").help("`outfn` sends with `!`; `deltext` receives with `?`"));
        }
        let has_value = self.cursor.eat("!") && !self.cursor.is("{") && !self.cursor.is(";");
        let value = has_value.then(|| self.cursor.expression(Dialect::Annex)).transpose()?;
        let action = self.action()?;
        self.annex.outputs.push(Output { state, guard, port, value, action });
        Ok(())
    }

    /// `{ "java" }`, `{}` or nothing.
    fn action(&mut self) -> Result<Vec<Statement>> {
        if !self.cursor.eat("{") || self.cursor.eat("}") {
            return Ok(Vec::new());
        }
        if !matches!(self.cursor.kind(), Kind::Text(_)) {
            return Err(self.cursor.expected("an action in quotes, or `}`"));
        }
        let mut quoted = self.cursor.advance();
        // The report leaves the quotes around a word unescaped, which cuts the action into pieces that touch.
        while self.cursor.is_word()
            && self.cursor.span().start == quoted.end
            && matches!(self.cursor.ahead(1).kind, Kind::Text(_))
        {
            self.cursor.advance();
            quoted = quoted.to(self.cursor.advance());
        }
        self.cursor.eat(";");
        if !self.cursor.eat("}") {
            return Err(self.cursor.expected("`}`").help("a quote inside an action is written `\\\"`"));
        }
        let inside = Span { start: quoted.start + 1, end: quoted.end - 1, ..quoted };
        java::parse(self.sources.slice(inside), inside)
    }
}
