//! Resolves the conflicts between operators that begin or end alike, which levels alone do not.
//!
//! | Operators | The question | Answered in |
//! |---|---|---|
//! | `e "like" e`, `e "like" e "escape" e` | Which minimum precedence has the second `e`? | [`share_min_precedences`] |
//! | `e "is" e`, `e "is" "not" e`, `"not" e` | Whose is the `not` of `a is not b`? | [`prefer_longer_operators`] |
//! | `e "between" e "and" e`, `e "and" e` | Whose is the first `and`? | [`close_inner_operands`] |

use rd_bnf::analyse::{Analysis, Guards};
use rd_bnf::grammar::{
    Binding, Grammar, Production, ProductionId, RuleId, RuleKind, Symbol, TokenId, TokenSet,
};
use rd_bnf::util::{BitSet, CollectVec, Concat, Map, PushAll};

use super::copies::{Copies, can_restrict};
use super::operands::{MAX_DEPTH, Operands, single_tokens};

pub(super) fn resolve(copies: &mut Copies<'_>, operands: &mut Operands) {
    let grammar = &mut copies.lowered.grammar;
    let mut members: Map<RuleId, Vec<ProductionId>> = Map::new();
    let bindings =
        grammar.live_productions().into_iter().filter_map(|production| production.binding);
    for operand in bindings.map(|binding| binding.operand).collect::<BitSet<RuleId>>().iter() {
        let rules = grammar.rules.entries().filter(|(rule, _)| operands.can_be(operand, *rule));
        members.insert(
            operand,
            rules.concat_map(|(_, rule)| &rule.productions).copied().collect_vec(),
        );
    }
    for (operand, productions) in members {
        share_min_precedences(&mut copies.lowered.grammar, operand, &productions);
        prefer_longer_operators(&mut copies.lowered.grammar, operand, &productions);
        prefer_longer_signs(copies, operand, &productions);
        close_inner_operands(copies, operand, &productions);
    }
}

/// The symbols of a production with their positions, guards left out.
fn taken(production: &Production) -> Vec<(usize, Symbol)> {
    let symbols = production.symbols.iter().copied().enumerate();
    symbols.filter(|(_, symbol)| !matches!(symbol, Symbol::Guard(_))).collect_vec()
}

/// Those of `ids` that end with `operand`, and give it a minimum precedence.
fn with_min_precedence(
    grammar: &Grammar,
    operand: RuleId,
    ids: &[ProductionId],
) -> Vec<ProductionId> {
    let has_min_precedence =
        |binding: Binding| binding.operand == operand && binding.min_precedence.is_some();
    ids.iter()
        .copied()
        .filter(|&id| grammar.productions[id].binding.is_some_and(has_min_precedence))
        .collect_vec()
}

/// Gives an inner operand the minimum precedence of a shorter operator that ends there. While the second `e` of
/// `e "like" e "escape" e` is read, it may turn out to be the last operand of `e "like" e`, so both must be read alike.
///
/// If that minimum precedence keeps another `like` out of the operand, and `"escape"` is used nowhere else, a following
/// `escape` can only belong to this `like`. FOLLOW cannot show that, so the shorter production is marked as unfinished
/// before it.
fn share_min_precedences(grammar: &mut Grammar, operand: RuleId, ids: &[ProductionId]) {
    let all = ids.iter().map(|&id| taken(&grammar.productions[id])).collect_vec();
    for shorter in with_min_precedence(grammar, operand, ids) {
        let production = &grammar.productions[shorter];
        let (head, min_precedence) = (taken(production), production.min_precedence());
        let keeps_itself_out =
            production.left_level().is_some_and(|level| Some(level) < min_precedence);
        for (&longer, symbols) in
            ids.iter().zip(&all).filter(|(_, symbols)| symbols.len() > head.len())
        {
            if !head.iter().zip(symbols).all(|(ours, theirs)| ours.1 == theirs.1) {
                continue;
            }
            let (position, next) = (symbols[head.len() - 1].0, symbols[head.len()].1);
            grammar.productions[longer]
                .inner_min_precedences
                .push_all(min_precedence.map(|min_precedence| (position, min_precedence)));
            if let Symbol::Token(token) = next
                && keeps_itself_out
                && only_continues(grammar, operand, next, ids)
            {
                grammar.productions[shorter].unfinished_before.insert(token);
            }
        }
    }
}

/// Whether every use of `token` comes right after the symbols of a whole infix operator, as `"escape"` comes after
/// `e "like" e`.
fn only_continues(grammar: &Grammar, operand: RuleId, token: Symbol, ids: &[ProductionId]) -> bool {
    let infixes =
        with_min_precedence(grammar, operand, ids).into_iter().map(|id| &grammar.productions[id]);
    let infixes = infixes.filter(|infix| infix.left_level().is_some()).collect_vec();
    // A group that has been written out is still a rule, but no longer used.
    let used = grammar.reachable_rules();
    used.iter().concat_map(|rule| grammar.productions_of(rule)).all(|production| {
        let symbols = &production.symbols;
        let mut uses = (0..symbols.len()).filter(|&at| symbols[at] == token);
        uses.all(|at| infixes.iter().any(|infix| infix.symbols == symbols[..at]))
    })
}

/// With `e "is" e | e "is" "not" e | "not" e`, reads `a is not b` by the second alternative: the last operand of the
/// first may not begin with `not`.
fn prefer_longer_operators(grammar: &mut Grammar, operand: RuleId, ids: &[ProductionId]) {
    let (with_min_precedence, mut prefix_only) = (with_min_precedence(grammar, operand, ids), None);
    let symbols = |id: ProductionId| {
        taken(&grammar.productions[id]).iter().map(|&(_, symbol)| symbol).collect_vec()
    };
    let all = with_min_precedence.iter().map(|&id| (id, symbols(id))).collect_vec();
    for (shorter, head) in &all {
        let at = head.len() - 1;
        let extends =
            |(_, longer): &&(_, Vec<Symbol>)| longer.len() == at + 2 && longer[..at] == head[..at];
        for (_, symbols) in all.iter().filter(extends) {
            let Some(tokens) = single_tokens(grammar, symbols[at]) else { continue };
            let prefix_only = prefix_only.get_or_insert_with(|| prefix_tokens(grammar, operand));
            grammar.productions[*shorter].leaves.add_all(&tokens.intersection(prefix_only));
        }
    }
}

/// The same where the sign is a rule: `e sign e` with `sign ::= "is" | "is" "not"`. The operator gets a copy of `sign`,
/// in which `"is"` may not end before `not`.
fn prefer_longer_signs(copies: &mut Copies<'_>, operand: RuleId, ids: &[ProductionId]) {
    for id in with_min_precedence(&copies.lowered.grammar, operand, ids) {
        let grammar = &copies.lowered.grammar;
        let [_, (at, Symbol::Rule(sign)), _] = taken(&grammar.productions[id])[..] else {
            continue;
        };
        let mut forms = grammar.productions_of(sign).cloned().collect_vec();
        for shorter in forms.iter_mut().filter(|form| !form.symbols.is_empty()) {
            for longer in grammar.productions_of(sign) {
                if let Some(&[Symbol::Token(token)]) =
                    longer.symbols.strip_prefix(&shorter.symbols[..])
                    && prefix_tokens(grammar, operand).contains(token)
                {
                    shorter.unfinished_before.insert(token);
                }
            }
        }
        if can_restrict(grammar, Symbol::Rule(sign))
            && forms.iter().any(|form| !form.unfinished_before.is_empty())
        {
            let copy = copies.copy_with(sign, RuleKind::Operators, forms);
            copies.lowered.grammar.productions[id].symbols[at] = Symbol::Rule(copy);
        }
    }
}

/// The tokens that can begin an operand only as the sign of a prefix operator, such as `"not"`.
fn prefix_tokens(grammar: &Grammar, operand: RuleId) -> TokenSet {
    let analysis = Analysis::new(grammar, Guards::Empty);
    let (mut prefixes, mut others) = (TokenSet::new(), TokenSet::new());
    let (mut seen, mut pending) = (BitSet::of(operand), vec![operand]);
    while let Some(rule) = pending.pop() {
        for production in grammar.productions_of(rule) {
            match taken(production)[..] {
                [(_, sign), (_, last)]
                    if last == Symbol::Rule(operand)
                        && production.min_precedence().is_some()
                        && single_tokens(grammar, sign).is_some() =>
                {
                    analysis.add_first(&[sign], &mut prefixes);
                }
                [(_, Symbol::Rule(first)), ..] if !analysis.nullable.contains(first) => {
                    pending.push_all(seen.insert(first).then_some(first));
                }
                _ => drop(analysis.add_first(&production.symbols, &mut others)),
            }
        }
    }
    prefixes.without(&others)
}

/// In `e "between" e "and" e`, the first `and` closes the inner operand. So that operand is a copy of
/// `e` without the operator `e "and" e`.
fn close_inner_operands(copies: &mut Copies<'_>, operand: RuleId, ids: &[ProductionId]) {
    let (grammar, own) = (&copies.lowered.grammar, Symbol::Rule(operand));
    let mut infixes = TokenSet::new();
    for &id in ids {
        infixes.add_all(&infix_sign(grammar, &grammar.productions[id]).unwrap_or_default().1);
    }
    let mut closed: Map<TokenId, Vec<(ProductionId, usize)>> = Map::new();
    for &id in ids {
        let production = &grammar.productions[id];
        for window in taken(production).windows(3).skip(1) {
            if let [(at, inner), (_, Symbol::Token(closer)), (_, next)] = *window
                && (inner, next) == (own, own)
                && infixes.contains(closer)
                && production.min_precedence_at(at).is_none()
            {
                closed.entry(closer).or_default().push((id, at));
            }
        }
    }
    // Each copy of `e` includes the `between` production itself. So all such productions are changed before any copy is
    // filled.
    let mut made = Vec::new();
    for (closer, places) in closed {
        let copy = copies.empty_copy(operand, RuleKind::Written);
        for (id, at) in places {
            copies.lowered.grammar.productions[id].symbols[at] = Symbol::Rule(copy);
        }
        made.push((closer, copy));
    }
    for (closer, copy) in made {
        let mut rules = Map::new();
        rules.insert(operand, Some(copy));
        let mut without = Without { copies, operand, closer, rules, depth: 0 };
        let productions = without.productions(operand);
        copies.fill(copy, productions);
    }
}

/// The position and tokens of the operator of `e op e`.
fn infix_sign(grammar: &Grammar, production: &Production) -> Option<(usize, TokenSet)> {
    let [(_, left), (at, sign), _] = taken(production)[..] else { return None };
    // In `spanned<e> "+" e`, the level is on the copy of the wrapper: see `Copies::left_operand`.
    let mut wrapped = left
        .rule()
        .into_iter()
        .concat_map(|wrapper| grammar.productions_of(wrapper))
        .filter(|inner| inner.unit().is_some());
    let has_left =
        production.left_level().is_some() || wrapped.any(|inner| inner.left_level().is_some());
    let is_infix = has_left && production.min_precedence().is_some();
    Some((at, single_tokens(grammar, sign).filter(|_| is_infix)?))
}

/// Copies an operand, and the rules that hold its operators, without one infix operator.
struct Without<'a, 'b> {
    copies: &'a mut Copies<'b>,
    operand: RuleId,
    closer: TokenId,
    /// The copy of each rule met so far, or the rule itself if it needs none. A rule that held only the operator which
    /// is left out has `None`.
    rules: Map<RuleId, Option<RuleId>>,
    depth: usize,
}

impl Without<'_, '_> {
    fn productions(&mut self, rule: RuleId) -> Vec<Production> {
        let written = self.copies.lowered.grammar.productions_of(rule).cloned().collect_vec();
        written.into_iter().filter_map(|production| self.production(production)).collect_vec()
    }

    fn production(&mut self, mut production: Production) -> Option<Production> {
        let (own, copy) = (Symbol::Rule(self.operand), self.rules[&self.operand]?);
        let is_ours = production.binding.is_none_or(|binding| binding.operand == self.operand);
        let sign = infix_sign(&self.copies.lowered.grammar, &production);
        if let Some((at, tokens)) =
            sign.filter(|(_, tokens)| is_ours && tokens.contains(self.closer))
        {
            let others = tokens.without(&TokenSet::of(self.closer));
            production.symbols[at] = self.copies.restrict(production.symbols[at], &others)?;
        }
        let (first, last) = (production.first_position(), production.last_position());
        for at in 0..production.symbols.len() {
            let is_end =
                Some(at) == first || Some(at) == last || production.min_precedence_at(at).is_some();
            match production.symbols[at] {
                symbol if symbol == own && is_end => production.symbols[at] = Symbol::Rule(copy),
                Symbol::Rule(rule)
                    if at == 0 && production.binding.is_some() || production.unit().is_some() =>
                {
                    production.symbols[at] = Symbol::Rule(self.rule(rule)?);
                }
                _ => {}
            }
        }
        if let Some(binding) = production.binding.as_mut().filter(|_| is_ours) {
            binding.operand = copy;
        }
        Some(production)
    }

    fn rule(&mut self, rule: RuleId) -> Option<RuleId> {
        if let Some(&known) = self.rules.get(&rule) {
            return known;
        }
        self.rules.insert(rule, Some(rule));
        if self.depth == MAX_DEPTH {
            return Some(rule);
        }
        self.depth += 1;
        let productions = self.productions(rule);
        self.depth -= 1;
        let written =
            self.copies.lowered.grammar.productions_of(rule).map(|production| &production.symbols);
        if !written.eq(productions.iter().map(|production| &production.symbols)) {
            let is_left = !productions.is_empty();
            let copy = is_left.then(|| self.copies.copy_with(rule, RuleKind::Written, productions));
            self.rules.insert(rule, copy);
        }
        self.rules[&rule]
    }
}
