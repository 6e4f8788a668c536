//! Small jobs on the user's tokens: reading them back as text, and finding names in them.

use crate::spans::map_tokens;
use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Expr, Type};

/// The `self` of the methods generated for a model, which the user's expressions can see.
pub(crate) struct This(Span);

impl This {
    /// Takes its hygiene from the model's name. That is nearly always the hygiene of the user's `self` too, whose
    /// errors then do not seem to come from inside a macro.
    pub(crate) fn of(model: impl ToTokens) -> Self {
        Self(crate::spans::ends(model).last)
    }

    /// The user's tokens, with each `self` made to mean this one even if it came through a `macro_rules!`.
    pub(crate) fn adopt(&self, tokens: impl ToTokens) -> TokenStream {
        map_tokens(tokens.into_token_stream(), &mut |token| match token {
            TokenTree::Ident(name) if name == "self" => Ident::new("self", name.span().resolved_at(self.0)).into(),
            other => other,
        })
    }
}

impl ToTokens for This {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        Ident::new("self", self.0).to_tokens(tokens);
    }
}

/// A name as the description has it: without `r#`.
pub(crate) fn name(ident: &Ident) -> String {
    ident.unraw().to_string()
}

/// `expr` without the parentheses and the invisible groups around it.
pub(crate) fn bare(expr: &Expr) -> &Expr {
    match expr {
        Expr::Group(group) => bare(&group.expr),
        Expr::Paren(parenthesized) => bare(&parenthesized.expr),
        other => other,
    }
}

/// `ty` without the parentheses and the invisible groups around it.
pub(crate) fn bare_type(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare_type(&group.elem),
        Type::Paren(parenthesized) => bare_type(&parenthesized.elem),
        other => other,
    }
}

/// Every token but the delimiters, in order.
pub(crate) fn flatten(tokens: impl ToTokens) -> Vec<TokenTree> {
    let leaves = |token: TokenTree| match token {
        TokenTree::Group(group) => flatten(group.stream()),
        leaf => vec![leaf],
    };
    tokens.into_token_stream().into_iter().flat_map(leaves).collect()
}

/// Whether `tokens` has `name` in it, other than as a field or a method, or captures it in a format string.
pub(crate) fn mentions(tokens: impl ToTokens, name: &Ident) -> bool {
    if captures(tokens.to_token_stream(), &self::name(name), false) {
        return true;
    }
    let tokens = flatten(tokens);
    let is_dot = |back: usize, at: usize| {
        at.checked_sub(back).is_some_and(|at| matches!(&tokens[at], TokenTree::Punct(punct) if punct.as_char() == '.'))
    };
    let is_member = |at: usize| is_dot(1, at) && !is_dot(2, at);
    tokens
        .iter()
        .enumerate()
        .any(|(at, token)| matches!(token, TokenTree::Ident(ident) if ident == name) && !is_member(at))
}

/// Whether a string among the arguments of a macro has `{name}`, `{name:...}` or `name$`.
fn captures(tokens: TokenStream, name: &str, in_macro: bool) -> bool {
    let mut after_bang = false;
    tokens.into_iter().any(|token| {
        let is_bang = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '!');
        let opens_macro = std::mem::replace(&mut after_bang, is_bang);
        match token {
            TokenTree::Group(group) => captures(group.stream(), name, in_macro || opens_macro),
            TokenTree::Literal(text) if in_macro => {
                let text = text.to_string().replace("{{", "");
                let mut holes = text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
                holes.any(|hole| {
                    let (value, style) = hole.split_once(':').unwrap_or((hole, ""));
                    value.trim() == name || style.contains(&format!("{name}$"))
                })
            }
            _ => false,
        }
    })
}

/// An expression, spaced much as a person would write it.
pub(crate) fn text(tokens: impl ToTokens) -> String {
    write_tokens(tokens.into_token_stream(), false)
}

/// A type, spaced much as a person would write it.
pub(crate) fn type_text(tokens: impl ToTokens) -> String {
    write_tokens(tokens.into_token_stream(), true)
}

fn write_tokens(tokens: TokenStream, is_type: bool) -> String {
    let mut text = String::new();
    // Whether the last token ended an operand, and whether the next one sticks to it.
    let (mut after_operand, mut glued, mut in_parameters) = (false, true, false);
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        let (piece, sticks_left, sticks_right, is_operand) = match token {
            TokenTree::Ident(word) => {
                let word = word.to_string();
                let is_keyword = matches!(&*word, "if" | "else" | "in" | "as" | "mut" | "match" | "move" | "dyn");
                (word, false, false, !is_keyword)
            }
            TokenTree::Literal(literal) => (literal.to_string(), false, false, true),
            TokenTree::Group(group) => {
                let inner = write_tokens(group.stream(), is_type);
                match group.delimiter() {
                    Delimiter::Parenthesis => (format!("({inner})"), after_operand, false, true),
                    Delimiter::Bracket => (format!("[{inner}]"), after_operand, false, true),
                    Delimiter::Brace => (format!("{{ {inner} }}"), false, false, true),
                    Delimiter::None => (inner, false, false, true),
                }
            }
            TokenTree::Punct(mut punct) => {
                let mut operator = punct.to_string();
                while punct.spacing() == Spacing::Joint
                    && let Some(TokenTree::Punct(next)) = tokens.next_if(|next| joins(&operator, next))
                {
                    operator.push(next.as_char());
                    punct = next;
                }
                let (left, right, operand) = match &*operator {
                    "." | "::" | ".." | "..=" => (after_operand, true, false),
                    "," | ";" | ":" => (true, false, false),
                    "?" => (true, false, true),
                    "!" if after_operand => (true, true, true),
                    "<" if is_type => (after_operand, true, false),
                    ">" if is_type => (true, false, true),
                    "|" if in_parameters || !after_operand => {
                        in_parameters = !in_parameters;
                        (!in_parameters, in_parameters, false)
                    }
                    "'" => (false, true, false),
                    "!" | "-" | "*" | "&" => (false, !after_operand, false),
                    _ => (false, false, false),
                };
                (operator, left, right, operand)
            }
        };
        if !glued && !sticks_left {
            text.push(' ');
        }
        text.push_str(&piece);
        (after_operand, glued) = (is_operand, sticks_right);
    }
    text
}

fn joins(operator: &str, next: &TokenTree) -> bool {
    const OPERATORS: [&str; 15] =
        ["::", "..", "..=", "==", "!=", "<=", ">=", "&&", "||", "->", "=>", "<<", ">>", "+=", "-="];
    OPERATORS.contains(&&*format!("{operator}{next}"))
}
