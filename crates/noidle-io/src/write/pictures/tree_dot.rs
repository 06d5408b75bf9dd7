//! The search tree for Graphviz.

use std::fmt::Write;

use super::canvas::{self, BLUE, GREY, VERMILION};
use super::tree_view::{KEY, Token, TreeView};
use crate::report::content::Content;

/// Text for an HTML-like label, in which Graphviz still expands backslashes.
fn escaped(text: &str) -> String {
    canvas::escaped(text).replace('\\', "\\\\")
}

/// A table of the jobs, with a thick line under those of the block, and a last row for `footer`.
fn order(tokens: &[Token], footer: &str) -> String {
    let cell = |token: &Token| {
        let line = if token.is_in_block {
            format!(" border=\"3\" sides=\"b\" color=\"{BLUE}\"")
        } else {
            String::new()
        };
        let text = escaped(&token.text);
        format!("<td{line}>{}</td>", if token.is_end { format!("<b>{text}</b>") } else { text })
    };
    let (cells, count) = (tokens.iter().map(cell).collect::<String>(), tokens.len());
    format!(
        "<table border=\"0\" cellspacing=\"0\" cellpadding=\"3\"><tr>{cells}</tr><tr><td \
         colspan=\"{count}\">{footer}</td></tr></table>"
    )
}

pub fn dot(report: &Content) -> String {
    let view = TreeView::new(report);
    let mut out =
        format!("digraph search {{\n  label=<<b>{}</b><br/>{}>\n", escaped(&view.caption), escaped(KEY));
    out.push_str(
        "  labelloc=t\n  rankdir=LR\n  fontname=Helvetica\n  node [shape=box fontname=Helvetica]\n  \
         edge [fontname=Helvetica]\n",
    );
    for (node, id) in view.nodes.iter().zip(1..) {
        let border = if node.is_best { format!(" color=\"{VERMILION}\" penwidth=2") } else { String::new() };
        let label = order(&node.order, &format!("node {id}, value <b>{}</b><br/>{}", node.value, node.standing));
        let _ = writeln!(out, "  n{id} [label=<{label}>{border}]");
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
