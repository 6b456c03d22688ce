//! Calls in the counted copy of a body. An element that goes to other code, as an argument or as a receiver, is lent to
//! it, unless that code is known to count for itself.

use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::{quote_spanned, ToTokens};
use syn::{
    parse_quote_spanned,
    punctuated::Punctuated,
    spanned::Spanned,
    visit_mut::{self, VisitMut},
    Block, Expr, ExprCall, ExprMethodCall, FnArg, Ident, Stmt, Token,
};

use super::{
    bindings::{self, is_constructor, Holds},
    fields::CONSUMING,
    helpers,
    references::{is_empty_slice, Infer, References},
    signature,
    surroundings::{counted_in_crate, Neighbour},
};
use crate::{
    effects::names_in,
    generated::Site,
    idioms,
    place::{bare, Place},
    read::Usage,
};

/// The functions and methods that always write the element that they are lent, besides `add_assign` and its kin.
const WRITING: &[&str] = &["clone_from", "replace", "swap", "take"];
/// Methods that take `&mut self` and have a result. Any method whose result is dropped may be one too.
const CHANGING: &[&str] = &["get_or_insert", "insert", "next", "pop", "remove", "replace", "take"];
/// The functions and methods that read all of the slice that is their last argument.
const READING: &[&str] =
    &["clone_from_slice", "copy_from_slice", "extend_from_slice", "from_utf8_lossy", "write_all"];
/// These take an iterator, or keep the reference.
const KEEPING: &[&str] = &["chain", "drop", "push", "zip"];
/// The operators that have a method such as `add_assign`.
const OPERATORS: &[&str] = &["add", "bitand", "bitor", "bitxor", "div", "mul", "rem", "shl", "shr", "sub"];

/// What is known of a function that is called.
#[derive(Default)]
pub struct Callee {
    neighbour: Option<Rc<Neighbour>>,
    /// The number of its inputs that come before the arguments.
    skipped: usize,
}

impl Callee {
    fn counted(&self) -> Option<&Rc<Neighbour>> {
        self.neighbour.as_ref().filter(|neighbour| neighbour.is_counted)
    }

    /// The positions of the arguments that it takes as counted slices.
    pub fn slices(&self) -> Vec<usize> {
        let slices = self.counted().into_iter().flat_map(|neighbour| signature::countable(&neighbour.item));
        slices.map(|slice| slice.position - self.skipped).collect()
    }

    fn takes_plain_slice(&self, position: usize) -> bool {
        let input = self.neighbour.as_ref().and_then(|it| it.item.sig.inputs.get(position + self.skipped));
        matches!(input, Some(FnArg::Typed(typed)) if signature::as_slice(&typed.ty).is_some())
            && self.neighbour.as_ref().is_some_and(|it| !it.is_counted && it.item.attrs.is_empty())
    }
}

/// Whether a function of this name counts slices, somewhere in the crate. A generic function of any other kind would take
/// the loan of a row for the row.
fn may_take_row(name: &Ident) -> bool {
    let functions = counted_in_crate(name, &format!("fn {name}"));
    functions.iter().any(|it| it.item.sig.ident == *name && !signature::countable(&it.item).is_empty())
}

fn is_written_by(callee: &Ident) -> bool {
    WRITING.iter().any(|name| callee == name)
        || callee.to_string().strip_suffix("_assign").is_some_and(|it| OPERATORS.contains(&it))
}

impl References<'_> {
    pub(super) fn callee(&self, function: &Expr) -> Callee {
        let Expr::Path(function) = function else { return Callee::default() };
        let names: Vec<_> = function.path.segments.iter().map(|segment| &segment.ident).collect();
        let neighbour = match names[..] {
            [name] if !self.bindings.has(name) => self.around.find(name, false),
            [owner, name] if owner == "Self" => self.around.find(name, true),
            _ => None,
        };
        Callee { neighbour, skipped: 0 }
    }

    /// Visits an argument that may be one element. Returns whether it is.
    fn visit_element(&mut self, argument: &mut Expr) -> bool {
        let is_own_field = matches!(argument, Expr::Field(_)) && self.bindings.is_in_one_element(argument);
        if matches!(argument, Expr::Path(_) | Expr::Field(_)) && !is_own_field {
            *argument = passed_again(argument, self.site(argument));
            return true;
        }
        let is_element = bindings::is_element(argument);
        self.visit_expr_mut(argument);
        is_element
    }

    /// `given` is the receiver, if it is a method that is called. Returns a twin that must stand at the call.
    fn visit_arguments(
        &mut self,
        arguments: &mut Punctuated<Expr, Token![,]>,
        name: &mut Ident,
        callee: &Callee,
        given: Option<&Expr>,
    ) -> Option<TokenStream> {
        let (slices, mut elements, user) = (callee.slices(), Vec::new(), name.span());
        for (position, argument) in arguments.iter_mut().enumerate() {
            let (holds, site) = (self.bindings.of(argument), self.site(argument));
            let (span, runtime, takes_row) = (site.span, site.runtime(), slices.contains(&position));
            let as_row = |argument: &Expr| site.outgoing(user, argument, "__aram_row", Default::default());
            if let Expr::Closure(closure) = argument {
                self.visit_closure(closure, given);
            } else if let Some(mut row) = self.unread_element(argument).filter(|_| takes_row) {
                self.visit_expr_mut(&mut row);
                *argument = as_row(&row);
            } else if takes_row
                && (holds == Holds::ElementMut || holds == Holds::Slice && matches!(argument, Expr::Path(_)))
            {
                if self.visit_element(argument) {
                    *argument = as_row(argument);
                }
            } else if holds != Holds::ElementMut || KEEPING.iter().any(|it| name == it) {
                let is_refused = holds > Holds::Nothing
                    && callee.takes_plain_slice(position)
                    && !READING.iter().any(|it| name == it)
                    && self.bindings.is_parameter(argument);
                if is_refused {
                    *argument = parse_quote_spanned!(span=> #runtime::uncounted(#argument));
                } else if !is_empty_slice(argument) {
                    self.visit_expr_mut(argument);
                }
            } else if !self.visit_element(argument) {
            } else if callee.counted().is_some_and(|it| {
                helpers::takes_element(&it.item, position + callee.skipped) && self.can_copy(it)
            }) {
                elements.push(position + callee.skipped);
                *argument = parse_quote_spanned!(span=> #runtime::Mut::from(#argument));
            } else {
                let is_written = callee.neighbour.is_none() && is_written_by(name);
                if callee.neighbour.is_none() && may_take_row(name) {
                    *argument = site.outgoing(
                        user,
                        &argument,
                        "__aram_lend_row",
                        quote_spanned!(span=> 0, &mut #runtime::None),
                    );
                }
                *argument = site.outgoing(
                    user,
                    &argument,
                    "__aram_lend",
                    quote_spanned!(span=> #is_written, &mut #runtime::None),
                );
            }
        }
        self.call_twin(callee.counted().filter(|_| !elements.is_empty())?, elements, name)
    }

    pub(super) fn visit_call(&mut self, call: &mut ExprCall) {
        let (path, callee, is_constructor) =
            (names_in(call.func.to_token_stream()), self.callee(&call.func), is_constructor(call));
        // A pointer would outlive a loan, so these get none, and do not compile.
        let makes_pointer = path.iter().any(|it| it == "NonNull")
            || path.windows(2).any(|it| it[0] == "ptr" && it[1] == "from_mut");
        let (Expr::Path(function), false) = (&mut *call.func, is_constructor || makes_pointer) else {
            return visit_mut::visit_expr_call_mut(self, call);
        };
        let name = &mut function.path.segments.last_mut().expect("a path has a segment").ident;
        let twin = self.visit_arguments(&mut call.args, name, &callee, None);
        if READING.iter().any(|it| name == it) || name == "from_utf8" && path.iter().any(|it| it == "str") {
            call.args
                .last_mut()
                .into_iter()
                .for_each(|source| idioms::accept_array(source, name.span(), self.site(name)));
        }
        if let Some(twin) = twin {
            let function = &call.func;
            *call.func = Expr::Verbatim(quote_spanned!(function.span()=> ({ #twin #function })));
        }
    }

    pub(super) fn visit_method_call(&mut self, call: &mut ExprMethodCall, is_statement: bool) {
        self.defer_reads_for(call);
        let (holds, given) = (self.bindings.of_root(&call.receiver), (*call.receiver).clone());
        self.visit_receiver(call, is_statement);
        if holds > Holds::Nothing {
            call.turbofish
                .iter_mut()
                .for_each(|types| Infer(holds).visit_angle_bracketed_generic_arguments_mut(types));
        }
        let is_own = matches!(&given, Expr::Path(path) if path.path.is_ident("self"));
        let neighbour =
            self.around.find(&call.method, true).filter(|it| is_own && it.item.sig.receiver().is_some());
        let takes_elements = holds == Holds::ElementMut && CONSUMING.iter().any(|name| call.method == name);
        match call.args.first() {
            Some(Expr::Path(it)) if takes_elements && call.args.len() == 1 && !it.path.is_ident("drop") => {
                self.visit_function(&mut call.args[0], &given)
            }
            _ => {
                _ = self.visit_arguments(
                    &mut call.args,
                    &mut call.method,
                    &Callee { neighbour, skipped: 1 },
                    Some(&given),
                )
            }
        }
        if READING.iter().any(|name| call.method == name) && call.args.len() == 1 {
            idioms::accept_array(&mut call.args[0], call.method.span(), self.site(&call.method));
        }
    }

    /// Visits the `helper` of `given.for_each(helper)`, as if it were `|item| helper(item)`.
    fn visit_function(&mut self, function: &mut Expr, given: &Expr) {
        let (site, user) = (self.site(function), function.span());
        let item = site.name("item", 0);
        let call = quote_spanned!(user=> #function(#item));
        let mut closure = parse_quote_spanned!(site.span=> move |#item| #call);
        self.visit_closure(&mut closure, Some(given));
        // A variable may be an `FnMut`.
        let variable = match &*function {
            Expr::Path(path) => path.path.get_ident().filter(|name| self.bindings.has(name)),
            _ => None,
        };
        let rebound = variable.into_iter().flat_map(|name| super::patterns::rebind(name, name));
        *function = parse_quote_spanned!(site.span=> { #(#rebound)* #closure });
    }

    /// A loan in the last expression of `block` would outlive the variable that it borrows, if that is among `locals`.
    pub(super) fn end_loans(&self, block: &mut Block, locals: &[Ident]) {
        use Expr::{Block, Break, ForLoop, If, Loop, Return, Unsafe, While};
        let Some(Stmt::Expr(last, None)) = block.stmts.last() else { return };
        if matches!(
            last,
            Block(_) | Break(_) | ForLoop(_) | If(_) | Loop(_) | Return(_) | Unsafe(_) | While(_)
        ) {
            return;
        }
        let names = names_in(last.to_token_stream());
        if names.iter().any(|name| name.to_string().starts_with("__aram_lend"))
            && names
                .iter()
                .any(|name| locals.contains(name) && self.bindings.of_name(name) == Holds::ElementMut)
        {
            let ending: Vec<Stmt> = parse_quote_spanned!(self.site(last).span=> let _last = #last; _last);
            block.stmts.splice(block.stmts.len() - 1.., ending);
        }
    }

    fn visit_receiver(&mut self, call: &mut ExprMethodCall, is_statement: bool) {
        let (holds, site, name) =
            (self.bindings.of_root(&call.receiver), self.site(&call.receiver), call.method.to_string());
        let (place, usage, user) =
            (Place::new(&call.receiver), Usage::of_receiver(&call.method), call.method.span());
        let (is_row, receiver) = (usage == Usage::Change, &mut *call.receiver);
        let is_place = matches!(bare(&place.root), Expr::Path(_) | Expr::Unary(_));
        let is_element = holds == Holds::ElementMut && is_place
            || holds == Holds::SliceMut && !place.element_levels().is_empty();
        // Numbers have a `rotate_left` too, with a result.
        let changes = is_row && !name.starts_with("rotate")
            || is_statement
            || CHANGING.contains(&&*name)
            || name.ends_with("_assign");
        let consumes = ["for_each", "take"].contains(&&*name) && !call.args.is_empty();
        let pass = |receiver: &Expr, method| site.outgoing(user, receiver, method, Default::default());
        let mut is_lent = is_element && changes && !consumes;
        if is_lent {
            let is_variable = matches!(bare(receiver), Expr::Path(_));
            *receiver = parse_quote_spanned!(site.span=> &mut #receiver);
            match is_variable {
                true => *receiver = pass(receiver, "__aram_receiver"),
                false => self.visit_expr_mut(receiver),
            }
            if is_row {
                *receiver = pass(receiver, "__aram_row");
            }
        } else if is_element && matches!((usage, &*receiver), (Usage::Measure(_), Expr::Path(_))) {
            *receiver = Place::alone(receiver, site);
        } else if matches!(bare(receiver), Expr::Field(field) if matches!(field.member, syn::Member::Unnamed(_)))
            && !self.bindings.is_in_one_element(receiver)
        {
            self.visit_operands(receiver);
        } else {
            is_lent = holds == Holds::ElementMut && changes && bindings::is_element(receiver);
            self.visit_expr_mut(receiver);
        }
        if is_lent {
            let is_written = is_written_by(&call.method).to_token_stream();
            *receiver = site.outgoing(user, &receiver, "__aram_lend_receiver", is_written);
        }
    }
}

/// `variable` as an argument. Like a `&mut`, a `Mut` is borrowed again, and can be used afterwards.
pub fn passed_again(variable: &Expr, site: Site<'_>) -> Expr {
    let (span, runtime, kind) = (site.span, site.runtime(), site.name("passing", 0));
    let (never, array_only, ordinary_only) = (
        site.gate(quote_spanned!(span=> #runtime::never())),
        site.array_only(&kind),
        site.ordinary_only(&kind),
    );
    parse_quote_spanned! {span=>
        match (if true { #runtime::inferred() } else { #never #runtime::Reference::new(&#variable).__aram_passing() }) {
            #kind => if #kind.is_array() { #array_only #kind.again(&mut #variable) } else { #ordinary_only #kind.same(#variable) },
        }
    }
}
