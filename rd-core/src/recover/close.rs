//! Drives a thread to its end the shortest way, making up the tokens that it needs.
//!
//! In JSON, after `[1, {"a"`, each call of `close_next` makes up one more symbol:
//!
//! ```text
//! ":"      the shortest value      "}"      "]"
//! ```

use alloc::vec::Vec;

use crate::machine::{
    Address, Event, Frame, Instruction, Production, Program, Stack, Symbol, Thread, close,
};

/// Moves on until a symbol with tokens in it has been made up, and appends those to `made_up`. At the
/// end of the entry it says that there is none. Without `events`, tail calls return in one step.
pub(super) fn close_next(
    program: &Program<'_>,
    stack: &mut Stack,
    thread: &mut Thread,
    made_up: &mut Vec<u16>,
    mut events: Option<&mut Vec<Event>>,
) -> bool {
    let before = made_up.len();
    while made_up.len() == before {
        let at = thread.at;
        let (symbol, next) = match program.instruction(at) {
            Instruction::Match { token, next } => (Some(Symbol::Token(token)), next),
            Instruction::Call { .. } => {
                let (symbol, next) = program.shortest_goal(at);
                (Some(symbol), next)
            }
            Instruction::Reduce { production, next, builds, .. } => {
                if builds {
                    log(&mut events, Event::Reduce(Production::new(production)));
                }
                (None, next)
            }
            Instruction::Return { goal } => {
                let Frame { call, parent, .. } = close(stack, thread.frame, events.is_some());
                thread.frame = parent;
                (None, program.after(call, goal))
            }
            Instruction::Check { next } => (None, next),
            Instruction::Peek { .. }
            | Instruction::Fork
            | Instruction::Climb { .. }
            | Instruction::Guard(_) => (None, program.shortest_move(at)),
            Instruction::Accept | Instruction::Fail => return false,
        };
        thread.at = next;
        if let Some(symbol) = symbol {
            make_up(program, symbol, made_up, &mut events);
        }
    }
    true
}

/// Logs the shortest derivation of a symbol, and appends its tokens.
fn make_up(
    program: &Program<'_>,
    symbol: Symbol,
    tokens: &mut Vec<u16>,
    events: &mut Option<&mut Vec<Event>>,
) {
    let mut open: Vec<(Address, u32)> = Vec::new();
    let mut next = Some(symbol);
    loop {
        match next {
            Some(Symbol::Token(kind)) => {
                log(events, Event::Missing(kind));
                tokens.push(kind);
            }
            Some(Symbol::Rule(rule)) => open.push((rule, 0)),
            Some(Symbol::Guard) => {}
            None => {
                if let Some(production) =
                    open.pop().and_then(|finished| program.shortest_production(finished.0))
                {
                    log(events, Event::Reduce(Production::new(production)));
                }
            }
        }
        let Some((rule, index)) = open.last_mut() else { return };
        next = program.shortest_symbol(*rule, *index);
        *index += 1;
    }
}

fn log(events: &mut Option<&mut Vec<Event>>, event: Event) {
    if let Some(events) = events {
        events.push(event);
    }
}
