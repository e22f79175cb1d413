//! The lines that the text of an RFC has between its pages.

/// The text with spaces in place of each footer and header, so that all else keeps its place.
pub fn without_furniture(text: &str) -> String {
    let blank = |line: &str| {
        let content = line.trim_end_matches('\n');
        " ".repeat(content.len()) + &line[content.len()..]
    };
    let lines = text.split_inclusive('\n');
    lines
        .map(|line| if is_furniture(line.trim()) { blank(line) } else { line.to_owned() })
        .collect()
}

/// `Author    Standards Track    [Page 12]`, or `RFC 3986    URI Generic Syntax    January 2005`.
fn is_furniture(line: &str) -> bool {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let page = line.strip_suffix(']').and_then(|footer| footer.rsplit_once("[Page "));
    let number = line.strip_prefix("RFC ").and_then(|header| header.split_whitespace().next());
    let is_header = (number.is_some_and(is_number) || line.starts_with("Internet-Draft "))
        && line.rsplit_once(' ').is_some_and(|(_, year)| year.len() == 4 && is_number(year));
    is_header || page.is_some_and(|(_, number)| is_number(number))
}
