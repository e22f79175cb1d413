//! `#[ast]`, and the options that came with it. Later releases must compile this and pass it as it is.

use rd_runtime::{ErrorKind, grammar};

grammar! {
    #[ast] mod conf;
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";
    pub file ::= entries:entry*;
    entry ::= public:"pub"? key:NAME "=" value:value ";";
    value ::= #[variant(Sum)] left:value "+" right:NUM | #[variant(Number)] digits:NUM | list;
    list ::= "[" items:value ** "," "]";
}

grammar! {
    mod bytes<T>(count: &mut T) where T: std::ops::AddAssign<u8>;
    token NUM = r"[0-9]+";
    pub all: Vec<Option<u8>> ::= item*;
    #[recover(None)]
    item: Option<u8> ::= n:NUM ";" => { *count += 1; Some(n.parse()?) };
}

#[test]
fn generated_types() {
    use conf::ast::{Entry, Value};

    let file = conf::file("pub a = 1 + 2; b = [3];").unwrap();
    let [Entry { public: Some("pub"), key: "a", value, .. }, second] = &file.entries[..] else {
        panic!("{file:?}")
    };
    let Value::Sum { left, right: "2", .. } = value else { panic!("{value:?}") };
    assert!(matches!(**left, Value::Number { digits: "1", .. }));
    assert!(matches!(&second.value, Value::List(list) if list.items.len() == 1));
    assert_eq!((value.span().range(), file.clone()), (8..13, file.clone()));
}

#[test]
fn errors_of_actions_are_absorbed() {
    let (values, errors) = bytes::all_parser(&mut 0u8).absorb_action_errors().recover("1; 300; 2;");
    assert_eq!(values, Some(vec![Some(1), None, Some(2)]));
    assert_eq!(errors.iter().map(|error| error.kind()).collect::<Vec<_>>(), [ErrorKind::Action]);
}

#[test]
fn visitors() {
    use conf::ast::{Entry, Visit, VisitMut};

    struct Keys(String);
    impl<'src> Visit<'src> for Keys {
        fn visit_entry(&mut self, node: &'src Entry<'src>) {
            self.0 += node.key;
            node.walk(self);
        }
    }
    impl<'src> VisitMut<'src> for Keys {
        fn visit_entry_mut(&mut self, node: &mut Entry<'src>) {
            node.key = "x";
            node.walk_mut(self);
        }
    }

    let (mut file, mut keys) = (conf::file("a = 1; b = 2;").unwrap(), Keys(String::new()));
    keys.visit_file(&file);
    keys.visit_file_mut(&mut file);
    keys.visit_file(&file);
    assert_eq!(keys.0, "abxx");
}
