//! `Visit` and `VisitMut`.

use rd_runtime::grammar;

use calc::ast::{Expr, Name, Visit, VisitMut};

grammar! {
    #[ast] mod calc;

    precedence { left "+"; }

    pub expr ::= name | left:expr "+" right:expr | "let" bindings:(name "=" expr) ++ "," ["in" expr] "end"
        | "quote" "(" expr ")";
    name ::= r"[a-z]";
}

#[derive(Default)]
struct Names<'src>(Vec<&'src Name<'src>>);

impl<'src> Visit<'src> for Names<'src> {
    fn visit_name(&mut self, node: &'src Name<'src>) {
        self.0.push(node);
    }

    fn visit_expr(&mut self, node: &'src Expr<'src>) {
        if !matches!(node, Expr::Quote { .. }) {
            node.walk(self);
        }
    }
}

fn names(expr: &Expr<'_>) -> String {
    let mut names = Names::default();
    (&mut names as &mut dyn Visit<'_>).visit_expr(expr);
    names.0.iter().map(|name| name.text).collect()
}

#[test]
fn a_visitor_goes_from_left_to_right_and_where_it_is_sent() {
    let expr = calc::expr("a + let b = c, d = e + f in g end + quote(h) + i").unwrap();
    assert_eq!(names(&expr), "abcdefgi");
}

#[test]
fn a_mutable_visitor_replaces_nodes() {
    struct Unquote;
    impl<'src> VisitMut<'src> for Unquote {
        fn visit_expr_mut(&mut self, node: &mut Expr<'src>) {
            node.walk_mut(self);
            if let Expr::Quote { expr, .. } = node {
                *node = (**expr).clone();
            }
        }
    }
    let mut expr = calc::expr("quote(a) + let b = quote(quote(c)) in quote(d) end").unwrap();
    assert_eq!(names(&expr), "b");
    Unquote.visit_expr_mut(&mut expr);
    assert_eq!(names(&expr), "abcd");
}
