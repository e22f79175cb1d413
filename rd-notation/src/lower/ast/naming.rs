//! Names the types of groups, and makes all names distinct.

use proc_macro2::Span;
use rd_bnf::util::{CollectVec, Id, Map, PushAll, Reduce};

use super::{Ast, Clash, Named, NodeType, TypeId};
use crate::identifiers::{ident, pascal_case, snake_case};
use crate::syntax::ast::{File, Location, Text};

/// The traits that stand beside the types.
pub const VISITORS: [&str; 2] = ["Visit", "VisitMut"];

/// The names of one namespace, each with where it was first wanted.
struct Namespace(Map<String, Option<Location>>);

impl Namespace {
    /// Takes `name`, or a numbered one if it is taken. Names with the same `key` count as one.
    fn claim(&mut self, name: &mut Text, key: fn(&str) -> String, named: &Named) -> Option<Clash> {
        let first = self.0.get(&key(&name.value)).copied();
        let clash = first.map(|first| Clash { named: named.clone(), name: name.clone(), first });
        while self.0.contains_key(&key(&name.value)) {
            name.value += &self.0.keys().tally().to_string();
        }
        self.0.insert(key(&name.value), Some(name.location));
        clash
    }
}

pub(super) fn assign(file: &File, ast: &mut Ast) {
    // Each type gives its name, in snake case, to a method of the visitors.
    let method: fn(&str) -> String = |name| snake_case(&spelled(name));
    let mut types = Namespace(VISITORS.iter().map(|name| (method(name), None)).collect());
    for generic in file.header.generics.iter().filter(|generic| !generic.is_lifetime) {
        types.0.insert(snake_case(&generic.name.to_string()), file.header.location);
    }
    let (groups, mut order): (Vec<TypeId>, Vec<TypeId>) =
        ast.live().map(|(id, _)| id).partition(|&id| ast.types[id].group.is_some());
    let (mut next, mut reporter) = (0, Map::new());
    loop {
        while let Some(&id) = order.get(next) {
            next += 1;
            let named = match &ast.types[id] {
                ty if ty.group.is_some() => Named::Group,
                ty if file.rules[ty.rule.index()].parameters.is_empty() => Named::Rule,
                _ => Named::Instance,
            };
            ast.clashes.push_all(types.claim(&mut ast.types[id].name, method, &named));
            // A rule with parameters has a type for each use, and its clashes count once.
            for clash in assign_members(&mut ast.types[id]) {
                let key = (ast.types[id].rule, named == Named::Group, clash.name.value.clone());
                if *reporter.entry(key).or_insert(id) == id {
                    ast.clashes.push(clash);
                }
            }
            order.push_all(name_groups(ast, id));
        }
        // No field holds this group: it is the argument of a rule with a type of its own.
        let Some(&id) = groups.iter().find(|&&id| ast.types[id].name.value.is_empty()) else {
            return;
        };
        let rule = &file.rules[ast.types[id].rule.index()].name.value;
        ast.types[id].name.value = pascal_case(rule) + "Group";
        order.push(id);
    }
}

fn assign_members(ty: &mut NodeType) -> Vec<Clash> {
    let mut clashes = Vec::new();
    let (is_enum, mut variants) = (ty.is_enum(), Namespace(Map::new()));
    let wanted = ty.variants.iter().map(|variant| variant.name.value.clone()).collect_vec();
    for variant in &mut ty.variants {
        if wanted.iter().filter(|&name| *name == variant.name.value).tally() > 1
            && let Some(full_name) = &variant.full_name
        {
            variant.name.value.clone_from(full_name);
        }
        let mut holder = ty.name.value.clone();
        if is_enum {
            let wanted = format!("{holder}::{}", variant.name.value);
            let named = Named::Variant(std::mem::replace(&mut holder, wanted));
            clashes.push_all(variants.claim(&mut variant.name, spelled, &named));
        }
        let own = (!variant.is_wrapper).then(|| ("span".to_owned(), None));
        let (mut fields, named) = (Namespace(own.into_iter().collect()), Named::Field(holder));
        for field in &mut variant.fields {
            clashes.push_all(fields.claim(&mut field.name, spelled, &named));
        }
    }
    clashes
}

/// Names the groups in the fields of a type: `elseifs` in `Stat::If` gives `StatIfElseifs`.
fn name_groups(ast: &mut Ast, holder: TypeId) -> Vec<TypeId> {
    let (ty, mut wanted) = (&ast.types[holder], Vec::new());
    for variant in &ty.variants {
        for field in &variant.fields {
            let last = pascal_case(&field.name.value);
            let is_telling = ty.is_enum() && variant.name.value != last;
            let middle = if is_telling { &*variant.name.value } else { "" };
            let name = format!("{}{middle}{last}", ty.name.value);
            wanted.push_all(field.shape.mentioned().into_iter().map(|id| (id, name.clone())));
        }
    }
    let named = wanted.into_iter().filter_map(|(id, name)| {
        let slot = &mut ast.types[id].name.value;
        slot.is_empty().then(|| *slot = name).map(|()| id)
    });
    named.collect_vec()
}

/// A name as Rust will read it: `self` and `self_` are one.
fn spelled(name: &str) -> String {
    ident(name, Span::call_site()).to_string()
}
