//! Folding and selection ranges, from the nodes of a tree.

use std::collections::BTreeMap;
use std::ops::Range;

use lsp_types::{FoldingRange, FoldingRangeKind, SelectionRange};
use rd_runtime::Tree;
use rd_runtime::tree::{Element, Node, Token, Visit};

use super::classes::{is_blank, is_comment};
use crate::lsp::text::{Text, is_in_word};

/// The most ranges around one position. Each nests in the JSON of the one before, and common
/// readers of JSON refuse more than 128 levels.
const MAX_SELECTIONS: usize = 64;

/// At most one fold for each line that it starts on, which is all that editors keep.
pub fn folds(tree: &Tree<'_, u16>, text: &Text) -> Vec<FoldingRange> {
    let mut folds = BTreeMap::new();
    let mut add = |lines: Range<usize>, kind| {
        if !lines.is_empty() {
            let (start_line, end_line) = (lines.start as u32, lines.end as u32);
            let fold = FoldingRange { start_line, end_line, kind, ..FoldingRange::default() };
            folds.insert(start_line, fold);
        }
    };
    comment_blocks(tree, text)
        .into_iter()
        .for_each(|block| add(block, Some(FoldingRangeKind::Comment)));
    node_blocks(tree, text).into_iter().for_each(|lines| add(lines, None));
    folds.into_values().collect()
}

fn last_line(token: Token<'_, u16>, text: &Text) -> usize {
    text.line_of(token.span().start + token.text().trim_end().len())
}

/// The first and last line of each run of comments that have their lines to themselves.
fn comment_blocks(tree: &Tree<'_, u16>, text: &Text) -> Vec<Range<usize>> {
    let (mut blocks, mut line_of_code) = (Vec::<Range<usize>>::new(), None);
    for token in tree.root().tokens().filter(|&token| !is_blank(token)) {
        let lines = text.line_of(token.span().start)..last_line(token, text);
        match blocks.last_mut() {
            _ if !is_comment(token) => line_of_code = Some(lines.end),
            _ if line_of_code == Some(lines.start) && lines.is_empty() => {}
            Some(block) if lines.start <= block.end + 1 && line_of_code < Some(block.end) => {
                block.end = lines.end;
            }
            _ => blocks.push(lines),
        }
    }
    blocks
}

/// The first and last line of each node that folds, an inner node before an outer one.
fn node_blocks(tree: &Tree<'_, u16>, text: &Text) -> Vec<Range<usize>> {
    // The first lines of the open nodes. The innermost `unplaced` nodes have no token yet.
    let (mut first_lines, mut unplaced, mut blocks) = (Vec::new(), 0, Vec::new());
    let (mut line, mut line_starts_with_closer) = (0, false);
    for visit in tree.root().walk() {
        match visit {
            Visit::Enter(_) => unplaced += 1,
            Visit::Token(token) if token.is_trivia() || is_blank(token) => {}
            Visit::Token(token) => {
                let (first, last) = (text.line_of(token.span().start), last_line(token, text));
                first_lines.extend(std::iter::repeat_n(first, std::mem::take(&mut unplaced)));
                if last > line {
                    line_starts_with_closer = first_lines.last() < Some(&first) && ends_node(token);
                }
                line = last;
            }
            Visit::Leave(_) if unplaced > 0 => unplaced -= 1,
            Visit::Leave(node) => {
                // A line such as `end` or `})` stays in sight.
                let last = line - usize::from(line_starts_with_closer);
                blocks.extend(
                    first_lines.pop().filter(|_| is_construct(node)).map(|first| first..last),
                );
            }
        }
    }
    blocks
}

fn ends_node(token: Token<'_, u16>) -> bool {
    token.name().starts_with('"') && token.next_sibling().is_none()
}

/// Whether a node begins or ends with a token of its own. A bare list, as `block ::= stat*`, would
/// hide all its items behind the first.
fn is_construct(node: Node<'_, u16>) -> bool {
    let ends = [node.children().next(), node.children().last()];
    ends.into_iter().flatten().any(|child| matches!(child, Element::Token(_)))
}

/// The token at an offset, and the nodes around it.
pub fn selection(tree: &Tree<'_, u16>, text: &Text, offset: usize) -> SelectionRange {
    let touching = [Some(offset), offset.checked_sub(1)].map(|at| tree.token_at(at?));
    let touching = || touching.into_iter().flatten();
    // Between `name` and `(`, the word is what the user means.
    let token = (touching().find(|token| token.text().starts_with(is_in_word)))
        .or_else(|| touching().find(|&token| !is_blank(token)))
        .or_else(|| touching().next());
    let mut spans: Vec<Range<usize>> = Vec::new();
    if let Some(token) = token {
        spans.extend((!is_blank(token)).then(|| token.span().into()));
        spans.extend(token.ancestors().map(|node| node.span().into()));
    }
    spans.dedup();
    let whole = spans.pop().unwrap_or(offset..offset);
    spans.truncate(MAX_SELECTIONS - 1);
    let outermost = SelectionRange::new(text.range(whole), None);
    spans.into_iter().rfold(outermost, |parent, span| {
        SelectionRange::new(text.range(span), Some(Box::new(parent)))
    })
}
