//! Checks the `line_end` declaration, and drops it if it is faulty.

use rd_bnf::util::{CollectVec, Concat};
use rd_notation::diagnostics::{Code, Diagnostic};
use rd_notation::syntax::ast::{File, Operator};

pub(super) fn check(file: &mut File, found: &mut Vec<Diagnostic>) {
    let Some(line_end) = file.line_end.take() else { return };
    let (location, faults) = (line_end.token.text().location, found.len());
    if let Some(block) = &file.external {
        let message = "`line_end` needs the built-in lexer, which this grammar does not use";
        let fault = Diagnostic::new(Code::ExternLexer, location, message)
            .label(block.location, "its tokens come from here");
        return found.push(fault.help("remove it, and let your own lexer do its work"));
    }
    if let Some(indent) = file.header.indent {
        let fault = Diagnostic::new(Code::Duplicate, location, "a line end is made a token twice")
            .label(indent, "this makes it NEWLINE");
        return found.push(fault.help("remove `line_end`, and write NEWLINE in the rules"));
    }
    let known = file.token_names().into_iter().map(|name| &*name.value).collect_vec();
    for token in line_end.after.iter().followed_by([&line_end.token]) {
        if let Operator::Name(name) = token
            && !known.contains(&&*name.value)
        {
            let message = format!("there is no token `{}`", name.value);
            let fault = Diagnostic::new(Code::UndefinedName, name.location, message)
                .help("`line_end` takes literals and the names of tokens, and no rules");
            found.push(fault.suggest(&name.value, &known));
        }
    }
    file.line_end = (found.len() == faults).then_some(line_end);
}
