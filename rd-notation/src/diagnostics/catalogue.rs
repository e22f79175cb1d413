//! Every kind of diagnostic. Each has an entry in docs/diagnostics.md and a case in tests/ui.

use rd_bnf::util::CollectVec;

/// Whether a diagnostic stops the grammar from compiling.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not, and `#[allow(code)]` silences it.
    Warning,
}

macro_rules! catalogue {
    ($($severity:ident $variant:ident $name:literal $summary:literal)*) => {
        /// A kind of diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code {
            $(#[doc = $summary] $variant,)*
        }

        impl Code {
            /// The whole catalogue.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// How messages, the manual and `#[allow(…)]` spell it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// Whether it is an error or a warning.
            pub fn severity(self) -> Severity {
                match self {
                    $(Self::$variant => Severity::$severity,)*
                }
            }
        }
    };
}

catalogue! {
    Error Syntax "syntax" "The notation is malformed."
    Error MissingHeader "missing_header" "There is no `mod` line."
    Error MissingSemicolon "missing_semicolon" "A declaration runs into the next."
    Error ForeignNotation "foreign_notation" "Another tool's spelling is used."
    Error MissingArrow "missing_arrow" "An action has no `=>`."
    Error PlainRegex "plain_regex" "A regular expression stands in a plain string."
    Error UnknownAttribute "unknown_attribute" "An attribute does not exist."
    Error MisplacedAttribute "misplaced_attribute" "An attribute stands where it means nothing."
    Error Include "include" "An included file cannot be read."
    Error Limit "limit" "The grammar is too deep or too large."
    Error UndefinedName "undefined_name" "A name is not declared."
    Error Duplicate "duplicate" "Something is declared twice."
    Error NameClash "name_clash" "Two types, variants or fields of `#[ast]` would have one name."
    Error WrongArguments "wrong_arguments" "A rule is given the wrong number of arguments."
    Error NoEntry "no_entry" "No rule can be called, or a `pub` one cannot."
    Error ExternLexer "extern_lexer" "An `extern` grammar uses the built-in lexer."
    Error Characters "characters" "A form needs `#[characters]`, or cannot stand beside it."
    Error BadException "bad_exception" "An exception `a - b` is not regular, or leaves nothing."
    Error MissingValue "missing_value" "An alternative of a typed rule has no value."
    Error UnknownType "unknown_type" "The type of a group's action must be written down."
    Error EndlessExpansion "endless_expansion" "A rule's arguments grow without end."
    Error NeverEnds "never_ends" "No finite input matches a rule."
    Error Cycle "cycle" "A rule can be just itself."
    Error EmptyRepetition "empty_repetition" "What is repeated can be empty."
    Error BadPattern "bad_pattern" "A pattern is malformed."
    Error EmptyToken "empty_token" "A token matches the empty text, or no text."
    Error ShadowedToken "shadowed_token" "A token can never win."
    Error BadSoft "bad_soft" "A `soft` keyword can be no other token."
    Error BadSplit "bad_split" "A `split` token has no parts."
    Error HiddenRecursion "hidden_recursion" "A rule starts with itself behind something empty."
    Error Ambiguity "ambiguity" "One input can be read in two ways."
    Error Conflict "conflict" "A choice cannot be made from the next few tokens."
    Error NotLl1 "not_ll1" "A grammar marked `#[ll1]` needs more."
    Warning UnusedRule "unused_rule" "No entry leads to a rule."
    Warning UnusedToken "unused_token" "No rule uses a token."
    Warning UnusedLevel "unused_level" "No alternative uses an entry of the `precedence` table."
    Warning UnusedAnnotation "unused_annotation" "An annotation changes nothing."
    Warning UnbrokenTie "unbroken_tie" "An input has two trees that pass the same guard."
    Warning UngroupedOperators "ungrouped_operators" "An annotation groups operators that the `precedence` table lacks."
    Warning LosesInput "loses_input" "`#[greedy]` or `#[backtrack]` makes the parser reject a sentence."
    Warning SwallowedToken "swallowed_token" "A skip or a token takes the text of a token that the grammar wants."
    Warning DeadAlternative "dead_alternative" "Modes, indentation or skips keep every input from an alternative."
    Warning EmptyMatch "empty_match" "A pattern can match the empty text, which the lexer never takes."
}

impl Code {
    /// The names that `#[allow(…)]` takes: every warning, and `plain_regex`, the one error that the user may really
    /// mean.
    pub(crate) fn warning_names() -> Vec<&'static str> {
        let may_be_meant =
            |code: &&Self| code.severity() == Severity::Warning || **code == Self::PlainRegex;
        Self::ALL.iter().filter(may_be_meant).map(|code| code.name()).collect_vec()
    }
}
