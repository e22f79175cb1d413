//! Any text at all, in grammars that use each feature of the lexer and each kind of guard.

use rd_runtime::{Error, Tree, grammar};

use crate::support::rng::{Rng, seeds};
use crate::{check_tree, lua};

grammar! {
    #[tree]
    #[indent]
    mod laid_out;
    token NAME = r"[a-z]+";
    skip r"\s+";
    skip r"#[^\n]*";
    program: usize ::= all:statement* => { all.len() };
    #[recover(())]
    statement ::= "if" value ":" NEWLINE INDENT statement+ DEDENT | value NEWLINE;
    value ::= NAME | "(" value ** "," ")";
}

grammar! {
    #[tree]
    mod moded;
    token NAME = r"[a-z]+";
    #[push(text)] token OPEN = "<";
    #[pop] token END = "}";
    mode text {
        token TEXT = r"[^{>]+";
        #[push(main)] token START = "{";
        #[pop] token CLOSE = ">";
    }
    values: usize ::= all:value* => { all.len() };
    #[recover(())]
    value ::= NAME | OPEN (TEXT | START value END)* CLOSE;
}

grammar! {
    #[tree]
    mod stand_ins;
    token NAME = r"[a-z]+";
    soft "type";
    split ">>" ">=" ">>=";
    precedence { nonassoc ">" ">="; left ">>"; }
    items: usize ::= all:item* => { all.len() };
    #[recover(())]
    item ::= "type" NAME ":" ty "=" value ";" | value ";";
    #[recover(())]
    ty ::= NAME ["<" ty ">"];
    value ::= value (">" | ">=" | ">>") value | NAME | NAME ">>=" "1";
}

grammar! {
    #[tree]
    mod guarded;
    token NAME = r"[a-z]+";
    items: usize ::= all:item* => { all.len() };
    #[backtrack]
    #[recover(())]
    item ::= names "=" NAME ";" | values ";" | !("{" "{") "{" item* "}";
    names ::= NAME | "(" names ++ "," ")";
    values ::= &{ peek!() == "f" } NAME NAME | NAME | "(" values ** "," ")";
}

/// A sound text, whose words `~` separates, with some of them added, replaced or left out.
fn spoilt(rng: &mut Rng, sound: &str) -> String {
    let words: Vec<&str> = sound.split('~').collect();
    let (mut text, percent) = (String::new(), *rng.pick(&[0, 3, 10, 60]));
    for word in words.iter().cycle().take(words.len() * rng.within(1..=2)) {
        if rng.chance(percent) {
            let (odd, usual) = (*rng.pick(&["", "?", "é", "\n", "\r\n\t", "'"]), *rng.pick(&words));
            text += if rng.chance(30) { odd } else { usual };
        }
        if !rng.chance(percent) {
            text += word;
        }
    }
    text
}

/// What the calls of one parser make of one text.
struct Results<'s, R> {
    /// The error of `.parse`.
    plain: Option<Error>,
    /// Whether `.recover` gives a value.
    has_value: bool,
    /// The errors of `.recover`.
    errors: Vec<Error>,
    tree: Tree<'s, R>,
}

fn check<R>(sound: &str, calls: fn(&str) -> Results<'_, R>, complete: fn(&str, usize) -> usize) {
    assert_eq!(calls(&sound.replace('~', "")).plain, None);
    for seed in seeds(60) {
        let rng = &mut Rng::new(seed);
        let src = spoilt(rng, sound);
        let name = format!("{src:?}");
        let Results { plain, has_value, errors, tree } = calls(&src);
        assert!(plain.is_some() || has_value, "{name}");
        assert_eq!(errors, tree.errors(), "{name}");
        check_tree(&tree, &src, plain, &name);
        let offset = rng.within(0..=src.len());
        assert!(complete(&src, offset) > 0, "{name} at {offset}");
    }
}

macro_rules! check {
    ($parser:expr, $sound:expr) => {
        check(
            $sound,
            |src| {
                let (plain, (value, errors)) = ($parser.parse(src).err(), $parser.recover(src));
                Results { plain, has_value: value.is_some(), errors, tree: $parser.tree(src) }
            },
            |src, offset| $parser.complete(src, offset).len(),
        )
    };
}

#[test]
fn with_indentation() {
    let sound = "if ~a~:~\n~  ~(~b~,~\n~c~)~ # d~\n~  ~if ~e~:~\n~    ~f~\n~\n~g~\n";
    check!(laid_out::program_parser(), sound);
}

#[test]
fn with_modes() {
    check!(moded::values_parser(), "a~ ~<~b c~{~ ~<~{~d~}~>~}~e~>~ f ");
}

#[test]
fn with_soft_and_split_tokens() {
    let sound = "type ~a~:~b~<~c~<~type~>>=~ ~d~>>~e~;~type~ >= ~f~>>=~1~;~type ~g~:~h~<~i~>=~j~;";
    check!(stand_ins::items_parser(), sound);
}

#[test]
fn with_guards() {
    check!(guarded::items_parser(), "(~a~,~(~b~)~)~=~c~;~{~(~a~,~f ~g~)~;~h~;~{~}~}");
}

#[test]
fn in_lua() {
    let sound =
        "local ~function ~f~(~a~,~...~)~ if ~a~ then ~return ~{~1~;~[~2~]~=~-~a~}~ end~ end~ --c\n";
    check!(lua::chunk_parser(), sound);
}
