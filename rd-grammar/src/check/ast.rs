//! The faults of `#[ast]`: names that clash, and attributes with no type to act on.

use rd_bnf::util::{Concat, PushAll, Reduce};
use rd_notation::diagnostics::{Code, Diagnostic};
use rd_notation::lower::ast::{Ast, Clash, Named, has_generated_type};
use rd_notation::syntax::ast::{Alternative, File, ItemKind};

/// Reports each `#[variant]` that makes no variant, and each `#[boxed]` on a rule that makes no type.
pub(super) fn attributes(file: &File, found: &mut Vec<Diagnostic>) {
    for rule in &file.rules {
        if let Some(location) = rule.boxed.filter(|_| !has_generated_type(file, rule)) {
            let message = "`#[boxed]` means nothing on a rule that has no type from `#[ast]`";
            let fault = Diagnostic::new(Code::MisplacedAttribute, location, message);
            found.push(fault.help("remove it; a type of your own can be `Box<…>`"));
        }
        let groups = rule.items().into_iter().filter_map(|item| match &item.kind {
            ItemKind::Group(alternatives) => Some(alternatives),
            _ => None,
        });
        // The rule's own alternatives come first, at `depth` 0, and those of its groups after.
        for (depth, choice) in [&rule.alternatives].into_iter().followed_by(groups).enumerate() {
            let built = choice.iter().filter(|alternative| alternative.action.is_none()).tally();
            for Alternative { variant, action, .. } in choice {
                let Some(variant) = variant else { continue };
                let (why, help) = if file.header.ast.is_none() {
                    ("the grammar generates no types", "put `#[ast]` before the `mod` line")
                } else if action.is_some() || (depth > 0 && built < choice.len()) {
                    ("an action makes the value here", "remove it, or the action")
                } else if !has_generated_type(file, rule) {
                    ("the rule has a type of its own", "remove it, or the rule's type")
                } else if built == 1 {
                    ("one alternative makes a struct", "remove it")
                } else {
                    continue;
                };
                let message = "this `#[variant]` names no variant";
                let fault = Diagnostic::new(Code::MisplacedAttribute, variant.location, message);
                found.push(fault.note(why).help(help));
            }
        }
    }
}

/// Reports what kept the types from being as the grammar asks.
pub(super) fn types(ast: &Ast, found: &mut Vec<Diagnostic>) {
    found.push_all(ast.clashes.iter().map(clash));
    for &location in &ast.untyped {
        let message = "this field needs a type, and its group has none written";
        let fault = Diagnostic::new(Code::UnknownType, location, message)
            .note("only rustc knows the type of an action in a group");
        found.push(fault.help(crate::refusals::NAME_THE_GROUP));
    }
}

fn clash(Clash { named, name, first }: &Clash) -> Diagnostic {
    let word = &name.value;
    let (message, help) = match named {
        Named::Rule => (
            format!("two types would be called `{word}`"),
            "rename a rule, or give this one a type of its own",
        ),
        Named::Instance => (
            format!("two types would be called `{word}`"),
            "a use of this rule is named after its arguments: make one of them a rule",
        ),
        Named::Group => (
            format!("two types would be called `{word}`"),
            "a group is named after its field: give it another label, or make it a rule",
        ),
        Named::Variant(holder) => (
            format!("two variants of `{holder}` would be called `{word}`"),
            "put `#[variant(Name)]` before one of the alternatives",
        ),
        Named::Field(holder) => (
            format!("two fields of `{holder}` would be called `{word}`"),
            "give the item a label of its own: `name:item`",
        ),
    };
    let fault = Diagnostic::new(Code::NameClash, name.location, message).help(help);
    match (first, named) {
        (Some(first), _) => fault.label(*first, "the other comes from here"),
        (None, Named::Field(_)) => fault.note("every node has a field `span`"),
        (None, _) => fault.note("the module `ast` has a visitor trait of that name"),
    }
}
