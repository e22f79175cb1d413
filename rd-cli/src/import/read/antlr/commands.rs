//! The commands of a lexer rule: `-> skip, pushMode(M)`.

use crate::import::read::scanner::Scanner;
use crate::import::report::{ReadResult, Remark};

pub const MAIN: &str = "main";

#[derive(Clone, Default)]
pub struct Commands {
    pub outcome: Outcome,
    /// Whether it sets a channel, and then whether that is one which the parser does not read.
    pub is_hidden: Option<bool>,
    pub change: ModeChange,
}

/// `skip`, `more` and `type` all set the type of the token, so the last of them counts.
#[derive(Clone, Default, PartialEq)]
pub enum Outcome {
    #[default]
    Token,
    Retyped(String),
    Skip,
    /// The text becomes the beginning of the next token.
    More,
}

/// What any row of commands does to the stack of modes. `mode(M)` is a pop and a push.
#[derive(Clone, Default, PartialEq)]
pub struct ModeChange {
    pub pops: usize,
    pub pushes: Vec<String>,
}

impl ModeChange {
    fn pop(&mut self) {
        self.pops += usize::from(self.pushes.pop().is_none());
    }

    /// The stack after it. The current mode comes last.
    pub fn apply<'a>(&'a self, stack: &[&'a str]) -> Vec<&'a str> {
        let kept = &stack[..stack.len().saturating_sub(self.pops)];
        kept.iter().copied().chain(self.pushes.iter().map(String::as_str)).collect()
    }
}

pub fn read(scanner: &mut Scanner<'_>) -> ReadResult<Commands> {
    let mut commands = Commands::default();
    let mut goes_on = scanner.eat("->");
    while goes_on {
        let place = scanner.here();
        let command = scanner.word("").ok_or_else(|| scanner.expected("a command"))?;
        let mut argument = "";
        if scanner.eat("(") {
            argument = scanner.word("").ok_or_else(|| scanner.expected("a name or a number"))?;
            scanner.expect(")")?;
        }
        match (command.to_lowercase().as_str(), argument) {
            ("skip", _) => commands.outcome = Outcome::Skip,
            ("more", _) => commands.outcome = Outcome::More,
            ("popmode", _) => commands.change.pop(),
            ("channel" | "type" | "pushmode" | "mode", "") => {
                return Err(Remark::new(place, format!("`{command}` needs an argument")));
            }
            ("channel", _) => {
                commands.is_hidden = Some(!matches!(argument, "0" | "DEFAULT_TOKEN_CHANNEL"));
            }
            ("type", _) => commands.outcome = Outcome::Retyped(argument.to_owned()),
            ("pushmode", _) => commands.change.pushes.push(mode_name(argument)),
            ("mode", _) => {
                commands.change.pop();
                commands.change.pushes.push(mode_name(argument));
            }
            _ => return Err(Remark::new(place, format!("`{command}` is no lexer command"))),
        }
        goes_on = scanner.eat(",");
    }
    Ok(commands)
}

pub fn mode_name(name: &str) -> String {
    match name {
        "DEFAULT_MODE" | "0" => MAIN.to_owned(),
        MAIN => "main_".to_owned(),
        _ => name.to_owned(),
    }
}
