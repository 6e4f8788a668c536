//! Parses the subset of Java that an action may hold, and names whatever lies outside it.

use super::ast::{Arithmetic, Form, Operator, Statement};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::syntax::cursor::Cursor;
use crate::syntax::lexer::{self, Dialect, Kind};

const KEYWORDS: &[&str] = &[
    "assert",
    "break",
    "case",
    "catch",
    "class",
    "continue",
    "do",
    "final",
    "finally",
    "for",
    "import",
    "instanceof",
    "new",
    "null",
    "return",
    "super",
    "switch",
    "synchronized",
    "this",
    "throw",
    "try",
    "while",
];
const TYPES: &[&str] = &["boolean", "byte", "char", "double", "float", "int", "long", "short"];
const ASSIGNMENTS: &[(&str, Arithmetic)] = &[
    ("+=", Arithmetic::Add),
    ("-=", Arithmetic::Subtract),
    ("*=", Arithmetic::Multiply),
    ("/=", Arithmetic::Divide),
    ("%=", Arithmetic::Remainder),
];

/// Parses `written`, the text at `place` between an action's quotes.
pub(super) fn parse(written: &str, place: Span) -> Result<Vec<Statement>> {
    // The escapes come off first, and `offsets` leads each remaining byte back to the file.
    let (mut text, mut offsets) = (String::new(), Vec::new());
    let mut characters = written.char_indices();
    while let Some((offset, mut character)) = characters.next() {
        if character == '\\' {
            character = characters.next().map_or('\\', |(_, next)| lexer::unescape(next).unwrap_or(next));
        }
        text.push(character);
        offsets.resize(text.len(), place.start + offset);
    }
    offsets.push(place.end);
    let locate = |start: usize, end: usize| Span { file: place.file, start: offsets[start], end: offsets[end] };
    let mut cursor = Cursor::new(lexer::tokens(&text, Dialect::Java, &locate), "action");
    let mut statements = Vec::new();
    while !cursor.is_at_end() {
        statements.extend(cursor.statement()?);
    }
    Ok(statements)
}

pub(crate) fn refusal(span: Span, what: &str) -> Diagnostic {
    Diagnostic::at(span, format!("{what} is not supported in an action")).help(
        "an action holds `if` and `else`, blocks, assignments, arithmetic, comparisons, `&&`, `||`, `!`, and the \
         methods `getv`, `setv`, `get_<field>`, `set_<field>` and `isInRange`",
    )
}

/// Java's own words keep their letter case, which leaves `New` and `Final` free as enumerators.
fn word_among(cursor: &Cursor, ahead: usize, words: &[&'static str]) -> Option<&'static str> {
    let Kind::Word(found) = &cursor.ahead(ahead).kind else { return None };
    words.iter().copied().find(|word| word == found)
}

/// Refuses what Java allows at the start of an operand and the subset does not.
pub(super) fn refuse_operand(cursor: &Cursor) -> Result<()> {
    let what = if let Some(keyword) = word_among(cursor, 0, KEYWORDS) {
        format!("`{keyword}`")
    } else if let Some(name) = word_among(cursor, 1, TYPES).filter(|_| cursor.is("(") && cursor.is_ahead(2, ")")) {
        format!("the cast `({name})`")
    } else {
        match cursor.kind() {
            Kind::Symbol("~") => "the operator `~`".to_owned(),
            Kind::Symbol(symbol @ ("++" | "--")) => format!("`{symbol}` inside an expression"),
            _ => return Ok(()),
        }
    };
    Err(refusal(cursor.span(), &what))
}

/// Refuses what Java allows after an operand and the subset does not.
pub(super) fn refuse_operator(cursor: &Cursor) -> Result<()> {
    let what = match cursor.kind() {
        Kind::Symbol("?") => "the conditional operator `?:`".to_owned(),
        Kind::Symbol("[") => "indexing with `[]`".to_owned(),
        Kind::Symbol("->") => "a lambda".to_owned(),
        Kind::Symbol(symbol @ ("&" | "|" | "^" | "<<" | ">>" | ">>>" | "&=" | "|=" | "^=" | ":=")) => {
            format!("the operator `{symbol}`")
        }
        Kind::Symbol(symbol @ ("=" | "+=" | "-=" | "*=" | "/=" | "%=" | "++" | "--")) => {
            format!("`{symbol}` inside an expression")
        }
        Kind::Word(word) if word == "instanceof" => "`instanceof`".to_owned(),
        _ => return Ok(()),
    };
    Err(refusal(cursor.span(), &what))
}

impl Cursor {
    /// One statement. A block declares nothing, so it is just the statements in it.
    fn statement(&mut self) -> Result<Vec<Statement>> {
        self.nested(|cursor| {
            let mut statements = Vec::new();
            if cursor.eat("{") {
                while !cursor.eat("}") {
                    if cursor.is_at_end() {
                        return Err(cursor.expected("`}`"));
                    }
                    statements.extend(cursor.statement()?);
                }
            } else if cursor.is("if") {
                statements.push(cursor.conditional()?);
            } else if !cursor.eat(";") {
                statements.push(cursor.simple_statement()?);
                // The annex's own report leaves out the last semicolon of a block.
                if !cursor.is("}") && !cursor.is_at_end() {
                    cursor.expect(";")?;
                }
            }
            Ok(statements)
        })
    }

    fn conditional(&mut self) -> Result<Statement> {
        let mut arms = Vec::new();
        while self.eat(if arms.is_empty() { "if" } else { "else if" }) {
            if arms.len() == limits::ARMS {
                let message = format!("this `if` has more than the limit of {} branches", limits::ARMS);
                return Err(Diagnostic::at(self.span(), message));
            }
            self.expect("(")?;
            let condition = self.expression(Dialect::Java)?;
            self.expect(")")?;
            arms.push((condition, self.statement()?));
        }
        let otherwise = if self.eat("else") { self.statement()? } else { Vec::new() };
        Ok(Statement::If { arms, otherwise })
    }

    fn step(&mut self) -> Option<Arithmetic> {
        self.eat_any(&["++", "--"]).map(|symbol| if symbol == "++" { Arithmetic::Add } else { Arithmetic::Subtract })
    }

    fn simple_statement(&mut self) -> Result<Statement> {
        let start = self.span();
        let prefix = self.step();
        refuse_operand(self)?;
        if self.is("else") {
            return Err(Diagnostic::at(self.span(), "this `else` has no `if`"));
        }
        if self.is_word() && matches!(self.ahead(1).kind, Kind::Word(_)) {
            let error = refusal(self.span().to(self.ahead(1).span), "declaring a local variable");
            return Err(error.help("declare it under `variables`"));
        }
        let target = self.selection(Dialect::Java)?;
        let (operator, operand) = if let Some(operator) = prefix.or_else(|| self.step()) {
            (operator, self.node(start, Form::Integer(1))?)
        } else if let Some(&(_, operator)) = ASSIGNMENTS.iter().find(|(symbol, _)| self.eat(symbol)) {
            (operator, self.expression(Dialect::Java)?)
        } else if self.eat("=") {
            return Ok(Statement::Assign { target, value: self.expression(Dialect::Java)?, compound: false });
        } else {
            refuse_operator(self)?;
            return match target.form {
                Form::Call(receiver, method, arguments) => {
                    Ok(Statement::Call { receiver: *receiver, method, arguments })
                }
                _ => Err(self.expected("an assignment or a method call")),
            };
        };
        let operands = Box::new([target.clone(), operand]);
        let value = self.node(start, Form::Binary(Operator::Arithmetic(operator), operands))?;
        Ok(Statement::Assign { target, value, compound: true })
    }
}
