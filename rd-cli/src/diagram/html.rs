//! Text of the grammar, made safe for the page.

/// Text that stays text, in an element or an attribute.
pub(super) fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace('"', "&quot;").replace('\'', "&#39;")
}

/// The id of the section of a rule or token. The page's own ids have a dot, which these never do.
pub(super) fn anchor(name: &str) -> String {
    let safe = |character: char| match character {
        _ if character.is_alphanumeric() || character == '_' => character.to_string(),
        _ => format!("-{:x}-", u32::from(character)),
    };
    name.chars().map(safe).collect()
}

/// A link to the section of a rule or token.
pub(super) fn link(name: &str) -> String {
    format!(r##"<a href="#{}">{}</a>"##, anchor(name), escape(name))
}

/// A doc comment as paragraphs. Of Markdown, only code spans and fenced blocks are read.
pub(super) fn docs(lines: &[String]) -> String {
    let lines: Vec<&str> =
        lines.iter().map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end()).collect();
    let mut html = String::new();
    for (index, part) in lines.split(|line| line.starts_with("```")).enumerate() {
        if index % 2 == 1 {
            html += &format!("<pre>{}</pre>\n", escape(&part.join("\n")));
            continue;
        }
        for paragraph in
            part.split(|line| line.is_empty()).filter(|paragraph| !paragraph.is_empty())
        {
            html += &format!("<p>{}</p>\n", with_code(&paragraph.join("\n")));
        }
    }
    html
}

fn with_code(mut text: &str) -> String {
    let mut html = String::new();
    while let Some((before, rest)) = text.split_once('`')
        && let Some((code, after)) = rest.split_once('`')
    {
        html += &format!("{}<code>{}</code>", escape(before), escape(code));
        text = after;
    }
    html + &escape(text)
}
