//! The items in a function's body that must not exist twice.

use syn::visit_mut::{self, VisitMut};
use syn::{parse_quote_spanned, Block, Item, Stmt};

use crate::generated::Site;
use crate::names::{count_mentions, has_static, is_capitalised, names_in};

/// Whether two copies of `body` would differ from one.
pub fn has_unique(body: &Block) -> bool {
    has_static(body) || body.stmts.iter().any(|it| matches!(it, Stmt::Item(Item::Impl(_))))
}

/// Takes out of `body` the items that its copies share: the unique ones, and those that these may use.
pub fn take_shared(body: &mut Block, site: Site<'_>) -> Vec<Stmt> {
    let with_functions = body.stmts.iter().any(|it| matches!(it, Stmt::Item(Item::Fn(_))) && has_static(it));
    let is_shared = |statement: &mut Stmt| match statement {
        Stmt::Item(Item::Fn(_)) => with_functions,
        Stmt::Item(Item::Macro(_)) | Stmt::Macro(_) => has_state(statement),
        _ => matches!(statement, Stmt::Item(_)),
    };
    let whole = body.clone();
    let taken = body.stmts.extract_if(.., is_shared).collect();
    let mut hoister = Hoister { taken, whole, is_nested_in_items: false, site };
    body.stmts.iter_mut().for_each(|statement| hoister.visit_stmt_mut(statement));
    hoister.taken
}

/// A table of numbers may exist twice.
fn has_state(statement: &Stmt) -> bool {
    match statement {
        Stmt::Item(Item::Static(item)) => {
            matches!(item.mutability, syn::StaticMutability::Mut(_))
                || names_in(&item.ty).iter().any(is_capitalised)
        }
        Stmt::Item(Item::Macro(item)) if item.ident.is_some() => false,
        Stmt::Item(_) | Stmt::Macro(_) => has_static(statement),
        _ => false,
    }
}

/// Takes what has state out of inner blocks, where no name would change its meaning by that.
struct Hoister<'a> {
    taken: Vec<Stmt>,
    /// The body as it was written.
    whole: Block,
    /// Whether an enclosing block has items that stay.
    is_nested_in_items: bool,
    site: Site<'a>,
}

impl VisitMut for Hoister<'_> {
    fn visit_block_mut(&mut self, block: &mut Block) {
        let outer = self.is_nested_in_items;
        self.is_nested_in_items |= block.stmts.iter().any(|it| matches!(it, Stmt::Item(_)) && !has_state(it));
        let stateful = block.stmts.iter().filter(|it| has_state(it));
        let names: Vec<_> = stateful.flat_map(names_in).filter(|it| it != "mut" && it != "ref").collect();
        let mut declared = names.windows(2).filter(|pair| pair[0] == "static" || pair[0] == "fn");
        // A name that is mentioned nowhere else cannot be captured by moving its item up.
        let is_local = |name| count_mentions(block, name) == count_mentions(&self.whole, name);
        if !self.is_nested_in_items && declared.all(|pair| is_local(&pair[1])) {
            self.taken.extend(block.stmts.extract_if(.., |statement| has_state(statement)));
        } else if let Some(name) = names.first() {
            let runtime = self.site.runtime();
            self.taken
                .push(parse_quote_spanned!(name.span()=> const _: () = #runtime::static_exists_twice();));
        }
        visit_mut::visit_block_mut(self, block);
        self.is_nested_in_items = outer;
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}
}
