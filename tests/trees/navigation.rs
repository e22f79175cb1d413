//! Finding the way in a tree.

use rd_runtime::tree::{Element, Node, Token, TokenRole, Visit};
use rd_runtime::{Span, Tree, grammar};

use crate::depth::with_stack;
use calls::Rule;

grammar! {
    #[tree]
    mod calls;

    skip r"\s+";
    skip r"#[^\n]*";
    token NAME = r"\p{L}+";

    pub file ::= call*;
    call     ::= callee:NAME "(" args:sum ** "," ")" mark;
    mark     ::= "!"?;
    pub sum  ::= left:sum "+" right:NAME | NAME;
}

const SRC: &str = "\u{feff} f(a + é, c) # one\ng() !\n";

fn tree(src: &str) -> Tree<'_, Rule> {
    calls::file_parser().tree(src)
}

fn texts<'t>(elements: impl Iterator<Item = Element<'t, Rule>>) -> Vec<&'t str> {
    elements.map(Element::text).collect()
}

#[test]
fn children_are_found_in_order_and_by_label() {
    let tree = tree(SRC);
    let call = tree.root().child_nodes().next().unwrap();
    assert_eq!((call.kind(), call.name(), call.text()), (Rule::Call, "call", "f(a + é, c)"));
    assert_eq!(call.span(), Span { start: 4, end: 16 });
    assert_eq!(texts(call.children()), ["f", "(", "a + é", ",", "c", ")", ""]);
    assert_eq!(texts(call.children_with_trivia()), ["f", "(", "a + é", ",", " ", "c", ")", ""]);
    assert_eq!(texts(call.labelled("args")), ["a + é", "c"]);
    assert_eq!(call.child("callee").unwrap().name(), "NAME");
    assert_eq!(call.child("left"), None);
    assert_eq!(tree.root().text(), SRC);
    assert_eq!(Rule::ALL.map(Rule::name), ["file", "call", "mark", "sum"]);
}

#[test]
fn every_way_through_a_tree_agrees_with_its_children() {
    // The children of a large node find it in another way than those of a small one.
    let large = format!("f({}z) {}", "a + b, ".repeat(45), "g() # c\n".repeat(45));
    let deep = format!("f(a{}) g(", " + b".repeat(70));
    for src in [SRC, "", " # only\n", "f(a + , $ c g(", ") ) f(a b)", &large, &deep] {
        let tree = tree(src);
        assert_eq!(tree.root().parent(), None);
        for node in tree.root().descendants() {
            let children: Vec<_> = node.children().collect();
            for (at, child) in children.iter().enumerate() {
                assert_eq!(child.parent(), Some(node));
                assert_eq!(child.next_sibling(), children.get(at + 1).copied());
                assert_eq!(child.previous_sibling(), at.checked_sub(1).map(|at| children[at]));
                assert_eq!(child.ancestors().last(), Some(tree.root()));
            }
            assert_eq!(texts(node.children_with_trivia()).concat(), node.text());
            assert!(node.children_with_trivia().all(|child| child.parent() == Some(node)));
            let visits = visits_by_recursion(node);
            assert_eq!(node.walk().collect::<Vec<_>>(), visits);
            let entered = |visit: &Visit<'_, _>| matches!(visit, Visit::Enter(_));
            let nodes: Vec<_> = visits.into_iter().filter(entered).collect();
            for count in [0, 1, nodes.len() / 2, nodes.len()] {
                let mut descendants = node.descendants().map(Visit::Enter);
                let mut last: Vec<_> = descendants.by_ref().rev().take(count).collect();
                last.reverse();
                assert_eq!(descendants.chain(last).collect::<Vec<_>>(), nodes);
            }
        }
        let tokens: Vec<_> = tree.root().tokens().collect();
        for (at, token) in tokens.iter().enumerate() {
            assert_eq!(token.next_token(), tokens.get(at + 1).copied());
            assert_eq!(token.previous_token(), at.checked_sub(1).map(|at| tokens[at]));
        }
        for offset in 0..src.len() + 2 {
            let holder = tokens.iter().find(|token| token.span().range().contains(&offset));
            assert_eq!(tree.token_at(offset), holder.copied(), "{src:?} at {offset}");
        }
    }
}

fn visits_by_recursion(node: Node<'_, Rule>) -> Vec<Visit<'_, Rule>> {
    let inside = node.children_with_trivia().flat_map(|child| match child {
        Element::Node(node) => visits_by_recursion(node),
        Element::Token(token) => vec![Visit::Token(token)],
    });
    [Visit::Enter(node)].into_iter().chain(inside).chain([Visit::Leave(node)]).collect()
}

#[test]
fn a_walk_can_pass_over_a_node() {
    let tree = tree("f(a+b)g(c)");
    let (mut walk, mut seen) = (tree.root().walk(), String::new());
    while let Some(visit) = walk.next() {
        match visit {
            Visit::Enter(node) if node.kind() == Rule::Sum => walk.skip_children(),
            Visit::Leave(node) if node.kind() == Rule::Sum => seen += "_",
            Visit::Token(token) => seen += token.text(),
            _ => {}
        }
    }
    assert_eq!(seen, "f(_)g(_)");
}

#[test]
fn the_indented_display_has_labels_and_spans() {
    let lines = [
        "file 0..8",
        "  call 0..8",
        "    callee: NAME \"f\" 0..1",
        "    \"(\" 1..2",
        "    args: sum 2..7",
        "      left: sum 2..3",
        "        NAME \"a\" 2..3",
        "      \"+\" 4..5",
        "      right: NAME \"b\" 6..7",
        "    \")\" 7..8",
        "    mark 8..8",
    ];
    assert_eq!(format!("{:#}", tree("f(a + b)")), lines.join("\n"));
}

#[test]
fn recovery_shows_in_the_tokens() {
    let tree = tree("f(a $) g(b");
    let marked =
        tree.root().tokens().filter(|it| !it.is_trivia() && it.role() != TokenRole::Matched);
    let marked: Vec<String> = marked.map(|token| token.to_string()).collect();
    assert_eq!(marked, [r#"<skipped "$">"#, r#"<missing ")">"#]);
}

#[test]
fn a_tree_a_million_deep_is_built_shown_and_dropped() {
    const DEPTH: usize = 1_000_000;
    with_stack(128, || {
        let src = "a+".repeat(DEPTH - 1) + "a";
        let tree = calls::sum_parser().tree(&src);
        assert_eq!(tree.token_at(0).unwrap().ancestors().count(), DEPTH);
        assert_eq!(tree.to_string().matches("(sum").count(), DEPTH);
    });
}

#[test]
fn the_indented_display_of_a_deep_tree_stays_narrow() {
    let src = "a+".repeat(999) + "a";
    let shown = format!("{:#}", calls::sum_parser().tree(&src));
    assert!(shown.lines().all(|line| line.len() < 140));
    assert!(shown.contains("[1000] NAME \"a\" 0..1"));
}

#[test]
fn trees_cross_threads() {
    fn check<T: Send + Sync + Clone + std::fmt::Debug>() {}
    check::<(Tree<'_, Rule>, Node<'_, Rule>, Token<'_, Rule>, rd_runtime::Error)>();
}

#[test]
fn skipping_leaves_the_innermost_open_node_wherever_a_walk_stands() {
    let tree = tree(SRC);
    for top in tree.root().descendants() {
        let visits = visits_by_recursion(top);
        for count in 0..=visits.len() {
            let mut open = Vec::new();
            for visit in &visits[..count] {
                match *visit {
                    Visit::Enter(node) => open.push(node),
                    Visit::Leave(_) => drop(open.pop()),
                    Visit::Token(_) => {}
                }
            }
            let leaves = |&node| visits.iter().position(|&visit| visit == Visit::Leave(node));
            let mut walk = top.walk();
            walk.by_ref().take(count).for_each(drop);
            walk.skip_children();
            assert_eq!(
                walk.collect::<Vec<_>>(),
                visits[open.last().and_then(leaves).unwrap_or(count)..]
            );
        }
    }
}
