//! Rewrites the arguments of the standard macros that are known to take expressions.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Expr, Macro, Pat, Result, Token, parse::ParseStream, visit_mut::VisitMut};

use crate::rewrite::Rewriter;

const TAKE_EXPRESSIONS: &[&str] = &[
    "assert",
    "assert_eq",
    "assert_ne",
    "debug_assert",
    "debug_assert_eq",
    "debug_assert_ne",
    "eprint",
    "eprintln",
    "format",
    "format_args",
    "panic",
    "print",
    "println",
    "todo",
    "unimplemented",
    "unreachable",
    "vec",
    "write",
    "writeln",
];

impl Rewriter {
    pub fn rewrite_std_macro(&mut self, invocation: &mut Macro) {
        let Some(name) = std_name(invocation) else { return };
        let rewritten = match name.as_str() {
            "matches" => invocation.parse_body_with(|input: ParseStream| self.matches_arguments(input)),
            name if TAKE_EXPRESSIONS.contains(&name) => {
                invocation.parse_body_with(|input: ParseStream| self.expression_list(input))
            }
            _ => return,
        };
        // If the arguments do not parse, the macro itself will say why.
        let Ok(rewritten) = rewritten else { return };
        if rewritten.to_string() == invocation.tokens.to_string() {
            return;
        }
        invocation.tokens = match invocation.parse_body_with(lone_condition) {
            // `assert!` quotes its condition, and should quote what the user wrote.
            Ok(mut condition) if name.ends_with("assert") => {
                let message = assertion_message(invocation, &condition);
                self.visit_expr_mut(&mut condition);
                quote!(#condition, #message)
            }
            _ => rewritten,
        };
    }

    fn expression(&mut self, input: ParseStream) -> Result<Expr> {
        let mut expr = input.parse()?;
        self.visit_expr_mut(&mut expr);
        Ok(expr)
    }

    /// Expressions separated by commas, or by the semicolon of `vec![x; n]`.
    fn expression_list(&mut self, input: ParseStream) -> Result<TokenStream> {
        let mut tokens = TokenStream::new();
        while !input.is_empty() {
            self.expression(input)?.to_tokens(&mut tokens);
            if input.peek(Token![;]) {
                input.parse::<Token![;]>()?.to_tokens(&mut tokens);
            } else if !input.is_empty() {
                input.parse::<Token![,]>()?.to_tokens(&mut tokens);
            }
        }
        Ok(tokens)
    }

    fn matches_arguments(&mut self, input: ParseStream) -> Result<TokenStream> {
        let scrutinee = self.expression(input)?;
        let comma: Token![,] = input.parse()?;
        let pattern = Pat::parse_multi_with_leading_vert(input)?;
        let keyword: Option<Token![if]> = input.parse()?;
        let guard = keyword.map(|_| self.expression(input)).transpose()?;
        input.parse::<Option<Token![,]>>()?;
        Ok(quote!(#scrutinee #comma #pattern #keyword #guard))
    }
}

/// The default message of `assert!`, as a format string.
fn assertion_message(invocation: &Macro, condition: &Expr) -> String {
    let written = invocation.delimiter.span().join().source_text().filter(|text| !text.contains('$'));
    let text = match written.as_deref().and_then(|text| text.get(1..text.len() - 1)) {
        Some(arguments) => arguments.trim().trim_end_matches(',').to_owned(),
        None => condition.to_token_stream().to_string(),
    };
    format!("assertion failed: {text}").replace('{', "{{").replace('}', "}}")
}

fn lone_condition(input: ParseStream) -> Result<Expr> {
    let condition = input.parse()?;
    input.parse::<Option<Token![,]>>()?;
    Ok(condition)
}

/// The macro's name, unless its path shows that it comes from another crate.
fn std_name(invocation: &Macro) -> Option<String> {
    let segments = &invocation.path.segments;
    let from_std =
        segments.len() == 1 || ["std", "core", "alloc"].iter().any(|name| segments[0].ident == name);
    from_std.then(|| segments[segments.len() - 1].ident.to_string())
}
