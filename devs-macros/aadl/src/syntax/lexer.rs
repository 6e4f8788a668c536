//! Splits text into tokens, in any of the languages that a file holds.

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    /// `--` comments; a quote inside a string is doubled.
    Core,
    /// As `Core`, with OSATE's strings: in either kind of quotes, over several lines, and with backslash escapes.
    Osate,
    /// `--` and `//` comments; backslash escapes.
    Annex,
    /// As `Core`, with the symbols of the Behavior Annex.
    Behavior,
    /// `//` comments; backslash escapes; `--` is an operator.
    Java,
}

impl Dialect {
    fn is_core(self) -> bool {
        matches!(self, Dialect::Core | Dialect::Osate | Dialect::Behavior)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Word(String),
    Integer(i128),
    Real(f64),
    Text(String),
    Symbol(&'static str),
    /// All from `{**` to `**}`.
    Annex,
    /// What is no token. The parser reports it on getting there, so that errors come in order.
    Invalid(Box<Diagnostic>),
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
}

// A symbol comes before those that it starts with.
const AADL_SYMBOLS: &[&str] = &[
    "+=>", "<->", "->>", "::", "=>", "->", "..", "==", "!=", "<>", "<=", ">=", "&&", "||", "(", ")", "[", "]", "{",
    "}", ",", ";", ":", ".", "+", "-", "*", "/", "^", "=", "<", ">", "?", "!", "#", "%",
];
const BEHAVIOR_SYMBOLS: &[&str] = &[":=", "**", "&", "'"];
const JAVA_SYMBOLS: &[&str] = &[
    ">>>", "::", "==", "!=", "<=", ">=", "&&", "||", "++", "--", "+=", "-=", "*=", "/=", "%=", "<<", ">>", "->", ":=",
    "&=", "|=", "^=", "(", ")", "[", "]", "{", "}", ",", ";", ":", ".", "+", "-", "*", "/", "%", "^", "&", "|", "~",
    "=", "<", ">", "?", "!", "@",
];

/// The tokens of `text`, ending with [`Kind::End`]. `locate` turns two offsets in `text` into a place in a file.
pub(crate) fn tokens(text: &str, dialect: Dialect, locate: &dyn Fn(usize, usize) -> Span) -> Vec<Token> {
    let mut lexer = Lexer { text, at: 0, start: 0, dialect, locate };
    let mut tokens = Vec::new();
    let (mut last_end, mut invalid) = (0, 0);
    loop {
        let blanks = lexer.skip_blanks();
        if (blanks.is_ok() && lexer.rest().is_empty()) || invalid > limits::ERRORS {
            tokens.push(Token { kind: Kind::End, span: locate(last_end, last_end) });
            return tokens;
        }
        let kind = blanks.and_then(|()| lexer.token()).unwrap_or_else(|error| {
            invalid += 1;
            Kind::Invalid(Box::new(error))
        });
        tokens.push(Token { kind, span: locate(lexer.start, lexer.at) });
        last_end = lexer.at;
    }
}

/// The tokens of a part of a file.
pub(crate) fn tokens_at(text: &str, dialect: Dialect, place: Span) -> Vec<Token> {
    tokens(text, dialect, &|start, end| Span { file: place.file, start: place.start + start, end: place.start + end })
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// Where the current token began.
    start: usize,
    dialect: Dialect,
    locate: &'a dyn Fn(usize, usize) -> Span,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at((self.locate)(self.start, self.at), message)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !keep(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn skip_past(&mut self, close: &str, what: &str) -> Result<()> {
        let Some(length) = self.rest().find(close) else {
            let error = self.error(format!("this {what} has no closing `{close}`"));
            self.at = self.text.len();
            return Err(error);
        };
        self.at += length + close.len();
        Ok(())
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            // Joined files have marks in the middle, and old DOS editors end a file with Control-Z.
            self.take_while(|c| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'));
            self.start = self.at;
            if (self.dialect != Dialect::Java && self.eat("--")) || (!self.dialect.is_core() && self.eat("//")) {
                self.take_while(|c| c != '\n');
            } else if !self.dialect.is_core() && self.eat("/*") {
                self.skip_past("*/", "comment")?;
            } else {
                return Ok(());
            }
        }
    }

    fn next_character(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    fn token(&mut self) -> Result<Kind> {
        let rest = self.rest();
        let java = self.dialect == Dialect::Java;
        if rest.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return Ok(Kind::Word(self.take_while(|c| c.is_ascii_alphanumeric() || c == '_').to_owned()));
        }
        if starts_with_digit(rest) || (java && rest.strip_prefix('.').is_some_and(starts_with_digit)) {
            return self.number();
        }
        if self.dialect.is_core() && self.eat("{**") {
            return self.skip_past("**}", "annex").map(|()| Kind::Annex);
        }
        let symbols = if java { JAVA_SYMBOLS } else { AADL_SYMBOLS };
        let own = if self.dialect == Dialect::Behavior { BEHAVIOR_SYMBOLS } else { &[] };
        if let Some(symbol) = own.iter().chain(symbols).find(|symbol| self.eat(symbol)) {
            return Ok(Kind::Symbol(symbol));
        }
        match self.next_character().unwrap_or_default() {
            '"' => self.string('"'),
            '\'' if self.dialect != Dialect::Core => self.string('\''),
            other => {
                let error = self.error(format!("unexpected character `{}`", other.escape_debug()));
                Err(match other {
                    '\u{201c}' | '\u{201d}' | '\'' => {
                        error.help("a string is written between straight quotes: \"...\"")
                    }
                    _ if other.is_alphabetic() || other == '_' => {
                        error.help("a name is an ASCII letter, then ASCII letters, digits and underscores")
                    }
                    _ => error,
                })
            }
        }
    }

    fn string(&mut self, quote: char) -> Result<Kind> {
        let mut value = String::new();
        while let Some(character) = self.next_character() {
            match character {
                '"' if self.dialect == Dialect::Core && self.eat("\"") => value.push('"'),
                _ if character == quote => return Ok(Kind::Text(value)),
                '\n' if !matches!(self.dialect, Dialect::Annex | Dialect::Osate) => break,
                '\\' if self.dialect == Dialect::Osate => {
                    value.extend(self.next_character().map(|next| unescape(next).unwrap_or(next)));
                }
                '\\' if self.dialect != Dialect::Core => match self.next_character().map(|c| (c, unescape(c))) {
                    Some((_, Some(meant))) => value.push(meant),
                    Some((written, None)) => {
                        return Err(self.error(format!("the escape `\\{written}` is not supported")));
                    }
                    None => break,
                },
                _ => value.push(character),
            }
        }
        Err(self.error("this string has no closing quote"))
    }

    fn digits(&mut self) -> String {
        self.take_while(|c| c.is_ascii_digit() || c == '_').replace('_', "")
    }

    fn number(&mut self) -> Result<Kind> {
        let java = self.dialect == Dialect::Java;
        let mut digits = self.digits();
        let mut radix = 10;
        let mut fraction = None;
        if !java && self.eat("#") {
            radix = digits.parse().ok().filter(|radix| (2..=16).contains(radix)).unwrap_or(0);
            digits = self.take_while(|c| c.is_ascii_alphanumeric() || c == '_').replace('_', "");
            if radix == 0 || !self.eat("#") || digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
                return Err(
                    self.error("a based literal is a base from 2 to 16 and digits of that base, as in `16#FF#`")
                );
            }
        } else if self.rest().strip_prefix('.').is_some_and(|after| java || starts_with_digit(after)) {
            self.eat(".");
            fraction = Some(self.digits());
        }
        let exponent = self.exponent();
        let suffix = if java { self.take_while(|c| c.is_ascii_alphanumeric()) } else { "" };
        let real = match suffix {
            "f" | "F" | "d" | "D" => true,
            "" | "l" | "L" => fraction.is_some() || exponent.is_some_and(|exponent| java || exponent < 0),
            _ => return Err(self.error("an action takes decimal numbers only")),
        };
        let exponent = exponent.unwrap_or(0);
        let kind = if real && radix == 10 {
            let text = format!("0{digits}.{}0e{exponent}", fraction.unwrap_or_default());
            text.parse().ok().filter(|value: &f64| value.is_finite()).map(Kind::Real)
        } else if java && digits.len() > 1 && digits.starts_with('0') {
            return Err(self.error("an action takes decimal numbers only, and in Java a leading zero means octal"));
        } else {
            let scale = u32::try_from(exponent).ok().and_then(|exponent| i128::from(radix).checked_pow(exponent));
            let value = i128::from_str_radix(&digits, radix).ok();
            value.zip(scale).and_then(|(value, scale)| value.checked_mul(scale)).map(Kind::Integer)
        };
        kind.ok_or_else(|| self.error("this number is out of range"))
    }

    fn exponent(&mut self) -> Option<i32> {
        let after = self.rest().strip_prefix(['e', 'E'])?;
        let unsigned = after.strip_prefix(['+', '-']).unwrap_or(after);
        if !starts_with_digit(unsigned) {
            return None;
        }
        self.at = self.text.len() - unsigned.len();
        let size = self.digits().parse().unwrap_or(i32::MAX);
        Some(if after.starts_with('-') { -size } else { size })
    }
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// What a backslash and this character stand for.
pub(crate) fn unescape(character: char) -> Option<char> {
    match character {
        'n' => Some('\n'),
        't' => Some('\t'),
        'r' => Some('\r'),
        '"' | '\'' | '\\' => Some(character),
        _ => None,
    }
}
