//! Vaidya's tree of boxes, halved one axis at a time and without boxes that split nothing.

use std::ops::Range;

use crate::Space;

pub(super) struct Cell {
    /// Its items' places in [`BoxTree::items`].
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

pub(super) struct BoxTree {
    pub(super) items: Vec<u32>,
    /// The root comes first.
    pub(super) cells: Vec<Cell>,
}

impl BoxTree {
    pub(super) fn new(space: &Space<'_>) -> Self {
        let len = space.len() as u32;
        let unmeasured = |places| Cell { places, representative: 0, radius: 0.0, first_child: 0 };
        let mut items: Vec<u32> = (0..len).collect();
        let mut cells = Vec::from_iter((len > 0).then(|| unmeasured(0..len)));
        let mut next = 0;
        while let Some(Range { start, end }) = cells.get(next).map(|cell| cell.places.clone()) {
            let inside = &mut items[start as usize..end as usize];
            let (representative, radius, left_len) = split(space, inside);
            let first_child = cells.len() as u32;
            cells[next] = Cell { places: start..end, representative, radius, first_child };
            if radius > 0.0 {
                let middle = start + left_len as u32;
                cells.extend([unmeasured(start..middle), unmeasured(middle..end)]);
            }
            next += 1;
        }
        Self { items, cells }
    }
}

/// Returns a representative and its radius. If that is not 0, it also moves some but not all of the
/// items to the front, and returns how many.
fn split(space: &Space<'_>, items: &mut [u32]) -> (u32, f64, usize) {
    let distance = |a: u32, b: u32| space.distance(a as usize, b as usize);
    let cut = BoxCut::new(space, items);
    let centre = cut.as_ref().map_or(items[0], |cut| cut.central);
    let farther = |best: (f64, u32), next: (f64, u32)| if next.0 > best.0 { next } else { best };
    let (radius, rim) =
        items.iter().map(|&it| (distance(centre, it), it)).fold((0.0, centre), farther);
    if radius == 0.0 {
        return (centre, radius, 0);
    }
    let mut tie_goes_left = false;
    let mut goes_left = |&item: &u32| match (&cut, space.coordinates(item as usize)) {
        (Some(cut), Some(point)) => point[cut.axis] <= cut.middle,
        // The next point of a net is the farthest one, and it takes the items nearer to it. Ties
        // alternate, or a metric with few values would give a tree as deep as it is large.
        _ => {
            let (to_centre, to_rim) = (distance(centre, item), distance(rim, item));
            tie_goes_left ^= to_centre == to_rim;
            to_centre < to_rim || (to_centre == to_rim && tie_goes_left)
        }
    };
    let (left, mut right): (Vec<u32>, Vec<u32>) = items.iter().partition(|item| goes_left(item));
    if let Some(place) = right.iter().position(|&item| item == rim) {
        right.swap(0, place);
    }
    items[..left.len()].copy_from_slice(&left);
    items[left.len()..].copy_from_slice(&right);
    // The clamp is for a metric that answers differently when asked twice.
    (centre, radius, left.len().clamp(1, items.len() - 1))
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
        let layout = space.layout()?;
        let point = |item: u32| layout.point(item as usize);
        let side = |axis: usize| {
            let values = items.iter().map(|&item| point(item)[axis]);
            values.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)))
        };
        let sides: Vec<(f64, f64)> = (0..layout.dimension).map(side).collect();
        let width = |axis: &usize| sides[*axis].1 - sides[*axis].0;
        let axis = (0..sides.len())
            .max_by(|a, b| width(a).total_cmp(&width(b)))
            .filter(|it| width(it) > 0.0)?;
        let off_centre = |item: u32| {
            let gaps = point(item).iter().zip(&sides).map(|(x, side)| x - side.0.midpoint(side.1));
            (ordered_float::OrderedFloat(layout.norm.length(gaps)), item)
        };
        let (low, high) = sides[axis];
        let middle = Some(low.midpoint(high)).filter(|&middle| middle < high).unwrap_or(low);
        Some(Self { axis, middle, central: items.iter().map(|&item| off_centre(item)).min()?.1 })
    }
}
