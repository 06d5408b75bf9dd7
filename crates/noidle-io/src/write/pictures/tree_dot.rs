//! The search tree for Graphviz.

use std::fmt::Write;

use super::canvas::{self, GREY, VERMILION};
use super::tree_view::{KEY, Token, TreeView};
use crate::report::Content;

/// Text for an HTML-like label, in which Graphviz still expands backslashes.
fn escaped(text: &str) -> String {
    canvas::escaped(text).replace('\\', "\\\\")
}

fn order(tokens: &[Token]) -> String {
    let run = |run: &[Token]| {
        let words: Vec<_> =
            run.iter()
                .map(|token| {
                    if token.is_end {
                        format!("<b>{}</b>", escaped(&token.text))
                    } else {
                        escaped(&token.text)
                    }
                })
                .collect();
        if run[0].is_in_block { format!("<u>{}</u>", words.join("  ")) } else { words.join("  ") }
    };
    tokens
        .chunk_by(|first, second| first.is_in_block == second.is_in_block)
        .map(run)
        .collect::<Vec<_>>()
        .join("  ")
}

pub fn dot(report: &Content) -> String {
    let view = TreeView::new(report);
    let mut out =
        format!("digraph search {{\n  label=<<b>{}</b><br/>{}>\n", escaped(&view.caption), escaped(KEY));
    out.push_str("  labelloc=t\n  rankdir=LR\n  fontname=Helvetica\n  node [shape=box fontname=Helvetica]\n  edge [fontname=Helvetica]\n");
    for (node, id) in view.nodes.iter().zip(1..) {
        let border = if node.is_best { format!(" color=\"{VERMILION}\" penwidth=2") } else { String::new() };
        let _ = writeln!(
            out,
            "  n{id} [label=<{}<br/>node {id}, value <b>{}</b>>{border}]",
            order(&node.order),
            node.value
        );
        if let Some(parent) = node.parent {
            let _ = writeln!(out, "  n{} -> n{id} [label=<{}>]", parent + 1, escaped(&node.arc));
        }
        if !node.cuts.is_empty() {
            let lines: Vec<_> = node.cuts.iter().map(|line| escaped(line)).collect();
            let _ = writeln!(
                out,
                "  c{id} [label=<{}> style=dashed fontsize=11 color=\"{GREY}\" fontcolor=\"{GREY}\"]",
                lines.join("<br/>")
            );
            let _ = writeln!(out, "  n{id} -> c{id} [style=dashed color=\"{GREY}\" arrowhead=none]");
        }
    }
    out + "}\n"
}
