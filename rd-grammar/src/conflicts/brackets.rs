//! Shows a reading as its input, with brackets around what rules match: `if «stat: if x» • else x`.
//!
//! A whole tree would bury the difference. So only parts that the other reading lacks get brackets,
//! and with no more [`Detail`] than it takes for the two lines to differ.

use rd_bnf::grammar::Symbol;
use rd_bnf::util::{CollectVec, Concat, Id, MapBoth, Order, PushAll, Reduce, Set};

use super::reading::Part;
use super::report::Report;

/// The most brackets in one reading, picked so that it can still be read on one line.
const MAX_BRACKETS: usize = 4;
/// The most characters of a group that name it in a bracket, for the same reason.
const MAX_TITLE: usize = 16;

/// How much a bracketing shows. The least that tells the readings apart is used.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Detail {
    /// The written rules that match a stretch which they do not match in the other reading.
    Rules,
    /// The written rules that take another alternative, too.
    Alternatives,
    /// Groups, options and repetitions, too.
    Items,
    /// The number of each alternative, too.
    Numbers,
}

impl Report<'_> {
    /// Both readings of an ambiguous input, with the least detail that tells them apart.
    pub fn bracketed_readings(&self) -> [String; 2] {
        let bracketed = |detail: Detail| {
            let shown = [0, 1].map_both(|side| self.shown(side, detail));
            let [first, second] = [0, 1].map_both(|side| self.bracket(side, &shown[side], detail));
            let is_telling = first != second && shown.iter().all(|parts| !parts.is_empty());
            (is_telling || detail == Detail::Numbers).then_some([first, second])
        };
        let details = [Detail::Rules, Detail::Alternatives, Detail::Items, Detail::Numbers];
        details.into_iter().find_map(bracketed).expect("the last detail is always accepted")
    }

    /// The input of one side, with brackets around its marked part.
    pub fn bracketed_input(&self, side: usize) -> String {
        self.bracket(side, &[self.contrast.marked[side]], Detail::Items)
    }

    /// The input of the first side, with only the choice marked.
    pub fn marked_input(&self) -> String {
        self.bracket(0, &[], Detail::Rules)
    }

    /// The whole tree of one side, as a parser's tree displays.
    pub fn tree(&self, side: usize) -> String {
        let (grammar, reading) = (&self.draft.plan.grammar, &self.contrast.readings[side]);
        let mut children = vec![Vec::new(); reading.parts.len()];
        let mut written: Vec<String> = Vec::new();
        // Each part comes after its children.
        for (index, part) in reading.parts.iter().enumerate() {
            let (mut words, mut cursor) = (Vec::new(), part.start);
            let quoted = |cursor: usize| format!("{:?}", self.word(reading.tokens[cursor]));
            children[index].order();
            for &(_, child) in &children[index] {
                let Part { start, end, .. } = reading.parts[child];
                words.push_all(
                    (cursor..start).map(quoted).followed_by([std::mem::take(&mut written[child])]),
                );
                cursor = end;
            }
            words.push_all((cursor..part.end).map(quoted));
            words.retain(|word| !word.is_empty());
            written.push(match grammar.alternatives[part.alternative].node {
                Some(node) => format!(
                    "({})",
                    format!("{} {}", grammar.nodes[node].name, words.join(" ")).trim_end()
                ),
                None => words.join(" "),
            });
            if let Some((parent, position)) = part.parent {
                children[parent].push((position, index));
            }
        }
        written.pop().unwrap_or_default()
    }

    /// The parts of a reading that get brackets, innermost first.
    fn shown(&self, side: usize, detail: Detail) -> Vec<usize> {
        let grammar = &self.draft.plan.grammar;
        let [ours, theirs] = [side, 1 - side].map_both(|side| &self.contrast.readings[side].parts);
        let alternative = |index: usize| &grammar.alternatives[ours[index].alternative];
        let mut shown = self.contrast.own[side].clone();
        shown.retain(|&part| alternative(part).node.is_some() || detail >= Detail::Items);
        if detail == Detail::Rules {
            let stretch =
                |part: &Part| (grammar.alternatives[part.alternative].node, part.start, part.end);
            let (others, mut seen): (Set<_>, _) =
                (theirs.iter().map(stretch).collect(), Set::new());
            shown.retain(|&part| {
                !others.contains(&stretch(&ours[part]))
                    && seen.insert((ours[part].start, ours[part].end))
            });
        }
        shown.truncate(MAX_BRACKETS);
        shown
    }

    /// A reading's input, with the choice marked and some of its parts in brackets.
    fn bracket(&self, side: usize, shown: &[usize], detail: Detail) -> String {
        let reading = &self.contrast.readings[side];
        let (mut words, mut open) = (Vec::<String>::new(), Vec::<usize>::new());
        let mut waiting = shown.to_vec();
        // The path from the root puts each bracket after those around it, and those to its left.
        waiting.order_by_key(|&index| {
            let positions =
                reading.ancestry(index).filter_map(|ancestor| reading.parts[ancestor].parent);
            let mut path: Vec<usize> = positions.map(|(_, position)| position).collect_vec();
            path.reverse();
            path
        });
        let mut waiting = waiting.into_iter().peekable();
        for cursor in 0..=reading.tokens.len() {
            // Before each token: close the brackets that end here, mark the choice, and open those that
            // begin. An empty part does both, so these may alternate.
            let mut is_marked = cursor != reading.choice;
            loop {
                let next =
                    waiting.peek().copied().filter(|&part| reading.parts[part].start == cursor);
                let holds_next = |part| {
                    next.is_some_and(|next| reading.ancestry(next).any(|ancestor| ancestor == part))
                };
                if open
                    .pop_if(|part| reading.parts[*part].end == cursor && !holds_next(*part))
                    .is_some()
                {
                    words.last_mut().expect("it was opened").push('»');
                    continue;
                }
                let has_ended = open.last().is_none_or(|&part| reading.parts[part].end > cursor);
                if !is_marked && has_ended {
                    words.push("•".to_owned());
                    is_marked = true;
                }
                let Some(index) = next else { break };
                words.push(format!("«{}:", self.title(side, index, detail)));
                open.push_all(waiting.next());
            }
            words.push_all(reading.tokens.get(cursor).map(|&token| self.word(token).to_owned()));
        }
        words.join(" ")
    }

    fn title(&self, side: usize, index: usize, detail: Detail) -> String {
        let grammar = &self.draft.lowered.grammar;
        let id = self.contrast.readings[side].parts[index].alternative;
        let rule = grammar.alternatives[id].rule;
        let mut name = grammar.spell(Symbol::Rule(rule));
        if let Some((cut, _)) = name.char_indices().nth(MAX_TITLE).filter(|_| name.starts_with('('))
        {
            let end = name.rfind(')').filter(|&end| end >= cut).map_or("", |end| &name[end..]);
            name = format!("{}…{end}", &name[..cut]);
        }
        if detail < Detail::Numbers {
            return name;
        }
        let up_to_here = grammar.alternatives.iter().take(id.index() + 1);
        format!(
            "{name}, alternative {}",
            up_to_here.filter(|alternative| alternative.rule == rule).tally()
        )
    }
}
