//! `x{3}`, `x{1,4}` and `x{2,}`, in a grammar with a lexer.

use rd_runtime::grammar;

grammar! {
    #[tree] mod counts;
    token N = r"[0-9]+";
    pub exact: Vec<&'src str> ::= N{3};
    pub range: Vec<&'src str> ::= N{1,3};
    pub few: Vec<&'src str> ::= N{0,2};
    pub open: Vec<&'src str> ::= N{2,};
    pub sums: u32 ::= all:(n:N => { n.parse::<u32>()? * 2 }){0,3} ";" => { all.iter().sum() };
    pub either: usize ::= a:N{2} "a" => { a.len() } | b:N{2} "b" => { b.len() + 10 };
    pub labelled ::= marks:"!"{2};
    pub repeated ::= { N{2} ";" };
    pub longest: usize ::= all:"x"{0,1000} => { all.len() };
}

#[test]
fn a_count_takes_just_so_many_in_order() {
    let words = ["1", "2", "3", "4", "5"];
    for length in 0..=words.len() {
        let (given, src) = (&words[..length], words[..length].join(" "));
        let within = |low, high| (low..=high).contains(&length).then(|| given.to_vec());
        assert_eq!(counts::exact(&src).ok(), within(3, 3));
        assert_eq!(counts::range(&src).ok(), within(1, 3));
        assert_eq!(counts::few(&src).ok(), within(0, 2));
        assert_eq!(counts::open(&src).ok(), within(2, usize::MAX));
    }
}

#[test]
fn a_count_mixes_with_actions_factoring_and_braces() {
    assert_eq!((counts::sums("1 2 3;"), counts::sums(";")), (Ok(12), Ok(0)));
    assert_eq!((counts::either("1 2 a"), counts::either("1 2 b")), (Ok(2), Ok(12)));
    assert_eq!(counts::repeated("1 2; 3 4;"), Ok(()));
}

#[test]
fn the_error_stands_at_the_item_too_many_or_too_few() {
    assert_eq!(
        counts::exact("1 2").unwrap_err().to_string(),
        "1:4: expected N, found end of input"
    );
    assert_eq!(counts::exact("1 2 3 4").unwrap_err().column(), 7);
}

#[test]
fn a_label_goes_to_every_item() {
    let tree = counts::labelled_parser().tree("! !");
    assert_eq!(format!("{tree:#}").matches("marks: ").count(), 2);
}

#[test]
fn the_largest_count_works() {
    assert_eq!(counts::longest(&"x ".repeat(1000)), Ok(1000));
    assert_eq!(counts::longest(&"x ".repeat(1001)).unwrap_err().column(), 2001);
}
