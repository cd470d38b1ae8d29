//! Vaidya's tree of boxes, halved one axis at a time and without boxes that split nothing.

use std::collections::VecDeque;
use std::ops::Range;

use ordered_float::OrderedFloat;

use crate::Space;

/// A cut is lopsided if one side has fewer than the items divided by this.
const LOPSIDED_DIVISOR: usize = 8;

pub(super) struct Cell {
    /// Its items' places in [`CellTree::items`].
    pub(super) places: Range<u32>,
    pub(super) representative: u32,
    /// The greatest distance from the representative to an item. Only leaves have 0.
    pub(super) radius: f64,
    /// The first of its two children, which are adjacent.
    first_child: u32,
}

impl Cell {
    pub(super) fn children(&self) -> Option<[u32; 2]> {
        (self.radius > 0.0).then_some([self.first_child, self.first_child + 1])
    }
}

pub(super) struct CellTree {
    pub(super) items: Vec<u32>,
    /// The root comes first.
    pub(super) cells: Vec<Cell>,
}

/// Below this depth a lopsided cut gives way to the median. In many dimensions, cuts that shave off
/// a few items would otherwise make the tree as deep as it is large.
const LOPSIDED_DEPTH: usize = 32;

impl CellTree {
    pub(super) fn new(space: &Space<'_>) -> Self {
        let len = space.len() as u32;
        let (mut items, mut cells): (Vec<u32>, _) = ((0..len).collect(), Vec::new());
        let mut waiting = VecDeque::from_iter((len > 0).then_some((0..len, 0)));
        while let Some((Range { start, end }, depth)) = waiting.pop_front() {
            let inside = &mut items[start as usize..end as usize];
            let (representative, radius, left_len) = split(space, inside, depth);
            let first_child = (cells.len() + 1 + waiting.len()) as u32;
            cells.push(Cell { places: start..end, representative, radius, first_child });
            if radius > 0.0 {
                let middle = start + left_len as u32;
                waiting.extend([(start..middle, depth + 1), (middle..end, depth + 1)]);
            }
        }
        Self { items, cells }
    }
}

/// Returns a representative and its radius. If that is not 0, it also moves some but not all of the
/// items to the front, and returns how many.
fn split(space: &Space<'_>, items: &mut [u32], depth: usize) -> (u32, f64, usize) {
    let distance = |a: u32, b: u32| space.distance(a as usize, b as usize);
    let cut = BoxCut::new(space, items);
    let centre = cut.as_ref().map_or(items[0], |cut| cut.central);
    let measure = |&item: &u32| (OrderedFloat(distance(centre, item)), item);
    let mut keyed: Vec<_> = items.iter().map(measure).collect();
    let Some(&(OrderedFloat(radius), rim)) = keyed.iter().max().filter(|it| *it.0 > 0.0) else {
        return (centre, 0.0, 0);
    };
    for (key, item) in &mut keyed {
        match (&cut, space.layout()) {
            (Some(cut), Some(layout)) => key.0 = layout.row(*item as usize)[cut.axis] - cut.middle,
            // The next point of a net is the farthest one, and it takes the items nearer to it.
            _ => key.0 -= distance(rim, *item),
        }
    }
    keyed.sort_unstable();
    let len = items.len();
    let mut left_len = keyed.partition_point(|it| *it.0 <= 0.0).clamp(1, len - 1);
    if depth > LOPSIDED_DEPTH && left_len.min(len - left_len) < len / LOPSIDED_DIVISOR {
        left_len = len / 2;
    }
    // Each side of a net then begins with its centre.
    keyed[left_len..].reverse();
    items.iter_mut().zip(keyed).for_each(|(item, keyed)| *item = keyed.1);
    (centre, radius, left_len)
}

/// The cut across the longest side of the items' bounding box.
struct BoxCut {
    axis: usize,
    middle: f64,
    /// The item nearest the box's centre.
    central: u32,
}

impl BoxCut {
    fn new(space: &Space<'_>, items: &[u32]) -> Option<Self> {
        /// With more longest sides than this, a ball splits the items better than a cut does.
        const MOST_EQUAL_SIDES: usize = 16;
        let layout = space.layout()?;
        let point = |item: u32| layout.row(item as usize);
        let side = |axis: usize| {
            let values = items
                .iter()
                .map(|&item| layout.coordinates.value(item as usize, axis, layout.dimension));
            values.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)))
        };
        let sides: Vec<(f64, f64)> = (0..layout.dimension).map(side).collect();
        let width = |axis: &usize| sides[*axis].1 - sides[*axis].0;
        let axis = (0..sides.len())
            .max_by(|a, b| width(a).total_cmp(&width(b)))
            .filter(|it| width(it) > 0.0)?;
        // Among many indicators no side stands out, and a cut would split off a few items at random.
        if (0..sides.len()).filter(|it| width(it) == width(&axis)).count() > MOST_EQUAL_SIDES {
            return None;
        }
        let off_centre = |item: u32| {
            let point = point(item);
            let gaps = point.iter().zip(&sides).map(|(x, side)| x - side.0.midpoint(side.1));
            (OrderedFloat(layout.norm.length(gaps)), item)
        };
        let (low, high) = sides[axis];
        let middle = Some(low.midpoint(high)).filter(|&middle| middle < high).unwrap_or(low);
        Some(Self { axis, middle, central: items.iter().map(|&item| off_centre(item)).min()?.1 })
    }
}
