//! The search tree, drawn from left to right, with children in visiting order from the top.

use super::canvas::{Anchor, BLUE, Canvas, Font, GREY, INK, VERMILION, dashed, stroked};
use super::tree_view::{KEY, NodeView, TreeView};
use crate::report::content::Report;

const MARGIN: f64 = 16.0;
const BOX_HEIGHT: f64 = 58.0;
const CUT_HEIGHT: f64 = 16.0;
const GAP: f64 = 10.0;
const TOKEN_GAP: f64 = 7.0;
/// A tree that would be wider in columns is indented like an outline.
const WIDEST: f64 = 1700.0;
const JOB: Font = Font::new(13.0).anchored(Anchor::Middle);
const SMALL: Font = Font::new(11.0).coloured(GREY);

pub fn svg(reports: &[Report]) -> String {
    let (mut canvas, mut width, mut y) = (Canvas::default(), 0.9 * SMALL.width_of(KEY), MARGIN);
    for Report(report) in reports {
        let view = TreeView::new(report);
        let heading = Font::new(15.0).bold(true);
        canvas.text(MARGIN, y + 8.0, &view.caption, heading);
        canvas.text(MARGIN, y + 28.0, KEY, SMALL);
        let (right, bottom) = draw(&view.nodes, &mut canvas, y + 48.0);
        (width, y) = (width.max(right).max(heading.width_of(&view.caption)), bottom + MARGIN);
    }
    canvas.finish(width + MARGIN, y, "Search tree")
}

fn order_width(node: &NodeView) -> f64 {
    node.order.iter().map(|token| JOB.bold(true).width_of(&token.text) + TOKEN_GAP).sum()
}

/// Returns the right and the bottom of the drawing.
fn draw(nodes: &[NodeView], canvas: &mut Canvas, top: f64) -> (f64, f64) {
    let widest = |width: fn(&NodeView) -> f64| nodes.iter().map(width).fold(0.0, f64::max);
    let box_width = 14.0 + widest(order_width).max(widest(|node| (70.0 + JOB.width_of(&node.value)).max(SMALL.width_of(&node.standing))));
    let arc_width = 14.0 + widest(|node| JOB.width_of(&node.arc));
    let mut depths: Vec<f64> = Vec::new();
    nodes.iter().for_each(|node| depths.push(node.parent.map_or(0.0, |parent| depths[parent] + 1.0)));
    let column = box_width + 14.0 + arc_width;
    let has_columns = (depths.iter().copied().fold(0.0, f64::max) + 1.0) * column <= WIDEST;
    let indent = if has_columns { column } else { 10.0 + arc_width };

    // The lowest point reached so far in each column; in an outline, all share one.
    let (mut tops, mut floors, mut right) = (Vec::<f64>::new(), vec![top; nodes.len() + 1], 0.0f64);
    for ((index, node), depth) in nodes.iter().enumerate().zip(&depths) {
        let (left, level) = (MARGIN + depth * indent, if has_columns { *depth as usize } else { 0 });
        let y =
            floors[level..].iter().copied().fold(node.parent.map_or(top, |parent| tops[parent]), f64::max);
        if let Some(parent) = node.parent {
            let (trunk, middle) = (left - arc_width, y + BOX_HEIGHT / 2.0);
            let from = if has_columns {
                vec![
                    (trunk - 14.0, tops[parent] + BOX_HEIGHT / 2.0),
                    (trunk, tops[parent] + BOX_HEIGHT / 2.0),
                ]
            } else {
                vec![(trunk, tops[parent] + BOX_HEIGHT)]
            };
            canvas.path(&[from, vec![(trunk, middle), (left, middle)]].concat(), &stroked(INK, 1.0));
            canvas.text(
                left - arc_width / 2.0,
                middle - 9.0,
                &node.arc,
                Font::new(12.0).anchored(Anchor::Middle),
            );
        }
        draw_node(canvas, node, index + 1, (left, left + box_width), y);
        let mut bottom = y + BOX_HEIGHT;
        for line in &node.cuts {
            // In columns a long line is broken, so that it stays clear of the next column's arcs.
            let room = if has_columns { ((box_width - 30.0) / 5.6) as usize } else { usize::MAX };
            for (part, text) in crate::text::wrapped(line, room.max(12)).iter().enumerate() {
                bottom += CUT_HEIGHT;
                if part == 0 {
                    canvas.path(
                        &[
                            (left + 18.0, y + BOX_HEIGHT),
                            (left + 18.0, bottom - 6.0),
                            (left + 27.0, bottom - 6.0),
                        ],
                        &dashed(GREY, 1.0),
                    );
                }
                canvas.text(left + 30.0, bottom - 6.0, text, SMALL);
                right = right.max(left + 30.0 + SMALL.width_of(text));
            }
        }
        tops.push(y);
        (floors[level], right) = (bottom + GAP, right.max(left + box_width));
    }
    (right, floors.into_iter().fold(top, f64::max))
}

fn draw_node(canvas: &mut Canvas, node: &NodeView, id: usize, (left, right): (f64, f64), top: f64) {
    canvas.rect(
        (left, right),
        top,
        BOX_HEIGHT,
        &if node.is_best { stroked(VERMILION, 2.5) } else { stroked(INK, 1.0) },
    );
    let mut x = left + 7.0;
    for token in &node.order {
        let width = JOB.bold(true).width_of(&token.text) + TOKEN_GAP;
        canvas.text(x + width / 2.0, top + 12.0, &token.text, JOB.bold(token.is_end));
        if token.is_in_block {
            canvas.path(&[(x - 0.3, top + 22.0), (x + width + 0.3, top + 22.0)], &stroked(BLUE, 3.0));
        }
        x += width;
    }
    canvas.text(
        left + 7.0,
        top + 34.0,
        &format!("node {id}{}", if node.is_best { ", best" } else { "" }),
        SMALL,
    );
    canvas.text(left + 7.0, top + 48.0, &node.standing, SMALL);
    canvas.text(right - 7.0, top + 34.0, &node.value, JOB.anchored(Anchor::End).bold(true));
}
