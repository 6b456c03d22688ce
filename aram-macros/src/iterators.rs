//! Follows a chain of iterator adapters by their names.

use syn::Expr;

use crate::names::is_among;
use crate::place::bare;

/// The adapters that pass items on without looking at them.
pub const SKIPPING: &[&str] = &["rev", "skip", "step_by", "take"];

/// If `source` is known to yield pairs, and not references to pairs, the iterator that each half comes from. It looks
/// through the adapters that are `passing`.
pub fn sources_of_pairs<'e>(source: &'e Expr, passing: &[&str]) -> Option<[Option<&'e Expr>; 2]> {
    let Expr::MethodCall(call) = bare(source) else { return None };
    match call.method.to_string().as_str() {
        "enumerate" => Some([None, Some(&call.receiver)]),
        "zip" => Some([Some(&call.receiver), call.args.first()]),
        _ => sources_of_pairs(&call.receiver, passing).filter(|_| is_among(&call.method, passing)),
    }
}
