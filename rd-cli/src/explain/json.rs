//! An explanation as JSON.

use rd_grammar::Example;
use serde_json::{Value, json};

use super::report::{Case, Cell, Choice, Explanation, Means, Prediction, Rewrite, Row, Rule, Sets};

impl Explanation {
    /// The same facts as the text, as one JSON object.
    #[must_use]
    pub fn to_json(&self) -> String {
        let all = json!({
            "written": list(&self.written, rule),
            "without_left_recursion": list(&self.without_left_recursion, rule),
            "factored": list(&self.factored, rule),
            "rewrites": list(&self.rewrites, rewrite),
            "sets": list(&self.sets, sets),
            "table": list(&self.table.rows, row),
            "decisions": list(&self.choices, choice),
            "predictions": list(&self.predictions, prediction),
            "ll1": self.is_ll1(),
        });
        format!("{all:#}")
    }
}

fn list<T>(items: &[T], value: fn(&T) -> Value) -> Value {
    items.iter().map(value).collect()
}

fn rule(Rule { name, productions, note }: &Rule) -> Value {
    json!({ "rule": name, "productions": productions, "note": note })
}

fn rewrite(Rewrite { kind, rule, why }: &Rewrite) -> Value {
    json!({ "kind": kind, "rule": rule, "why": why })
}

fn sets(Sets { rule, nullable, first, follow }: &Sets) -> Value {
    json!({ "rule": rule, "nullable": nullable, "first": first, "follow": follow })
}

fn row(Row { rule, cells }: &Row) -> Value {
    let cell = |Cell { tokens, productions, choice }: &Cell| json!({ "tokens": tokens, "productions": productions, "decision": choice });
    json!({ "rule": rule, "cells": list(cells, cell) })
}

fn choice(Choice { rule, tokens, means, cases }: &Choice) -> Value {
    let case = |Case { when, production }: &Case| json!({ "when": when, "production": production });
    json!({
        "rule": rule,
        "tokens": tokens,
        "means": means.name(),
        "lookahead": if let Means::Lookahead(tokens) = means { Some(tokens) } else { None },
        "why": means.why(),
        "cases": list(cases, case),
    })
}

fn prediction(Prediction { rule, tokens, example }: &Prediction) -> Value {
    let (inputs, trees, winner) = match example {
        Some(Example::Ambiguity { input, trees, winner }) => {
            (std::slice::from_ref(input), &trees[..], *winner)
        }
        Some(Example::LookAlikes(inputs)) => (&inputs[..], &[][..], None),
        None => (&[][..], &[][..], None),
    };
    json!({ "rule": rule, "tokens": tokens, "inputs": inputs, "trees": trees, "winner": winner })
}
