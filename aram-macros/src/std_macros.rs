//! Rewrites the arguments of the standard macros that are known to take expressions.

use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use syn::parse::ParseStream;
use syn::visit_mut::VisitMut;
use syn::{Expr, Macro, Pat, Result, Token};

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

/// Lets `visitor` rewrite each argument of `invocation`, if it is a standard macro.
pub fn visit_arguments(visitor: &mut impl VisitMut, invocation: &mut Macro) {
    let Some(name) = std_name(invocation) else { return };
    let arguments = match name.as_str() {
        "matches" => invocation.parse_body_with(matches_arguments),
        name if TAKE_EXPRESSIONS.contains(&name) => invocation.parse_body_with(expression_list),
        _ => return,
    };
    // If the arguments do not parse, the macro itself will say why.
    let Ok(mut arguments) = arguments else { return };
    let spell = |arguments: &Arguments| arguments.iter().map(|(expr, after)| quote!(#expr #after)).collect();
    let written: TokenStream = spell(&arguments);
    // `assert!` quotes its condition, and should quote what the user wrote.
    let message = match &arguments[..] {
        [(condition, _)] if name.ends_with("assert") => Some(assertion_message(invocation, condition)),
        _ => None,
    };
    arguments.iter_mut().for_each(|(expr, _)| visitor.visit_expr_mut(expr));
    if spell(&arguments).to_string() != written.to_string() {
        if let Some(message) = message {
            arguments[0].1 = quote!(, #message);
        }
        invocation.tokens = spell(&arguments);
    }
}

/// Each expression, with the tokens that follow it.
type Arguments = Vec<(Expr, TokenStream)>;

/// Expressions separated by commas, or by the semicolon of `vec![x; n]`.
fn expression_list(input: ParseStream) -> Result<Arguments> {
    let mut arguments = Vec::new();
    while !input.is_empty() {
        let expr = input.parse()?;
        let separator = match input.parse::<Option<Token![;]>>()? {
            None if !input.is_empty() => input.parse::<Token![,]>()?.to_token_stream(),
            semicolon => semicolon.to_token_stream(),
        };
        arguments.push((expr, separator));
    }
    Ok(arguments)
}

fn matches_arguments(input: ParseStream) -> Result<Arguments> {
    let scrutinee = input.parse()?;
    let comma: Token![,] = input.parse()?;
    let pattern = Pat::parse_multi_with_leading_vert(input)?;
    let keyword: Option<Token![if]> = input.parse()?;
    let mut arguments = vec![(scrutinee, quote!(#comma #pattern #keyword))];
    if keyword.is_some() {
        arguments.push((input.parse()?, TokenStream::new()));
    }
    input.parse::<Option<Token![,]>>()?;
    Ok(arguments)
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

/// The macro's name, unless its path shows that it comes from another crate.
fn std_name(invocation: &Macro) -> Option<String> {
    let segments = &invocation.path.segments;
    let from_std =
        segments.len() == 1 || ["std", "core", "alloc"].iter().any(|name| segments[0].ident == name);
    from_std.then(|| segments[segments.len() - 1].ident.to_string())
}
