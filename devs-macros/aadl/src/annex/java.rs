//! Parses the subset of Java that an action may hold, and names whatever lies outside it.

use super::ast::{Arithmetic, Case, Expression, Form, LocalType, Operator, Statement};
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
    Diagnostic::at(span, format!("{what} is not supported in an action"))
}

/// Java's own words keep their letter case, which leaves `New` and `Final` free as enumerators.
fn word_among(cursor: &Cursor, ahead: usize, words: &[&'static str]) -> Option<&'static str> {
    let Kind::Word(found) = &cursor.ahead(ahead).kind else { return None };
    words.iter().copied().find(|word| word == found)
}

pub(super) fn is_cast(cursor: &Cursor) -> bool {
    cursor.is("(") && word_among(cursor, 1, TYPES).is_some() && cursor.is_ahead(2, ")")
}

/// Refuses what Java allows at the start of an operand and the subset does not.
pub(super) fn refuse_operand(cursor: &Cursor) -> Result<()> {
    let what = if let Some(keyword) = word_among(cursor, 0, KEYWORDS) {
        format!("`{keyword}`")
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
    /// One statement, which may declare several variables.
    fn statement(&mut self) -> Result<Vec<Statement>> {
        self.nested(|cursor| {
            let keywords = ["for", "while", "do", "switch", "break", "continue"];
            let Some(keyword) = word_among(cursor, 0, &keywords) else { return cursor.plain_statement() };
            let span = cursor.advance();
            let statement = match keyword {
                "for" => return cursor.for_loop().map(|statement| vec![statement]),
                "switch" => return cursor.switch().map(|statement| vec![statement]),
                "while" => {
                    let (condition, body) = (cursor.condition()?, cursor.statement()?);
                    return Ok(vec![Statement::Loop { condition, tests_first: true, body, update: Vec::new() }]);
                }
                "do" => {
                    let body = cursor.statement()?;
                    cursor.expect("while")?;
                    Statement::Loop { condition: cursor.condition()?, tests_first: false, body, update: Vec::new() }
                }
                "break" => Statement::Break(span),
                _ => Statement::Continue(span),
            };
            cursor.end_of_statement().map(|()| vec![statement])
        })
    }

    fn plain_statement(&mut self) -> Result<Vec<Statement>> {
        if self.eat("{") {
            let statements = self.statements_until(&[])?;
            self.advance();
            let declares = statements.iter().any(|statement| matches!(statement, Statement::Declare { .. }));
            Ok(if declares { vec![Statement::Block(statements)] } else { statements })
        } else if self.is("if") {
            Ok(vec![self.conditional()?])
        } else if self.eat(";") {
            Ok(Vec::new())
        } else {
            let statements = match self.local_type() {
                Some(ty) => self.locals(&ty)?,
                None => vec![self.simple_statement()?],
            };
            self.end_of_statement().map(|()| statements)
        }
    }

    /// The annex's own report leaves out the last semicolon of a block.
    fn end_of_statement(&mut self) -> Result<()> {
        if self.is("}") || self.is_at_end() { Ok(()) } else { self.expect(";") }
    }

    /// The statements before `}` or one of these words.
    fn statements_until(&mut self, words: &[&'static str]) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        while !self.is("}") && word_among(self, 0, words).is_none() {
            if self.is_at_end() {
                return Err(self.expected("`}`"));
            }
            statements.extend(self.statement()?);
        }
        Ok(statements)
    }

    fn condition(&mut self) -> Result<Expression> {
        self.expect("(")?;
        let condition = self.expression(Dialect::Java)?;
        self.expect(")").map(|()| condition)
    }

    /// Takes a type, if one comes next with the name of a variable after it.
    fn local_type(&mut self) -> Option<LocalType> {
        let declaration = |cursor: &mut Self| {
            word_among(cursor, 0, &["final"]).inspect(|_| _ = cursor.advance());
            refuse_operand(cursor)?;
            let (name, mut dimensions) = (cursor.qualified_name("a type")?, 0);
            while cursor.eat("[ ]") {
                dimensions += 1;
                cursor.check_depth(dimensions)?;
            }
            let is_declaration = cursor.is_word() && !name.name.is("else") && !cursor.is("instanceof");
            if is_declaration { Ok(LocalType { name, dimensions }) } else { Err(cursor.expected("a name")) }
        };
        self.attempt(declaration).ok()
    }

    fn locals(&mut self, ty: &LocalType) -> Result<Vec<Statement>> {
        self.separated(",", |cursor| {
            let name = cursor.name("the name of a variable")?;
            let value = cursor.eat("=").then(|| cursor.initializer()).transpose()?;
            Ok(Statement::Declare { ty: ty.clone(), name, value })
        })
    }

    fn initializer(&mut self) -> Result<Expression> {
        let start = self.span();
        if !self.eat("{") {
            return self.expression(Dialect::Java);
        }
        let items = self.nested(|cursor| cursor.separated(",", Self::initializer))?;
        self.expect("}")?;
        self.node(start, Form::Compound(items))
    }

    fn for_loop(&mut self) -> Result<Statement> {
        let start = self.span();
        self.expect("(")?;
        let steps = |cursor: &mut Self, close: &str| {
            let steps = if cursor.is(close) { Vec::new() } else { cursor.separated(",", Self::simple_statement)? };
            cursor.expect(close).map(|()| steps)
        };
        let mut statements = match self.local_type() {
            Some(ty) if self.is_declaration() => {
                let name = self.name("a name")?;
                self.advance();
                let array = self.expression(Dialect::Java)?;
                self.expect(")")?;
                return Ok(Statement::Each { ty, name, array, body: self.statement()? });
            }
            Some(ty) => self.locals(&ty).and_then(|locals| self.expect(";").map(|()| locals))?,
            None => steps(self, ";")?,
        };
        let condition =
            if self.is(";") { self.node(start, Form::Boolean(true))? } else { self.expression(Dialect::Java)? };
        self.expect(";")?;
        let (update, body) = (steps(self, ")")?, self.statement()?);
        statements.push(Statement::Loop { condition, tests_first: true, body, update });
        Ok(Statement::Block(statements))
    }

    fn switch(&mut self) -> Result<Statement> {
        let (subject, mut cases) = (self.condition()?, Vec::new());
        self.expect("{")?;
        while !self.eat("}") {
            self.check_branches("switch", cases.len())?;
            let start = self.span();
            let labels = match self.eat_any(&["case", "default"]) {
                Some("case") => self.separated(",", Self::label)?,
                Some(_) if cases.iter().all(|case: &Case| !case.labels.is_empty()) => Vec::new(),
                Some(_) => return Err(Diagnostic::at(start, "this `switch` has a `default` already")),
                None => return Err(self.expected("`case`, `default` or `}`")),
            };
            let body = if self.eat("->") {
                self.statement()?.into_iter().chain([Statement::Break(start)]).collect()
            } else {
                self.expect(":")?;
                self.statements_until(&["case", "default"])?
            };
            cases.push(Case { labels, body });
        }
        Ok(Statement::Switch { subject, cases })
    }

    /// A literal or a name, before which `->` is no lambda.
    fn label(&mut self) -> Result<Expression> {
        let (start, is_negative) = (self.span(), self.eat("-"));
        let label = self.selection(Dialect::Java)?;
        if is_negative { self.node(start, Form::Negate(Box::new(label))) } else { Ok(label) }
    }

    pub(super) fn check_branches(&self, keyword: &str, earlier: usize) -> Result<()> {
        if earlier == limits::ARMS {
            let message = format!("this `{keyword}` has more than the limit of {} branches", limits::ARMS);
            return Err(Diagnostic::at(self.span(), message));
        }
        Ok(())
    }

    fn conditional(&mut self) -> Result<Statement> {
        let mut arms = Vec::new();
        while self.eat(if arms.is_empty() { "if" } else { "else if" }) {
            self.check_branches("if", arms.len())?;
            arms.push((self.condition()?, self.statement()?));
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
