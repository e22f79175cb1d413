//! A Yacc grammar with no actions or precedence, as a recogniser for rd and for LALRPOP.
//!
//! In both, a token is its own name as a keyword, and the first rule is the entry.

use std::collections::BTreeSet;

rd_runtime::grammar! {
    mod yacc;

    skip r"\s+";
    skip r"//[^\n]*";
    skip fenced("/*", "*/");
    skip r"%(%|empty|(start|token|epp|expect)[^\n]*)";

    token WORD = r#"[A-Za-z_][A-Za-z0-9_]*|"[^"\\]+"|'[^'"\\]+'"#;

    rules: Vec<Rule<'src>> ::= (WORD ":" (WORD*) ++ "|" ";")+;
}

type Rule<'src> = (&'src str, Vec<Vec<&'src str>>);

pub struct Grammar<'src> {
    rules: Vec<Rule<'src>>,
}

impl<'src> Grammar<'src> {
    pub fn read(text: &'src str) -> Result<Self, rd_runtime::Error> {
        Ok(Self { rules: yacc::rules(text)? })
    }

    /// The Rust code, and the path of its entry function.
    pub fn for_rd(&self) -> (String, String) {
        let rules = self.rules.iter().map(|(name, alternatives)| {
            format!("{} ::= {};\n", self.symbol(name), self.spell(alternatives, " | "))
        });
        let code = format!("rd_runtime::grammar! {{ mod g;\n{} }}", rules.collect::<String>());
        (code, format!("g::{}", self.symbol(self.rules[0].0)))
    }

    /// The Rust code, which defines `parse`, and the `.lalrpop` file.
    pub fn for_lalrpop(&self) -> (String, String) {
        let words = self.rules.iter().flat_map(|rule| rule.1.iter().flatten());
        let tokens: BTreeSet<_> =
            words.map(|it| self.symbol(it)).filter(|it| it.starts_with('"')).collect();
        let (mut variants, mut terminals) = (String::new(), String::new());
        for (index, token) in tokens.iter().enumerate() {
            variants += &format!("#[token({token})] T{index},\n");
            terminals += &format!("{token} => crate::Token::T{index},\n");
        }
        let code = format!(
            r#"lalrpop_util::lalrpop_mod!(grammar);
            #[derive(Clone, Debug, logos::Logos)] #[logos(skip r"\s+")] pub enum Token {{ {variants} }}
            fn parse(src: &str) -> Result<(), String> {{
                let tokens = logos::Lexer::<Token>::new(src).map(|it| it.or(Err("no token")));
                grammar::{}Parser::new().parse(tokens).map_err(|error| format!("{{error:?}}"))
            }}"#,
            self.symbol(self.rules[0].0),
        );
        let mut file = format!("grammar;\nextern {{ enum crate::Token {{ {terminals} }} }}\npub ");
        for (name, alternatives) in &self.rules {
            let alternatives = self.spell(alternatives, " => (), ");
            file += &format!("{}: () = {{ {alternatives} => () }};\n", self.symbol(name));
        }
        (code, file)
    }

    fn spell(&self, alternatives: &[Vec<&str>], separator: &str) -> String {
        let sequence =
            |words: &Vec<&str>| Vec::from_iter(words.iter().map(|it| self.symbol(it))).join(" ");
        Vec::from_iter(alternatives.iter().map(sequence)).join(separator)
    }

    /// A rule gets a prefix, so that its name is no keyword.
    fn symbol(&self, word: &str) -> String {
        if self.rules.iter().any(|rule| rule.0 == word) {
            format!("rule_{word}")
        } else {
            format!("\"{}\"", word.trim_matches(['"', '\'']))
        }
    }
}
