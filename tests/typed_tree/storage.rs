//! Nodes are built in place and lists in spare room. Neither may show in a tree, or lose a value.

use std::rc::Rc;

use rd_runtime::grammar;

grammar! {
    #[ast] mod counted(owner: &Rc<()>);

    pub item ::= #[variant(Nil)] "nil"
        | #[variant(Held)] held
        | #[variant(List)] "[" items:item* "]"
        | #[variant(Wrapped)] inner:item "?"
        | item "!" => { ast::Item::Nil { span: span!().into() } };
    held: Rc<()> ::= "x" => { Rc::clone(owner) };
}

#[test]
fn every_value_is_dropped_once() {
    let owner = Rc::new(());
    let tree = counted::item("[x x? [x x]! x!? [x]]", &owner).unwrap();
    assert_eq!(Rc::strong_count(&owner), 1 + 3);
    drop(tree);
    assert!(counted::item("[x x? [x x [x? ;", &owner).is_err());
    assert_eq!(Rc::strong_count(&owner), 1);
}

#[test]
fn a_list_has_its_own_elements_and_little_room_to_spare() {
    use counted::ast::Item;

    let lists: String = (0..40).map(|length| format!("[{}]", "nil ".repeat(length))).collect();
    let Ok(Item::List { items, .. }) = counted::item(&format!("[{lists}]"), &Rc::new(())) else {
        panic!()
    };
    assert_eq!(items.len(), 40);
    for (length, list) in items.iter().enumerate() {
        let Item::List { items, span } = list else { panic!() };
        let starts = (0..length).map(|at| span.to_span().start + 1 + 4 * at);
        assert!(items.iter().map(|item| item.span().start).eq(starts));
        assert!(items.capacity() <= 2 * length);
    }
}
